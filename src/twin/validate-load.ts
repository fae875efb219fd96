import { readings } from '../curves/bernstein.js';
import { tangentAt } from '../curves/spline.js';
import type { Plan } from '../plan/plan.js';
import type { Problem } from '../scheduler/problem/problem.js';
import { rounded } from '../support/numbers.js';
import { isoTime } from '../support/time.js';

/**
 * Why a plan's load curve is no account of its forecast, if it is not. A fit may overshoot, and has to come from where the
 * last one left off, but never lies outside all that by as much again as it spans.
 */
export function loadFault({ system, samples, inForce }: Problem, { knots, areas }: Plan): string | undefined {
  for (const [a, { id }] of system.areas.entries()) {
    const inherited = inForce ? [tangentAt(inForce.knots, inForce.areas[id].loadMw, knots[0]).value] : [];
    const known = [...samples.load[a], ...inherited];
    const least = known.reduce((one, other) => Math.min(one, other));
    const most = known.reduce((one, other) => Math.max(one, other));
    const margin = Math.max(most - least, Math.abs(most) / 2, 1);
    for (const [h, piece] of areas[id].loadMw.entries()) {
      const mw = readings(piece).find((value) => !(value >= least - margin && value <= most + margin));
      if (mw !== undefined)
        return `the load curve of "${id}" reaches ${rounded(mw)} MW after ${isoTime(knots[h])}, far from its forecast of ${rounded(least)} to ${rounded(most)} MW`;
    }
  }
  return undefined;
}
