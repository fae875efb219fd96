import { mean } from '../numbers.js';
import { type Piece, subdivide } from './bernstein.js';

/** One piece for each interval between knots. */
export type Curve = readonly Piece[];

/** The interval that holds `time`. A knot belongs to the interval it opens, and the last to the last. */
export function intervalAt(knots: readonly number[], time: number): number {
  if (time < knots[0] || time > knots[knots.length - 1]) {
    throw new RangeError(`${time} lies outside the knots`);
  }
  let index = 0;
  while (index < knots.length - 2 && knots[index + 1] <= time) index++;
  return index;
}

/** The exact piece of a curve over [from, to], which must lie within one interval. */
export function pieceOver(knots: readonly number[], curve: Curve, from: number, to: number): Piece {
  const index = intervalAt(knots, from);
  if (to > knots[index + 1]) throw new RangeError(`[${from}, ${to}] crosses a knot`);
  const length = knots[index + 1] - knots[index];
  return subdivide(curve[index], (from - knots[index]) / length, (to - knots[index]) / length);
}

/** The exact mean of a curve over [from, to]. */
export function meanOver(knots: readonly number[], curve: Curve, from: number, to: number): number {
  const cuts = [from, ...knots.filter((knot) => knot > from && knot < to), to];
  let area = 0;
  for (let i = 0; i < cuts.length - 1; i++) {
    area += mean(pieceOver(knots, curve, cuts[i], cuts[i + 1])) * (cuts[i + 1] - cuts[i]);
  }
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
