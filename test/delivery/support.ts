import { expect } from 'vitest';
import { unitOutputs } from '../../src/results/unit-outputs.js';
import { rolled } from '../support/in-process.js';
import { writeScenario } from '../support/scenarios.js';

export const BALANCING = { upPerMwh: 25, downPerMwh: 15 };
export const HOURLY = { continuous: false, steps15: false };

/** A replay in which no schedule fell back or broke a limit. `meddle` may make one fall back. */
export async function replayed(keys, meddle = undefined) {
  const run = await rolled(writeScenario({ hours: 2, span: [-30, 9], ...keys }), { rivals: true, meddle });
  expect([...run.violations, ...run.rivalViolations]).toEqual([]);
  if (!meddle)
    expect(Object.values(run.summary.schedules).filter(({ fallbacks }) => fallbacks > 0)).toEqual([]);
  const rows = run.results.flatMap((results) => unitOutputs(run.scenario.system, results));
  const output = (schedule, unit, key = 'deliveredMw') =>
    rows.filter((row) => row.schedule === schedule && row.unit === unit).map((row) => row[key]);
  return { ...run, output };
}

/** The 5-minute means of a straight line from `fromMw` at one minute to `toMw` at another, over two hours. */
export function ramp([from, to], [fromMw, toMw]) {
  const valueAt = (minute) =>
    fromMw + (toMw - fromMw) * Math.min(1, Math.max(0, (minute - from) / (to - from)));
  return Array.from({ length: 24 }, (_, n) => valueAt(5 * n + 2.5));
}
