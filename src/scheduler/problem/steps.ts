// What a schedule of steps is planned for.

import type { Inputs } from '../../inputs/by-target.js';
import { noticeMinutes, type Ruled, rampMinutesOf, type ScheduleRule } from '../../scenario/schedules.js';
import { mean } from '../../support/numbers.js';
import { floorTo, MINUTE, SAMPLE, timesBetween } from '../../support/time.js';
import type { AreaTracking, StepChanges } from './problem.js';

/** The samples from `now` on, with load, wind and sun at the mean of each step on the clock. `own` begins at `first`. */
export function stepped(
  { rule, anchor }: Ruled,
  first: number,
  own: Pick<Inputs<readonly number[]>, 'load' | 'renewable'>,
  now: number,
): Pick<Inputs<number[]>, 'load' | 'renewable'> {
  const step = rule.stepMinutes * MINUTE;
  const index = (time: number): number => Math.max(0, (time - first) / SAMPLE);
  const shaped = (samples: readonly number[]): number[] =>
    timesBetween(now, first + samples.length * SAMPLE).map((time) => {
      const begins = floorTo(time, step, anchor);
      return mean(samples.slice(index(begins), index(begins + step)));
    });
  return { load: own.load.map(shaped), renewable: own.renewable.map(shaped) };
}

/** Steps may lean towards where most of their forecast lies. */
export function withSpread(
  { shape }: ScheduleRule,
  tracking: readonly AreaTracking[],
  loadMw: readonly (readonly number[])[],
): readonly AreaTracking[] {
  return shape === 'steps' ? tracking.map((own, a) => ({ ...own, samplesMw: loadMw[a] })) : tracking;
}

export function stepChanges(rule: ScheduleRule): StepChanges {
  const [thermal, hydro, cables] = (['thermal', 'hydro', 'cables'] as const).map((list) =>
    rampMinutesOf(rule, list),
  );
  return { rampMinutes: { thermal, hydro, cables }, isImmediate: noticeMinutes(rule) === 0 };
}
