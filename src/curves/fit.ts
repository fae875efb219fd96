import { mean } from '../support/numbers.js';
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

/** The two numbers whose squares add up to ∫ f″² over a piece of `length` samples. */
function bends(piece: Piece, length: number): number[] {
  const second = derivative(derivative(piece, length), length);
  const root = Math.sqrt(length);
  return [((second[0] + second[1]) / 2) * root, ((second[0] - second[1]) / Math.sqrt(12)) * root];
}

/** The mean of a piece of `length` samples over the one at position `k`. */
function sampleMean(piece: Piece, length: number, k: number): number {
  return mean(subdivide(piece, k / length, (k + 1) / length));
}

/** The unknowns are the value and the slope at each knot. These are the factors of the four that an interval has. */
interface Factors {
  /** Per sample, those that give its mean. */
  readonly means: readonly (readonly number[])[];
  /** Those that give each of the two bends. */
  readonly bends: readonly (readonly number[])[];
}

const factorsByLength = new Map<number, Factors>();

function factorsFor(length: number): Factors {
  const known = factorsByLength.get(length);
  if (known) return known;
  const basis = hermiteBasis(length);
  const factors = {
    means: Array.from({ length }, (_, k) => basis.map((piece) => sampleMean(piece, length, k))),
    bends: [0, 1].map((k) => basis.map((piece) => bends(piece, length)[k])),
  };
  factorsByLength.set(length, factors);
  return factors;
}

/** What `fitSpline` minimises for samples that are all zero. */
export function costAgainstZero(knots: readonly number[], curve: Curve, stiffness: number): number {
  let cost = 0;
  for (let i = 0; i < curve.length; i++) {
    const length = (knots[i + 1] - knots[i]) / SAMPLE;
    const bend = bends(curve[i], length);
    let squares = 0;
    for (let k = 0; k < length; k++) squares += sampleMean(curve[i], length, k) ** 2;
    cost += squares + stiffness * (bend[0] ** 2 + bend[1] ** 2);
  }
  return cost;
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
  { norm = 'leastSquares', start, weight, stiffness = TIE_BREAK }: FitOptions = {},
): Curve {
  const lengths = knots.slice(1).map((knot, i) => (knot - knots[i]) / SAMPLE);
  const intervals = lengths.map(factorsFor);

  // Counted from the first sample, a level load is fitted without rounding.
  const level = start ? 0 : samples[0];
  const swings = !start && lengths.filter((length) => length === 2).length > 1;

  function solve(weights?: readonly number[]): Float64Array {
    const system = new BandedLeastSquares(2 * knots.length, start ? [start.value, start.slope * SAMPLE] : []);
    for (let i = 0, n = 0; i < intervals.length; i++) {
      const { means } = intervals[i];
      for (let k = 0; k < means.length; k++, n++)
        system.add(
          2 * i,
          means[k],
          samples[n] - level,
          (weights ? weights[n] : 1) * (weight ? weight(n) : 1),
        );
    }
    for (let i = 0; i < intervals.length; i++) {
      const firmness = swings && lengths[i] === 2 ? Math.max(stiffness, DAMPING) : stiffness;
      for (const factors of intervals[i].bends) system.add(2 * i, factors, 0, firmness);
    }
    for (const end of start
      ? [
          [0, 0, 1, 0],
          [0, 0, 0, 1],
        ]
      : [])
      system.add(2 * knots.length - 4, end, 0, FIRM);
    // One sample alone says nothing about the slope.
    if (lengths.length === 1 && lengths[0] === 1) system.add(0, [0, 1, 0, 0], 0, TIE_BREAK);
    return system.solve();
  }

  let x = solve();
  // Squares weighted by the inverse of the last errors converge on the least absolute error.
  for (let round = 0; norm === 'leastAbsolute' && round < REWEIGHTINGS; round++) {
    const errors: number[] = [];
    for (const [i, { means }] of intervals.entries()) {
      for (const factors of means) {
        const target = samples[errors.length] - level;
        errors.push(Math.abs(factors.reduce((rest, factor, j) => rest - factor * x[2 * i + j], target)));
      }
    }
    const typical = Math.max(1e-9, mean(errors));
    x = solve(errors.map((error) => typical / Math.max(error, typical * NEGLIGIBLE)));
  }
  return lengths.map((length, i) => {
    const value = x[2 * i];
    const endValue = x[2 * i + 2];
    return [
      value + level,
      value + (x[2 * i + 1] * length) / 3 + level,
      endValue - (x[2 * i + 3] * length) / 3 + level,
      endValue + level,
    ];
  });
}

/** The mean of the samples in each interval. The samples begin at the first knot. */
export function intervalMeans(knots: readonly number[], samples: readonly number[]): number[] {
  return knots.slice(1).map((knot, i) => {
    const from = (knots[i] - knots[0]) / SAMPLE;
    const to = Math.min(samples.length, (knot - knots[0]) / SAMPLE);
    let sum = 0;
    for (let n = from; n < to; n++) sum += samples[n];
    return sum / Math.max(0, to - from);
  });
}
