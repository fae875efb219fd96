import { constant, type Expression, minus, times } from '../../solver/expression.js';
import { MINUTE } from '../../support/time.js';
import { lengths } from '../problem/grid.js';
import type { Departure } from '../problem/problem.js';
import type { Context, ModelCurve } from './context.js';

export interface Slope {
  readonly mwPerMin: Expression;
  /** The intervals whose ramp limits it must keep: two for the slope at a knot. */
  readonly intervals: readonly number[];
  /** The coefficient of the first of them that it leads to. */
  readonly k: number;
}

/**
 * The coefficients of a C¹ curve's derivative, each once. For steps, the change into each step over its
 * length; the first step is reached from the set-point before it and from where the machine stands, if those are known.
 */
export function slopesOf(
  { grid }: Context,
  curve: ModelCurve,
  { value, deliveredMw }: Departure,
  breaks: readonly number[],
): Slope[] {
  return lengths(grid, MINUTE).flatMap((minutes, h): Slope[] => {
    const piece = curve[h];
    if (grid.degree === 0) {
      const origins =
        h > 0 ? curve[h - 1] : [value, deliveredMw].flatMap((mw) => (mw === undefined ? [] : constant(mw)));
      return origins.map((before) => ({
        mwPerMin: times(1 / minutes, minus(piece[0], before)),
        intervals: [h],
        k: 0,
      }));
    }
    return (h === 0 || breaks.includes(h) ? [0, 1, 2] : [1, 2]).map((k) => ({
      mwPerMin: times(3 / minutes, minus(piece[k + 1], piece[k])),
      intervals: k === 2 && h + 1 < curve.length && !breaks.includes(h + 1) ? [h, h + 1] : [h],
      k: k + 1,
    }));
  });
}
