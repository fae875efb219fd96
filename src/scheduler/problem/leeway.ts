// A plan can fall short of a load that the system could meet: the fit rings, a cubic's coefficients reach further than
// the cubic, a knot is missing where something has to change, or the fit opens beside the initial state. Here is the
// problem that tells such a shortfall from a real one.

import { meanOver } from '../../curves/spline.js';
import { type Plan, TOLERANCE } from '../../plan/plan.js';
import { capacityMw } from '../../plan/supply.js';
import { mean } from '../../support/numbers.js';
import { SAMPLE, timesBetween } from '../../support/time.js';
import { type Problem, withMoreKnots } from './problem.js';

/** How far past its executed part a rolling plan is held to this, and how far around a shortfall the curve may move. */
const MARGIN = 3 * SAMPLE;
/** The share of the way to its neighbours by which a sample's mean may move. A step needs an eighth. */
const BLUR = 0.25;

/** The share of the load by which the curve itself may pass the samples around it. */
const OVERSHOOT = 0.1;

export type Stretch = readonly [from: number, to: number];

/** The intervals in which an area's supply misses its load curve: at any time, or only for part of the time. */
export function missedIntervals({ knots, areas }: Plan, partly = false): Stretch[] {
  return knots.slice(1).flatMap((to, h): Stretch[] => {
    const missed = Object.values(areas).some(({ shortfallMw }) => {
      const signs = [...(shortfallMw[h - 1]?.slice(-2) ?? []), ...shortfallMw[h]].map((mw) =>
        Math.abs(mw) > TOLERANCE ? Math.sign(mw) : 0,
      );
      return (
        signs.slice(-4).some((sign) => sign !== 0) && (!partly || signs.some((sign) => sign !== signs[0]))
      );
    });
    return missed ? [[knots[h], to]] : [];
  });
}

/** Around each beginning and end of a shortfall that will be executed. Well inside one, it is real. */
export function doubtfulStretches(
  { grid: { knots, degree }, executedUntil = Infinity }: Problem,
  plan: Plan,
): Stretch[] {
  const last = Math.min(knots[knots.length - 1], executedUntil + 2 * MARGIN);
  return missedIntervals(plan, true)
    .filter(([from]) => degree === 3 && from < executedUntil + MARGIN)
    .map(([from, to]) => [Math.max(knots[0], from - MARGIN), Math.min(last, to + MARGIN)]);
}

/**
 * The problem with a knot at every sample of the stretches. There the mean of a load curve may lie anywhere between the
 * fit and the sample. Away from a `real` shortfall it may also lean towards the neighbouring samples, as any smooth curve
 * must, and take a quarter of an hour to leave the plan in force.
 */
export function withLeeway(
  given: Problem,
  stretches: readonly Stretch[],
  real: readonly Stretch[] = [],
): Problem {
  const problem = withMoreKnots(
    given,
    stretches.flatMap(([from, to]) => timesBetween(from, to + SAMPLE)),
  );
  const {
    system,
    samples,
    inForce,
    grid: { knots },
  } = problem;
  const leeway = system.areas.map(({ id }, a) =>
    problem.loadMw[a].map((piece, h) => {
      const time = knots[h];
      if (!stretches.some(([from, to]) => time >= from && time < to)) return undefined;
      const n = (time - knots[0]) / SAMPLE;
      const [fitted, own] = [mean(piece), samples.load[a][n]];
      const means = [fitted, own];
      if (
        own <= capacityMw(system, id) &&
        !real.some(([from, to]) => time >= from - MARGIN && time < to + MARGIN)
      ) {
        for (const side of [-1, 1]) means.push(own + BLUR * ((samples.load[a][n + side] ?? own) - own));
        if (inForce && time < Math.min(knots[0] + MARGIN, inForce.knots[inForce.knots.length - 1]))
          means.push(meanOver(inForce.knots, inForce.areas[id].loadMw, time, time + SAMPLE));
      }
      const around = [...means, ...samples.load[a].slice(Math.max(0, n - 1), n + 2)];
      const margin = OVERSHOOT * Math.max(...around.map(Math.abs));
      const [lowest, highest] = [Math.min(...around) - margin, Math.max(...around) + margin];
      return {
        mean: [Math.min(...means) - fitted, Math.max(...means) - fitted] as const,
        coefficients: piece.map((mw) => [Math.min(0, lowest - mw), Math.max(0, highest - mw)] as const),
      };
    }),
  );
  return { ...problem, leeway };
}
