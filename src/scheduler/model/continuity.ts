import type { Tangent } from '../../curves/spline.js';
import type { MilpBuilder } from '../../solver/builder.js';
import { between, constant, type Expression, minus, plus, times } from '../../solver/expression.js';
import { lengths } from '../problem/grid.js';
import { type Context, curveOf, type ModelCurve, transition } from './context.js';

/**
 * A C¹ curve within [lower, upper]. Its columns are the two inner coefficients of each interval, and a knot's
 * value is the mean of its neighbours that makes the slopes agree, so continuity needs no rows. At a window's
 * edge the inherited value and slope make the first two coefficients constants. Steps are independent, and
 * so are the two sides of a knot among `breaks`.
 */
export function smoothCurve(
  context: Context,
  lower: number,
  upper: number,
  opening: Partial<Tangent>,
  breaks: readonly number[],
): ModelCurve {
  const { builder, grid } = context;
  function fresh(h: number, k: number): Expression {
    builder.at(h, k);
    return builder.variable(lower, upper);
  }
  if (grid.degree === 0) return curveOf(context, fresh);
  const spans = lengths(grid, 1);
  const { value, slope } = opening;
  const first = value === undefined ? fresh(0, 0) : constant(value);
  const second = slope === undefined ? fresh(0, 1) : plus(first, spans[0] / 3, constant(slope));
  const inner = spans.map((_, h) => [h === 0 ? second : fresh(h, 1), fresh(h, 2)]);
  const ends = spans.map((span, h) =>
    h === spans.length - 1 || breaks.includes(h + 1)
      ? fresh(h, 3)
      : between(inner[h][1], inner[h + 1][0], span / (span + spans[h + 1])),
  );
  return spans.map((_, h) => [
    breaks.includes(h) ? fresh(h, 0) : (ends[h - 1] ?? first),
    ...inner[h],
    ends[h],
  ]);
}

/**
 * A C⁰ flow within [0, upper]: neighbouring intervals share the column at their knot. From a `dry` reservoir it may open
 * with less than it inherits.
 */
export function gateCurve(
  context: Context,
  upper: number,
  opening: number | undefined,
  dry = false,
): ModelCurve {
  let latest = opening === undefined ? undefined : constant(opening);
  context.builder.at(0);
  if (opening && dry) latest = context.builder.variable(0, opening);
  return curveOf(context, (_, k) => {
    if (!latest || k > 0 || context.grid.degree === 0) {
      latest = upper > 0 ? context.builder.variable(0, upper) : constant(0);
    }
    return latest;
  });
}

/** A plant's state on one side of a knot. */
export interface Side {
  readonly on: Expression;
  readonly mw: Expression;
}

/**
 * Hydro output jumps only when the plant starts or stops. The paper bounds the jump by the maximum output.
 * A jump is also at least the minimum output, which cuts off fractions and no plan.
 */
export function relaxedContinuity(
  builder: MilpBuilder,
  { minMw, maxMw }: { minMw: number; maxMw: number },
  before: Side,
  after: Side,
): void {
  const { start, stop } = transition(builder, before.on, after.on);
  const least = plus(times(minMw, start), -maxMw, stop);
  const most = plus(times(maxMw, start), -minMw, stop);
  builder.sandwich(least, minus(after.mw, before.mw), most);
}
