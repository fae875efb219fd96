// What a schedule of steps is planned for.

import { staircase } from '../../curves/staircase.js';
import type { Inputs } from '../../inputs/by-target.js';
import { type Ruled, type ScheduleRule, stairsOf } from '../../scenario/schedules.js';
import { ceilTo, MINUTE, SAMPLE, timesBetween } from '../../support/time.js';
import type { AreaTracking } from './problem.js';

/** How long before a step begins its ramp does, in whole samples. The step has to be fixed by then. */
export function rampLead({ rampMinutes }: ScheduleRule): number {
  return ceilTo((rampMinutes * MINUTE) / 2, SAMPLE);
}

/** The samples from `now` on, with load, wind and sun as the schedule's steps and ramps. `own` begins at `first`. */
export function stepped(
  scenario: Ruled,
  first: number,
  own: Pick<Inputs<readonly number[]>, 'load' | 'renewable'>,
  now: number,
): Pick<Inputs<number[]>, 'load' | 'renewable'> {
  const shaped = (samples: readonly number[]): number[] => {
    const meanOver = staircase(stairsOf(scenario), first, samples);
    return timesBetween(now, first + samples.length * SAMPLE).map((time) => meanOver(time, time + SAMPLE));
  };
  return { load: own.load.map(shaped), renewable: own.renewable.map(shaped) };
}

/** Flat steps may lean towards where most of their forecast lies. Ramped ones would cease to be steps if they did. */
export function withSpread(
  { shape, rampMinutes }: ScheduleRule,
  tracking: readonly AreaTracking[],
  loadMw: readonly (readonly number[])[],
): readonly AreaTracking[] {
  return shape === 'steps' && rampMinutes === 0
    ? tracking.map((own, a) => ({ ...own, samplesMw: loadMw[a] }))
    : tracking;
}
