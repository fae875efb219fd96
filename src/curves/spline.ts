import { clamp, mean } from '../support/numbers.js';
import { derivative, type Piece, subdivide } from './bernstein.js';

/** One piece for each interval between knots. */
export type Curve = readonly Piece[];

/** The interval that holds `time`. A knot belongs to the interval it opens, and the last to the last. */
export function intervalAt(knots: readonly number[], time: number): number {
  if (time < knots[0] || time > knots[knots.length - 1]) {
    throw new RangeError(`${time} lies outside the knots`);
  }
  let low = 0;
  let high = knots.length - 2;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (knots[middle] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The exact piece of a curve over [from, to], which must lie within one interval. */
export function pieceOver(knots: readonly number[], curve: Curve, from: number, to: number): Piece {
  const index = intervalAt(knots, from);
  if (to > knots[index + 1]) throw new RangeError(`[${from}, ${to}] crosses a knot`);
  const piece = curve[index];
  if (piece.length === 4 && piece[0] === piece[1] && piece[0] === piece[2] && piece[0] === piece[3])
    return piece;
  const length = knots[index + 1] - knots[index];
  return subdivide(piece, (from - knots[index]) / length, (to - knots[index]) / length);
}

/** The exact mean of a curve over [from, to]. */
export function meanOver(knots: readonly number[], curve: Curve, from: number, to: number): number {
  let area = 0;
  let left = from;
  do {
    const knot = knots[intervalAt(knots, left) + 1];
    const right = knot > left && knot < to ? knot : to;
    area += mean(pieceOver(knots, curve, left, right)) * (right - left);
    left = right;
  } while (left < to);
  return area / (to - from);
}

/** The integral of a whole curve, with time counted in `unit`. */
export function areaUnder(knots: readonly number[], curve: Curve, unit: number): number {
  return curve.reduce((area, piece, i) => area + (mean(piece) * (knots[i + 1] - knots[i])) / unit, 0);
}

/** Σ weight × curve, for curves on the same knots. `like` gives the shape when there are no terms. */
export function combineCurves(like: Curve, terms: readonly (readonly [number, Curve])[]): Curve {
  return like.map((piece, i) =>
    piece.map((_, k) => terms.reduce((sum, [weight, curve]) => sum + weight * curve[i][k], 0)),
  );
}

export function addCurves(left: Curve, weight: number, right: Curve): Curve {
  return left.map((piece, i) => piece.map((value, k) => value + weight * right[i][k]));
}

/** The same curve on knots that include its own. */
export function refine(knots: readonly number[], curve: Curve, finer: readonly number[]): Curve {
  return finer.slice(1).map((knot, i) => pieceOver(knots, curve, finer[i], knot));
}

/** A C¹ cubic within [lower, upper] that stays C¹: each knot's value is clamped, and its slope eased as far as need be. */
export function confine(knots: readonly number[], curve: Curve, lower: number, upper: number): Curve {
  const third = (i: number): number => (i < 0 || i >= curve.length ? 0 : (knots[i + 1] - knots[i]) / 3);
  const tangents = knots.map((_, i) => {
    const piece = curve[Math.min(i, curve.length - 1)];
    const [own, slope] =
      i < curve.length
        ? [piece[0], (piece[1] - piece[0]) / third(i)]
        : [piece[3], (piece[3] - piece[2]) / third(i - 1)];
    const value = clamp(own, lower, upper);
    const steepest = (ahead: number, behind: number): number =>
      Math.min(third(i) ? ahead / third(i) : Infinity, third(i - 1) ? behind / third(i - 1) : Infinity);
    return {
      value,
      slope: clamp(slope, -steepest(value - lower, upper - value), steepest(upper - value, value - lower)),
    };
  });
  return curve.map((_, i) => {
    const [left, right] = [tangents[i], tangents[i + 1]];
    return [
      left.value,
      left.value + left.slope * third(i),
      right.value - right.slope * third(i),
      right.value,
    ].map((value) => clamp(value, lower, upper));
  });
}

/** Where a curve is and where it is heading. `slope` is per millisecond. */
export interface Tangent {
  readonly value: number;
  readonly slope: number;
}

/** The value and slope with which a C¹ curve leaves `now`. */
export function tangentAt(knots: readonly number[], curve: Curve, now: number): Tangent {
  const end = knots[intervalAt(knots, now) + 1];
  const piece = pieceOver(knots, curve, now, end);
  return { value: piece[0], slope: derivative(piece, end - now)[0] };
}
