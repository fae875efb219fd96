// Where all load and supply are C¹, a knot's load flow is the mean of the two beside it, and needs no rows of its own.
// In a large network those rows are half the LP, and so degenerate that they take most of the solver's time.
import { between, type Expression, minus } from '../../solver/expression.js';
import { isFixedNetwork } from '../problem/network.js';
import { capIn, type Problem } from '../problem/problem.js';
import { type Context, curveOf, type ModelCurve, shareOf, valuesOf } from './context.js';

/** Per knot: every flow of power there is the mean of the inner coefficients on its two sides. */
export type SmoothKnots = readonly boolean[];

/** In MW, or as a column's weight. */
const ROUNDING = 1e-9;

/** How far a knot's value lies from the inner coefficient before it, towards the one after it. */
function shareAt({ grid: { knots } }: Context, knot: number): number {
  return (knots[knot] - knots[knot - 1]) / (knots[knot + 1] - knots[knot - 1]);
}

function isZero({ constant, columns, weights }: Expression): boolean {
  const sums = new Map<number, number>();
  for (const [i, column] of columns.entries()) sums.set(column, (sums.get(column) ?? 0) + weights[i]);
  return [constant, ...sums.values()].every((sum) => Math.abs(sum) <= ROUNDING);
}

/** Per unit that may jump, and interval: each of the limits that could make it. */
function jumpingLimits(context: Context): (readonly number[])[] {
  const { system, grid } = context;
  const caps = (['lines', 'renewables', 'batteries'] as const).flatMap((list) =>
    system[list].map((_, i) => grid.knots.slice(1).map((_, h) => capIn(context, list, i, h))),
  );
  const ratings = system.lines.flatMap((_, l) =>
    (['maxMw', 'maxReverseMw'] as const).map((key) => valuesOf(context, 'lines', l, key) ?? []),
  );
  return [...caps, ...ratings];
}

/**
 * The knots at which nothing has to jump, so that farms, batteries and shortfall can be held C¹ too. `supply` is that of the
 * other units. There are none outside a large network whose units all must run.
 */
export function smoothKnots(context: Context, supply: readonly ModelCurve[]): SmoothKnots {
  const { grid, system, tracking, loadMw, availableMw } = context;
  if (!context.mayHoldSmooth || !isFixedNetwork(context)) return [];
  if (grid.degree === 0 || tracking || system.markets.length > 0) return [];
  const [limits, given] = [jumpingLimits(context), [...loadMw, ...availableMw]];
  return grid.knots.map((_, h) => {
    if (h === 0 || h === grid.knots.length - 1) return false;
    const share = shareAt(context, h);
    const isSmooth = ({ [h - 1]: before, [h]: after }: (typeof given)[number]): boolean =>
      [before[3], after[0]].every(
        (mw) => Math.abs(mw - before[2] - share * (after[1] - before[2])) <= ROUNDING,
      );
    const isSmoothAlways = ({ [h - 1]: before, [h]: after }: ModelCurve): boolean =>
      [before[3], after[0]].every((mw) => isZero(minus(mw, between(before[2], after[1], share))));
    return limits.every((mw) => mw[h - 1] === mw[h]) && given.every(isSmooth) && supply.every(isSmoothAlways);
  });
}

/** Whether a coefficient lies on a smooth knot. */
export function isImplied(smooth: SmoothKnots, h: number, k: number): boolean {
  return (k === 0 && smooth[h]) || (k === 3 && smooth[h + 1]);
}

/** The hours that a coefficient stands for in an integral, if one beside a smooth knot takes its share of that knot's. */
export function hoursOf(problem: Problem, smooth: SmoothKnots, h: number, k: number): number {
  if (isImplied(smooth, h, k)) return 0;
  const other = k === 1 && smooth[h] ? h - 1 : k === 2 && smooth[h + 1] ? h + 1 : undefined;
  return shareOf(problem, h) + (other === undefined ? 0 : shareOf(problem, other));
}

/** A curve that may jump at any knot but the smooth ones. `make` gives the coefficients that lie on none of those. */
export function jumpingCurve(
  context: Context,
  smooth: SmoothKnots,
  make: (h: number, k: number) => Expression,
): ModelCurve {
  const curve = curveOf(context, (h, k) => (isImplied(smooth, h, k) ? undefined : make(h, k)));
  for (const [h, isSmooth] of smooth.entries()) {
    if (!isSmooth) continue;
    const [before, after] = [curve[h - 1], curve[h]] as Expression[][];
    before[3] = after[0] = between(before[2], after[1], shareAt(context, h));
  }
  return curve as ModelCurve;
}
