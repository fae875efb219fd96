import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { check, loadScenario, solve } from '../../src/index.js';
import { readAllSeries, samplesOf } from '../../src/streams/files/series.js';
import { mean } from '../../src/support/numbers.js';
import { isoTime, MINUTE } from '../../src/support/time.js';
import { readImbalance, scratch } from '../support/files.js';
import { near } from '../support/in-process.js';
import { at, plant, unit, writeScenario } from '../support/scenarios.js';

/** The means begin three periods before the start. */
function coarse(means, minutes, smooth = true) {
  const file = writeScenario({
    system: { thermal: [unit('t', { maxMw: 900 })] },
    load: { a: { of: () => 0, smooth } },
    hours: 2,
  });
  const rows = means.map((mw, n) => `${isoTime(at(0) + (n - 3) * minutes * MINUTE)},${mw}`);
  writeFileSync(join(dirname(file), 'series.csv'), ['time,s0', ...rows].join('\n'));
  return loadScenario(file);
}
const samples = (scenario) => samplesOf(scenario, readAllSeries(scenario, at(0), at(2))[0], at(0), at(2));

test.each([60, 15])('means of %i minutes give back a cubic load', (minutes) => {
  const energy = (h) => 300 * h + 20 * h ** 2 - 4 * h ** 3 + h ** 4;
  const meanOver = (from, hours) => (energy(from + hours) - energy(from)) / hours;
  const means = Array.from({ length: 14 }, (_, n) => meanOver(((n - 3) * minutes) / 60, minutes / 60));
  expect(samples(coarse(means, minutes))).toEqual(
    near(
      Array.from({ length: 24 }, (_, n) => meanOver(n / 12, 1 / 12)),
      7,
    ),
  );
});

test('a jump keeps its means, and takes no sample below zero', () => {
  const values = samples(coarse([1, 1, 1, 1, 800, 800, 800], 60));
  expect([mean(values.slice(0, 12)), mean(values.slice(12))]).toEqual(near([1, 800], 9));
  expect(Math.min(...values)).toBeGreaterThanOrEqual(0);
});

test('every result says that it rests on smoothed load', { tags: 'slow' }, async () => {
  const [means, out] = [[100, 160, 220, 280, 340, 400, 460], scratch()];
  const summary = await solve(coarse(means, 60), { out });
  expect(summary.imbalanceMwh.steps60.a).toBeCloseTo(2 * 15, 5);
  expect(summary.smoothedLoad).toEqual(['a']);
  expect(summary.warnings).toEqual([expect.stringMatching(/^The load of "a" is smoothed/)]);
  expect(readFileSync(summary.report, 'utf8')).toContain('is smoothed from coarser values');
  expect(new Set(readImbalance(out).map(({ smoothed }) => String(smoothed)))).toEqual(new Set(['true']));
  expect((await check(coarse(means, 60, false))).warnings).toContainEqual(
    expect.stringMatching(/too coarse.*smooth: true/),
  );
});

test('only load from a file can be smoothed', () => {
  const system = { hydro: [plant('p')] };
  expect(() => loadScenario(writeScenario({ system, load: { a: { smooth: true } } }))).toThrow(
    /load\.a\.smooth: needs a file/,
  );
  expect(() =>
    loadScenario(
      writeScenario({ system, load: { a: () => 1 }, inflow: { p: { of: () => 1, smooth: true } } }),
    ),
  ).toThrow(/inflow\.p\.smooth: applies to load alone/);
});
