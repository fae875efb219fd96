import { describe, expect, test } from 'vitest';
import { causalForecaster } from '../../src/forecast/forecaster.js';
import { totalsBefore } from '../../src/live/totals-before.js';
import { RunTotals } from '../../src/results/run-totals.js';
import { loadScenario } from '../../src/scenario/load.js';
import { parseExact, stringifyExact } from '../../src/support/exact-json.js';
import { SAMPLE } from '../../src/support/time.js';
import { forecast } from '../../src/twin/forecast.js';
import { observe } from '../../src/twin/observe.js';
import { scoreForecasts } from '../../src/twin/score-forecasts.js';
import { initialState } from '../../src/twin/state.js';
import { near, rolled } from '../support/in-process.js';
import { plant, START, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const scenarioWith = (keys = {}) =>
  loadScenario(
    writeScenario({ system: { thermal: [unit('t')] }, load: { a: () => 1 }, forecast: 'learned', ...keys }),
  );

/** Always foresees `value`. */
const fixed = (value) => (_series, _history, _now, count) => new Array(count).fill(value);

/** Scores the frames from `first` up to `end` of one series, with no plans. `sampleAt` gives a number or a measurement. */
function scored(scenario, forecaster, sampleAt, [first, end], between = (state) => state) {
  let state = initialState(scenario);
  const frames = [];
  for (let n = first; n < end; n++) {
    const sample = sampleAt(n);
    const measurements = [typeof sample === 'number' ? { value: sample } : sample];
    const time = START + n * SAMPLE;
    const [observed, seen] = observe(scenario, between(state), { time, measurements, updates: [], late: [] });
    state = observed;
    if (seen.idle) continue;
    const [next, forecastErrors] = scoreForecasts(state, { seen, ahead: forecast(forecaster, seen) });
    state = next;
    frames.push({ time, imbalances: [], ...seen.report, forecastErrors });
  }
  const totals = new RunTotals(scenario, 0);
  for (const frame of frames) totals.add(frame);
  return { state, frames, totals, scores: Object.values(totals.summary().forecastScores ?? {})[0] };
}

const counts = ({ scores }) => scores.map(({ samples }) => samples);
const climbing = (n) => 100 + n;

describe('a load that climbs by 1 MW a sample, against a forecast of 104 MW', () => {
  const run = (sampleAt = climbing, between = undefined) =>
    scored(scenarioWith(), fixed(104), sampleAt, [-3, 12], between);

  test('is scored by lead time, beside persistence', () => {
    // Forecasts are kept at samples 0, 5 and 10. Five minutes on, the load is 100, 105 and 110, and 15 minutes on, 102 and 107.
    expect(run().scores).toEqual([
      { leadMinutes: 5, samples: 3, meanAbsoluteError: 11 / 3, persistenceMeanAbsoluteError: 1, bias: -1 },
      { leadMinutes: 15, samples: 2, meanAbsoluteError: 2.5, persistenceMeanAbsoluteError: 3, bias: -0.5 },
      { leadMinutes: 60, samples: 1, meanAbsoluteError: 7, persistenceMeanAbsoluteError: 12, bias: -7 },
    ]);
  });

  test.each([
    ['filled', { value: 105, filled: true }],
    ['in a gap', { value: 105, gap: true }],
    ['missing', undefined],
  ])('leaves out a sample that is %s', (_, sample) => {
    const { scores } = run((n) => (n === 5 ? sample : climbing(n)));
    expect(scores[0]).toMatchObject({ samples: 2, meanAbsoluteError: 5 });
  });

  test('takes no stand-in for persistence', () => {
    const { scores } = run((n) => (n === 4 ? { value: 104, filled: true } : climbing(n)));
    expect(scores[0].persistenceMeanAbsoluteError).toBe((1 + 2 + 1) / 3);
  });

  test('goes on through a checkpoint, and from one that kept no forecasts', () => {
    expect(run(climbing, (state) => parseExact(stringifyExact(state))).scores).toEqual(run().scores);
    const { frames, totals } = run();
    const { forecasts, ...earlier } = totals.snapshot();
    const resumed = new RunTotals(scenarioWith(), 0, earlier);
    expect(resumed.summary().forecastScores).toBeUndefined();
    resumed.add(frames[0]);
    expect(resumed.summary().forecastScores['load.a']).toMatchObject([{ samples: 1, bias: 4 }]);
  });

  test('loses the scores of the frames that are rewound', () => {
    const { frames, totals } = run();
    const saved = totalsBefore(scenarioWith(), 0, totals.snapshot(), frames[5], frames.slice(6));
    expect(new RunTotals(scenarioWith(), 0, saved).summary().forecastScores['load.a']).toMatchObject([
      { leadMinutes: 5, samples: 2, meanAbsoluteError: 2.5 },
      { leadMinutes: 15, samples: 1, meanAbsoluteError: 2 },
    ]);
  });
});

describe('a value that repeats', () => {
  const moving = (n) => 100 + 10 * Math.sin(n) + n / 100;
  const heldUntil = (end) => (n) => moving(n >= 4 && n < end ? 4 : n);
  const run = (sampleAt) =>
    scored(scenarioWith({ horizon: { hours: 0.5, stepMinutes: 30 } }), fixed(100), sampleAt, [-60, 40]);

  test('is scored once the series moves again', () => {
    expect(counts(run(heldUntil(6)))).toEqual([8, 8]);
  });

  test('is not scored if it is frozen, even before that showed', () => {
    const frozen = run(heldUntil(29));
    expect(frozen.frames[5].quality[0].frozenMinutes).toBeUndefined();
    expect(frozen.frames[28].quality[0].frozenMinutes).toBeGreaterThan(0);
    // What is left are samples 0, 30 and 35, and 2, 32 and 37.
    expect(counts(frozen)).toEqual([3, 3]);
  });

  test('is scored at once in a series that has always been flat', () => {
    expect(counts(run(() => 100))).toEqual([8, 8]);
  });
});

test('a kept forecast rests on no sample from its own time on', () => {
  const scenario = scenarioWith();
  const keptWith = (changed) =>
    scored(scenario, causalForecaster(scenario), (n) => climbing(n) + Number(n === changed), [-20, 6]).state
      .series[0].keptForecasts;
  expect(keptWith(5)).toEqual(keptWith(undefined));
  expect(keptWith(4)[1].values).not.toEqual(keptWith(undefined)[1].values);
});

test('a series without a past is scored from its second kept forecast on', () => {
  expect(counts(scored(scenarioWith(), fixed(104), climbing, [0, 12]))).toEqual([2, 1]);
});

test('no more than a day of forecasts is kept, and a shorter horizon is not scored beyond its end', () => {
  const run = (hours) => scored(scenarioWith({ horizon: { hours } }), fixed(104), climbing, [-1, 601]);
  const [long, short] = [run(48), run(3)];
  expect(long.scores.map(({ leadMinutes }) => leadMinutes)).toEqual([5, 15, 60, 180, 360, 720, 1440]);
  expect(long.scores[6].persistenceMeanAbsoluteError).toBe(288);
  expect(long.state.series[0].keptForecasts).toHaveLength(Math.ceil(288 / 5));
  expect(short.scores.at(-1).leadMinutes).toBe(180);
});

describe('a replay', () => {
  const file = (forecast) =>
    writeScenario({
      system: {
        thermal: [unit('t')],
        hydro: [plant('p')],
        renewables: [{ id: 'w', area: 'a', maxMw: 20 }],
        cuts: waterWorth({ p: 20 }),
      },
      load: { a: (hours) => 100 + 12 * hours },
      renewable: { w: () => 15 },
      inflow: { p: () => 28 },
      hours: 0.25,
      span: [-1, 2],
      horizon: { hours: 1 },
      replanMinutes: 15,
      forecast,
    });

  test('scores load, wind and inflow, with a farm cut to its size as in plans', async () => {
    const forecaster = (series, ...rest) => fixed(series === 0 ? 104 : 30)(series, ...rest);
    const { forecastScores } = (await rolled(file('learned'), { forecaster })).summary;
    const biases = Object.entries(forecastScores).map(([key, scores]) => [
      key,
      scores.map(({ bias }) => bias),
    ]);
    expect(Object.fromEntries(biases)).toEqual({
      'load.a': near([3.5, 1.5]),
      'renewable.w': near([5, 5]),
      'inflow.p': near([2, 2]),
    });
  });

  test('does not score a perfect forecast', async () => {
    expect((await rolled(file('perfect'))).summary).not.toHaveProperty('forecastScores');
  });
});
