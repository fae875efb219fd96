import { constant, type Expression, minus, times } from '../../solver/expression.js';
import { MINUTE } from '../../support/time.js';
import { lengths } from '../problem/grid.js';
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
 * length; the first step is reached from `opening`, if there is one.
 */
export function slopesOf(
  { grid }: Context,
  curve: ModelCurve,
  opening: number | undefined,
  breaks: readonly number[],
): Slope[] {
  return lengths(grid, MINUTE).flatMap((minutes, h): Slope[] => {
    const piece = curve[h];
    if (grid.degree === 0) {
      const before = curve[h - 1]?.[0] ?? (opening === undefined ? undefined : constant(opening));
      return before ? [{ mwPerMin: times(1 / minutes, minus(piece[0], before)), intervals: [h], k: 0 }] : [];
    }
    return (h === 0 || breaks.includes(h) ? [0, 1, 2] : [1, 2]).map((k) => ({
      mwPerMin: times(3 / minutes, minus(piece[k + 1], piece[k])),
      intervals: k === 2 && h + 1 < curve.length && !breaks.includes(h + 1) ? [h, h + 1] : [h],
      k: k + 1,
    }));
  });
}
