import { expect, test } from 'vitest';
import { lastDayPage } from '../../src/commands/view/last-day.js';
import { html } from '../../src/report/page/html.js';
import { forecastSection } from '../../src/report/sections/forecasts.js';
import { isoTime } from '../../src/support/time.js';
import { rolled } from '../support/in-process.js';
import { START, unit, writeScenario } from '../support/scenarios.js';

/** Each score is given as [lead in minutes, the forecast's error, that of persistence]. */
function sectionOf(byKey) {
  const series = Object.keys(byKey).map((key) => ({ kind: key.split('.')[0], id: key.split('.')[1] }));
  const forecastScores = Object.fromEntries(
    Object.entries(byKey).map(([key, scores]) => [
      key,
      scores.map(([leadMinutes, meanAbsoluteError, persistenceMeanAbsoluteError]) => ({
        ...{ leadMinutes, meanAbsoluteError, persistenceMeanAbsoluteError },
        ...{ samples: 7, bias: -0.5 },
      })),
    ]),
  );
  const section = forecastSection({ scenario: { series }, summary: { forecastScores } });
  return section && html`${section.content}`.markup;
}

const wordsIn = (markup) => markup.replace(/<[^>]+>/g, ' ').replace(/\s+/g, ' ');

test('load, wind and sun, and inflow each get a verdict and a table of their own', () => {
  const markup = sectionOf({
    'load.north': [
      [5, 1, 2],
      [60, 3, 9],
    ],
    'load.south': [[5, 4, 3.5]],
    'renewable.<i>': [
      [5, 2, 2],
      [15, 5, 4],
      [180, 6, 8],
    ],
    'inflow.dam': [[5, 0.2, 0.1]],
  });
  for (const words of [
    'Load, all series together: the forecast is better than persistence at every lead time.',
    'Wind and sun: the forecast is better than persistence at 3 h, and as good as it at 5 min, and worse than it at 15 min.',
    'Inflow: the forecast is worse than persistence at 5 min.',
    'MW Area 5 min 1 h north Forecast 1.00 3.00 Persistence 2.00 9.00 south Forecast 4.00 – Persistence 3.50 –',
    'MW Farm 5 min 15 min 3 h &#60;i&#62; Forecast 2.00 5.00 6.00',
    'm³/s Plant 5 min dam Bias −0.50 Samples 7',
  ])
    expect(wordsIn(markup)).toContain(words);
  const bold = [...markup.matchAll(/<b>([\d.]+)<\/b>/g)].map(([, error]) => Number(error));
  expect(bold).toEqual([1, 3, 3.5, 6, 4, 0.1]);
});

test('of many series, those with the largest errors are shown, and with none there is no section', () => {
  const many = Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`load.a${i}`, [[5, i, 50]]]));
  const words = wordsIn(sectionOf(many));
  expect(words).toContain('Of 30 series, these are the 12 with the largest errors.');
  expect([words.includes('a18 '), words.includes('a17 ')]).toEqual([true, false]);
  expect(sectionOf({})).toBe(false);
});

test('the live view scores the forecasts of its frames', async () => {
  const file = writeScenario({
    system: { thermal: [unit('t')] },
    load: { a: (hours) => 100 + 12 * hours },
    hours: 0.25,
    span: [-1, 2],
    horizon: { hours: 1 },
    replanMinutes: 15,
    forecast: 'learned',
  });
  const forecaster = (_series, _history, _now, count) => new Array(count).fill(104);
  const { scenario, results } = await rolled(file, { forecaster });
  const health = { time: isoTime(START), run: 'r', failures: [], warnings: [] };
  const page = lastDayPage(results, { scenario, backend: 'wasm', gap: 0, health });
  // The last sample before the run is 99.5 MW, and the first and third in it are 100.5 and 102.5.
  expect(wordsIn(page)).toContain('Area 5 min 15 min a Forecast 3.50 1.50 Persistence 1.00 3.00');
});
