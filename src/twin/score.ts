import { mean } from '../numbers.js';
import type { Plan } from '../plan/plan.js';
import { supplyCurve } from '../plan/supply.js';
import type { Scenario } from '../scenario/scenario.js';
import {
  type Imbalance,
  imbalanceOf,
  type RealisedLoad,
  SCHEDULES,
  STEP_MINUTES,
  STEP_SCHEDULES,
} from '../simulator/imbalance.js';
import { floorTo, MINUTE, SAMPLE } from '../time.js';
import type { Inputs } from './inputs.js';
import type { Basis, TwinState } from './state.js';

/** The samples from the frame's start on. */
export type Forecast = (count: number) => Inputs<number[]>;

/** A step is fixed when it begins, from the forecast at that moment. */
export function fixSteps({ anchor }: Scenario, state: TwinState, now: number, forecast: Forecast): TwinState {
  const bases = { ...state.bases };
  for (const schedule of STEP_SCHEDULES) {
    const length = STEP_MINUTES[schedule] * MINUTE;
    const begun = floorTo(now, length, anchor);
    if (begun === now || !bases[schedule])
      bases[schedule] = { from: now, loadMw: forecast((begun + length - now) / SAMPLE).load };
  }
  return { ...state, bases };
}

/** One frame under every schedule. An area without a load is not scored, nor a live schedule that is missing. */
export function score(
  { system }: Scenario,
  state: TwinState,
  piece: Plan,
  loads: readonly (RealisedLoad | undefined)[],
  liveMw: readonly (number | undefined)[],
): Imbalance[] {
  const time = piece.knots[0];
  return system.areas.flatMap(({ id: area }, a) => {
    const [load, live] = [loads[a], liveMw[a]];
    if (!load) return [];
    const rows = SCHEDULES.map((schedule) => {
      const { from, loadMw } = state.bases[schedule] as Basis;
      const supplyMw = mean(schedule === 'continuous' ? supplyCurve(system, piece, area)[0] : loadMw[a]);
      return imbalanceOf({ time, area, schedule }, load, loadMw[a][(time - from) / SAMPLE], supplyMw);
    });
    if (live === undefined) return rows;
    return [...rows, imbalanceOf({ time, area, schedule: 'live' }, load, rows[0].forecastMw, live)];
  });
}
