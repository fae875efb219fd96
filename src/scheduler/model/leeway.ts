import { combine, type Expression, sum, type Term, times, ZERO } from '../../solver/expression.js';
import { shortfallPerMwh } from '../problem/penalties.js';
import { type Context, curveOf, type ModelCurve, shareOf } from './context.js';
import { smoothCurve } from './continuity.js';

/** A change to an area's load curve, and its size. */
export interface Shift {
  readonly mw: ModelCurve;
  readonly size: ModelCurve;
  readonly cost: Expression;
}

/**
 * Lets a load curve give way within its leeway, and stay C¹. That costs more than any fuel and less than shortfall. At a
 * window's edge the curve keeps its value and slope.
 */
export function loadShift(context: Context, area: number): Shift | undefined {
  const { builder, system, continues } = context;
  const leeway = context.leeway?.[area];
  if (!leeway) return undefined;
  builder.part('leeway', area);
  const mw = smoothCurve(context, -Infinity, Infinity, continues ? { value: 0, slope: 0 } : {}, []);
  const terms: Term[] = [];
  for (const [h, own] of leeway.entries())
    if (own) builder.within(own.mean[0], times(1 / 4, sum(mw[h])), own.mean[1]);
  const size = curveOf(context, (h, k) => {
    const [least, most] = leeway[h]?.coefficients[k] ?? [0, 0];
    builder.within(least, mw[h][k], most);
    if (least === most) return ZERO;
    const moved = builder.variable(0, Math.max(most, -least));
    builder.sandwich(times(-1, moved), mw[h][k], moved);
    terms.push([(shortfallPerMwh(system) / 20) * shareOf(context, h), moved]);
    return moved;
  });
  const cost = combine(terms);
  builder.addCost(1, cost);
  return { mw, size, cost };
}
