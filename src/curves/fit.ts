import { mean } from '../numbers.js';
import { SAMPLE } from '../time.js';
import { BandedLeastSquares } from './banded.js';
import { type Piece, subdivide } from './bernstein.js';
import type { Curve } from './spline.js';

/** Where a curve is and where it is heading. `slope` is per millisecond. */
export interface Tangent {
  readonly value: number;
  readonly slope: number;
}

/** An interval of one or two samples leaves the fit open. This weight picks the straightest of equals. */
const TIE_BREAK = 1e-10;
/** From a given start, an exact fit through such intervals swings wider at every knot. This damps it. */
const DAMPING = 1e-2;

/** The Bernstein coefficients of the four Hermite polynomials on an interval of `length` samples. */
function hermiteBasis(length: number): Piece[] {
  return [
    [1, 1, 0, 0],
    [0, length / 3, 0, 0],
    [0, 0, 1, 1],
    [0, 0, -length / 3, 0],
  ];
}

/**
 * The C¹ cubic spline whose 5-minute means are closest to the samples in least squares. The samples begin
 * at the first knot. With `start`, the spline begins at that value and slope.
 */
export function fitSpline(knots: readonly number[], samples: readonly number[], start?: Tangent): Curve {
  const lengths = knots.slice(1).map((knot, i) => (knot - knots[i]) / SAMPLE);
  const system = new BandedLeastSquares(2 * knots.length, start ? [start.value, start.slope * SAMPLE] : []);
  let next = 0;
  for (const [i, length] of lengths.entries()) {
    const basis = hermiteBasis(length);
    for (let k = 0; k < length; k++) {
      const means = basis.map((piece) => mean(subdivide(piece, k / length, (k + 1) / length)));
      system.add(2 * i, means, samples[next++], 1);
    }
    const weight = start && i > 0 && length < 3 ? DAMPING : TIE_BREAK;
    for (const k of [0, 1]) {
      const bend = basis.map((piece) => piece[k] - 2 * piece[k + 1] + piece[k + 2]);
      system.add(2 * i, bend, 0, weight);
    }
  }
  // One sample alone says nothing about the slope.
  if (next === 1) system.add(0, [0, 1, 0, 0], 0, TIE_BREAK);
  const x = system.solve();
  return lengths.map((length, i) => {
    const [value, slope, endValue, endSlope] = x.slice(2 * i, 2 * i + 4);
    return [value, value + (slope * length) / 3, endValue - (endSlope * length) / 3, endValue];
  });
}

/** The mean of the samples in each interval. The samples begin at the first knot. */
export function intervalMeans(knots: readonly number[], samples: readonly number[]): number[] {
  const index = (time: number): number => (time - knots[0]) / SAMPLE;
  return knots.slice(1).map((knot, i) => mean(samples.slice(index(knots[i]), index(knot))));
}
