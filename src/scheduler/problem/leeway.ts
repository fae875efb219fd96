// A plan can fall short of a load that the system could meet: the fit rings, a cubic's coefficients reach further than
// the cubic, a knot is missing where something has to change, or the fit opens beside the initial state. Here is the
// problem that tells such a shortfall from a real one.

import { type Curve, meanOver, tangentAt } from '../../curves/spline.js';
import { type Plan, TOLERANCE } from '../../plan/plan.js';
import { capacityMw } from '../../plan/supply.js';
import { mean, total } from '../../support/numbers.js';
import { HOUR, SAMPLE, timesBetween } from '../../support/time.js';
import { type Problem, withMoreKnots } from './problem.js';
import { startKnots } from './timeline.js';

/** How far past its executed part a rolling plan is held to this, and how far around a shortfall the curve may move. */
const MARGIN = 3 * SAMPLE;
/** A shortfall that reaches the executed part may have its cause this much later. */
const CHAIN = 2 * HOUR;
/** The share of the way to its neighbours by which a sample's mean may move. A step needs an eighth. */
const BLUR = 0.25;

/** The share of the load by which the curve itself may pass the samples around it. */
const OVERSHOOT = 0.1;

/** An interval in which an area's supply misses its load curve. */
export interface Miss {
  readonly from: number;
  readonly to: number;
  /** 1 for a shortfall, and −1 for a surplus. */
  readonly sign: number;
  /** It begins or ends there. */
  readonly edge: boolean;
  readonly mwh: number;
}

/** What a plan says of its areas. */
export type Balances = Pick<Plan, 'knots' | 'areas'>;

/** `before` is the plan that it follows. */
function missesOf({ knots, areas }: Balances, before?: Plan): Miss[] {
  const opening = (id: string): number =>
    before ? tangentAt(before.knots, before.areas[id].shortfallMw, knots[0]).value : 0;
  return Object.entries(areas).flatMap(([id, { shortfallMw }]) =>
    shortfallMw.flatMap((piece, h) =>
      [1, -1].flatMap((sign) => {
        const misses = (mw: number): boolean => sign * mw > TOLERANCE;
        const edge = ![...(shortfallMw[h - 1]?.slice(-2) ?? [opening(id)]), ...piece].every(misses);
        const mwh = (mean(piece.map((mw) => Math.max(0, sign * mw))) * (knots[h + 1] - knots[h])) / HOUR;
        return piece.some(misses) ? { from: knots[h], to: knots[h + 1], sign, edge, mwh } : [];
      }),
    ),
  );
}

/**
 * The beginnings and ends of shortfall, since well inside one it is real. A rolling plan looks to those that it will
 * execute, and to those that follow on from them.
 */
export function doubtfulMisses({ grid, inForce, executedUntil = Infinity }: Problem, plan: Balances): Miss[] {
  const edges = missesOf(plan, inForce).filter(
    ({ edge, from }) => grid.degree === 3 && edge && from < executedUntil + CHAIN,
  );
  const doubtful: Miss[] = [];
  let reach = executedUntil;
  for (const miss of edges.sort((a, b) => a.from - b.from)) {
    if (miss.from >= reach + MARGIN) break;
    doubtful.push(miss);
    reach = Math.max(reach, miss.to);
  }
  return doubtful;
}

/** The misses of a plan that lie where the load curve may give way for the `doubtful` ones. */
export function missesNear(plan: Balances, doubtful: readonly Miss[]): Miss[] {
  return missesOf(plan).filter(({ from }) => doubtful.some((miss) => isNear(miss, from)));
}

/** The doubtful misses whose whole stretch of shortfall is mostly gone from the `eased` plan. */
export function mostlyCured(plan: Balances, eased: Balances, doubtful: readonly Miss[]): Miss[] {
  const [before, after] = [plan, eased].map((own) => missesOf(own).sort((a, b) => a.from - b.from));
  return doubtful.filter((miss) => {
    let { from, to } = miss;
    const alike = before.filter(({ sign }) => sign === miss.sign);
    for (const other of alike) if (other.from <= to) to = Math.max(to, other.to);
    for (const other of alike.toReversed()) if (other.to >= from) from = Math.min(from, other.from);
    const energy = (misses: readonly Miss[]): number =>
      total(
        misses.map((other) =>
          other.sign === miss.sign && isNear({ ...miss, from, to }, other.from) ? other.mwh : 0,
        ),
      );
    return energy(after) < energy(before) / 2;
  });
}

function isNear({ from, to }: Miss, time: number): boolean {
  return time >= from - MARGIN && time < to + MARGIN;
}

/**
 * The problem with a knot at every sample near the doubtful misses. There the mean of a load curve may lie anywhere between the
 * fit and the sample. Unless that would hide part of a `real` miss, it may also lean towards the neighbouring samples, as any smooth curve
 * must, and take a quarter of an hour to leave the plan in force.
 */
export function withLeeway(given: Problem, doubtful: readonly Miss[], real: readonly Miss[] = []): Problem {
  const problem = withMoreKnots(
    given,
    doubtful.flatMap(({ from, to }) => [
      ...timesBetween(from - MARGIN, to + MARGIN + SAMPLE),
      ...startKnots(given.system, from),
    ]),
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
      if (!doubtful.some((miss) => isNear(miss, time))) return undefined;
      const n = (time - knots[0]) / SAMPLE;
      const [fitted, own] = [mean(piece), samples.load[a][n]];
      const leaning = [-1, 1].map((side) => own + BLUR * ((samples.load[a][n + side] ?? own) - own));
      if (inForce && time < Math.min(knots[0] + MARGIN, inForce.knots[inForce.knots.length - 1]))
        leaning.push(meanOver(inForce.knots, inForce.areas[id].loadMw, time, time + SAMPLE));
      const hides = (mw: number): boolean =>
        (mw < own && own > capacityMw(system, id)) ||
        real.some((miss) => miss.sign * (own - mw) > 0 && isNear(miss, time));
      const means = [fitted, own, ...leaning.filter((mw) => !hides(mw))];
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

/**
 * Whether a plan misses by no more than another at its worst, beyond what the leeway moves. On short intervals, a battery
 * with losses can shrink a surplus by making it swing.
 */
export function missesNoWorse(plan: Balances, than: Balances): boolean {
  const peak = (curve: Curve): number =>
    curve.reduce((most, piece) => Math.max(most, ...piece.map(Math.abs)), 0);
  const sum = ({ areas }: Balances, key: 'shortfallMw' | 'loadMw'): number =>
    total(Object.values(areas).map((area) => peak(area[key])));
  return sum(plan, 'shortfallMw') <= sum(than, 'shortfallMw') + 2 * OVERSHOOT * sum(than, 'loadMw');
}
