import { mean, total } from '../support/numbers.js';
import { SAMPLE } from '../support/time.js';
import { BandedLeastSquares } from './banded.js';
import { derivative, type Piece, subdivide } from './bernstein.js';
import type { Curve, Tangent } from './spline.js';

/** An interval of one or two samples leaves the fit open. This weight picks the straightest of equals. */
const TIE_BREAK = 1e-10;
/** Through a run of intervals of two samples, the exact fit swings several times wider at every knot. This damps it. */
const DAMPING = 5e-4;
/** Holds the end of a spline at rest. */
const FIRM = 1e6;

const REWEIGHTINGS = 40;
/** An error below this share of the mean one is weighted as if it were that large. */
const NEGLIGIBLE = 1e-3;

export type FitNorm = 'leastSquares' | 'leastAbsolute';

/** The Bernstein coefficients of the four Hermite polynomials on an interval of `length` samples. */
function hermiteBasis(length: number): Piece[] {
  return [
    [1, 1, 0, 0],
    [0, length / 3, 0, 0],
    [0, 0, 1, 1],
    [0, 0, -length / 3, 0],
  ];
}

interface Equation {
  readonly first: number;
  readonly factors: readonly number[];
}

/** The unknowns are the value and the slope at each knot. Per sample, the factors that give its mean. */
function meanEquations(lengths: readonly number[]): Equation[] {
  const byLength = new Map<number, number[][]>();
  return lengths.flatMap((length, i) => {
    const means =
      byLength.get(length) ??
      Array.from({ length }, (_, k) =>
        hermiteBasis(length).map((piece) => mean(subdivide(piece, k / length, (k + 1) / length))),
      );
    byLength.set(length, means);
    return means.map((factors) => ({ first: 2 * i, factors }));
  });
}

/** The two numbers whose squares add up to ∫ f″² over a piece of `length` samples. */
function bends(piece: Piece, length: number): number[] {
  const [left, right] = derivative(derivative(piece, length), length);
  return [(left + right) / 2, (left - right) / Math.sqrt(12)].map((bend) => bend * Math.sqrt(length));
}

/** What `fitSpline` minimises for samples that are all zero. */
export function costAgainstZero(knots: readonly number[], curve: Curve, stiffness: number): number {
  const squares = (values: readonly number[]): number => total(values.map((value) => value ** 2));
  return total(
    curve.map((piece, i) => {
      const length = (knots[i + 1] - knots[i]) / SAMPLE;
      const means = Array.from({ length }, (_, k) => mean(subdivide(piece, k / length, (k + 1) / length)));
      return squares(means) + stiffness * squares(bends(piece, length));
    }),
  );
}

export interface FitOptions {
  readonly norm?: FitNorm;
  /** The spline then leaves the first knot so, and comes to rest at zero on the last. */
  readonly start?: Tangent;
  /** Of each sample, by its position. */
  readonly weight?: (sample: number) => number;
  /** The weight of ∫ f″² dt beside the squared errors, with time in samples. */
  readonly stiffness?: number;
}

/** The C¹ cubic spline whose 5-minute means are closest to the samples, which begin at the first knot. */
export function fitSpline(
  knots: readonly number[],
  samples: readonly number[],
  { norm = 'leastSquares', start, weight = () => 1, stiffness = TIE_BREAK }: FitOptions = {},
): Curve {
  const lengths = knots.slice(1).map((knot, i) => (knot - knots[i]) / SAMPLE);
  const equations = meanEquations(lengths);

  // Counted from the first sample, a level load is fitted without rounding.
  const level = start ? 0 : samples[0];
  const swings = !start && lengths.filter((length) => length === 2).length > 1;

  function solve(weights: readonly number[]): number[] {
    const system = new BandedLeastSquares(2 * knots.length, start ? [start.value, start.slope * SAMPLE] : []);
    for (const [n, { first, factors }] of equations.entries())
      system.add(first, factors, samples[n] - level, weights[n] * weight(n));
    for (const [i, length] of lengths.entries()) {
      const parts = hermiteBasis(length).map((piece) => bends(piece, length));
      for (const k of [0, 1])
        system.add(
          2 * i,
          parts.map((own) => own[k]),
          0,
          swings && length === 2 ? Math.max(stiffness, DAMPING) : stiffness,
        );
    }
    for (const end of start
      ? [
          [0, 0, 1, 0],
          [0, 0, 0, 1],
        ]
      : [])
      system.add(2 * knots.length - 4, end, 0, FIRM);
    // One sample alone says nothing about the slope.
    if (equations.length === 1) system.add(0, [0, 1, 0, 0], 0, TIE_BREAK);
    return system.solve();
  }

  let x = solve(equations.map(() => 1));
  // Squares weighted by the inverse of the last errors converge on the least absolute error.
  for (let round = 0; norm === 'leastAbsolute' && round < REWEIGHTINGS; round++) {
    const errors = equations.map(({ first, factors }, n) =>
      Math.abs(factors.reduce((rest, factor, i) => rest - factor * x[first + i], samples[n] - level)),
    );
    const typical = Math.max(1e-9, mean(errors));
    x = solve(errors.map((error) => typical / Math.max(error, typical * NEGLIGIBLE)));
  }
  return lengths.map((length, i) => {
    const [value, slope, endValue, endSlope] = x.slice(2 * i, 2 * i + 4);
    return [value, value + (slope * length) / 3, endValue - (endSlope * length) / 3, endValue].map(
      (mw) => mw + level,
    );
  });
}

/** The mean of the samples in each interval. The samples begin at the first knot. */
export function intervalMeans(knots: readonly number[], samples: readonly number[]): number[] {
  const index = (time: number): number => (time - knots[0]) / SAMPLE;
  return knots.slice(1).map((knot, i) => mean(samples.slice(index(knots[i]), index(knot))));
}
