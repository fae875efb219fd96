/** @module-tag slow */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { json } from '../support/cli.js';
import { DATA, readJson, scratch } from '../support/files.js';
import { operatorsDay } from '../support/scenarios.js';

async function replayed(day, keys) {
  const [scenario, out] = [operatorsDay(day, keys), scratch()];
  const summary = await json(['replay', scenario, '--out', out]);
  expect(summary).toMatchObject({ steps: 288, fallbacks: 0, timeouts: 0, violations: 0 });
  for (const own of Object.values(summary.schedules))
    expect(own).toMatchObject({ fallbacks: 0, violations: 0 });
  expect(summary.shortfallMwh).toBeLessThan(10);
  expect((await json(['check', scenario, '--plan', join(out, 'dispatch.json')])).violations).toEqual([]);
  return summary;
}

describe.skipIf(!DATA)("replays of the operators' data", () => {
  test("the paper's day costs within 1% of its proven bound, and all its imbalance is structural", async () => {
    const expected = readJson('test/cases/paper-day/expected.json');
    const { cost, imbalanceMwh, forecastErrorMwh } = await replayed('2019-01-01', { delivery: 'instant' });
    expect(Math.abs(cost / expected.objective.lowerBound - 1)).toBeLessThan(0.01);
    expect(imbalanceMwh.steps60.hydro).toBeCloseTo(expected.imbalanceMwh.steps60.hydro, 1);
    expect(imbalanceMwh.steps15.thermal).toBeCloseTo(expected.imbalanceMwh.steps15.thermal, 1);
    expect(forecastErrorMwh.continuous).toEqual({ hydro: 0, thermal: 0 });
  });

  for (const day of ['2019-01-01', '2019-01-30'])
    test(`on ${day} fine knots beat hourly steps by 55 percent and quarter-hours by 35`, {
      tags: 'long',
    }, async () => {
      const { imbalanceMwh } = await replayed(day, { horizon: { fine: { stepMinutes: 15, hours: 2 } } });
      const all = (schedule) => imbalanceMwh[schedule].hydro + imbalanceMwh[schedule].thermal;
      expect(all('continuous') / all('steps60')).toBeLessThan(0.45);
      expect(all('continuous') / all('steps15')).toBeLessThan(0.65);
    });

  for (const [day, ...tags] of [['2019-01-11'], ['2019-01-21', 'long']])
    test(`${day} runs on a learned forecast`, { tags }, async () => {
      const { forecastErrorMwh } = await replayed(day, {
        forecast: 'learned',
        schedules: { steps15: false },
      });
      expect(forecastErrorMwh.continuous.hydro).toBeGreaterThan(0);
    });
});
