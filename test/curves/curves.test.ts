import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { derivative, integral, subdivide, valueAt } from '../../src/curves/bernstein.js';
import { fitSpline, intervalMeans } from '../../src/curves/fit.js';
import { fitFromSeam } from '../../src/curves/rolling-fit.js';
import { meanOver, pieceOver } from '../../src/curves/spline.js';
import { total } from '../../src/support/numbers.js';
import { SAMPLE, timesBetween } from '../../src/support/time.js';

const forAll = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 200 });
const mw = fc.integer({ min: -50_000, max: 50_000 }).map((n) => n / 100);
const share = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);
const cubic = fc.array(mw, { minLength: 4, maxLength: 4 });
const knotsOf = (shortest) =>
  fc
    .array(fc.integer({ min: shortest, max: 18 }), { minLength: 1, maxLength: 6 })
    .map((lengths) => [0, ...lengths.map((_, i) => total(lengths.slice(0, i + 1)) * SAMPLE)]);
const many = fc.array(mw, { minLength: 108, maxLength: 108 });
const sampled = (knots, curve) =>
  timesBetween(0, knots.at(-1)).map((time) => meanOver(knots, curve, time, time + SAMPLE));

/** A C¹ spline from values and slopes per sample, written out apart from the fit. */
const spline = (knots, numbers) =>
  knots.slice(1).map((knot, i) => {
    const third = (knot - knots[i]) / SAMPLE / 3;
    const [value, slope, next, nextSlope] = numbers.slice(2 * i);
    return [value, value + (slope / 10) * third, next - (nextSlope / 10) * third, next];
  });

describe('a Bernstein piece', () => {
  test('has the value of the cubic basis', () => {
    forAll(cubic, share, ([a, b, c, d], t) => {
      const s = 1 - t;
      expect(valueAt([a, b, c, d], t)).toBeCloseTo(
        a * s ** 3 + 3 * b * t * s * s + 3 * c * t * t * s + d * t ** 3,
        9,
      );
    });
  });

  test('is the same polynomial after subdivision, within the old hull', () => {
    forAll(cubic, share, share, share, (piece, from, to, t) => {
      const part = subdivide(piece, from, to);
      expect(valueAt(part, t)).toBeCloseTo(valueAt(piece, from + t * (to - from)), 9);
      expect(Math.max(...part)).toBeLessThanOrEqual(Math.max(...piece) + 1e-9);
      expect(Math.min(...part)).toBeGreaterThanOrEqual(Math.min(...piece) - 1e-9);
    });
  });

  test('has a derivative that matches a difference quotient', () => {
    forAll(cubic, share, (piece, t) => {
      const quotient = (valueAt(piece, t + 1e-5) - valueAt(piece, t - 1e-5)) / 2e-5 / 60;
      expect(valueAt(derivative(piece, 60), t)).toBeCloseTo(quotient, 6);
    });
  });

  test("has an integral that matches Simpson's rule, which is exact for cubics", () => {
    forAll(cubic, share, mw, (piece, t, initial) => {
      const area = ((valueAt(piece, 0) + 4 * valueAt(piece, t / 2) + valueAt(piece, t)) / 6) * t * 7;
      expect(valueAt(integral(piece, 7, initial), t)).toBeCloseTo(initial + area, 8);
    });
  });
});

describe('a spline', () => {
  test('has a mean over many intervals that is the mean of its samples', () => {
    forAll(knotsOf(1), many, (knots, numbers) => {
      const curve = spline(knots, numbers);
      const samples = sampled(knots, curve);
      expect(meanOver(knots, curve, 0, knots.at(-1))).toBeCloseTo(total(samples) / samples.length, 8);
    });
  });

  test('refuses a piece across a knot or outside the knots', () => {
    expect(() => pieceOver([0, 10, 20], [[1], [2]], 5, 15)).toThrow(/crosses a knot/);
    expect(() => pieceOver([0, 10], [[1]], 11, 12)).toThrow(/outside/);
  });

  test('of steps has the means of its intervals', () => {
    expect(intervalMeans([0, SAMPLE, 3 * SAMPLE], [1, 2, 6])).toEqual([1, 4]);
  });
});

describe('the fit', () => {
  test('recovers a C¹ spline from its means', () => {
    forAll(knotsOf(4), many, (knots, numbers) => {
      const curve = spline(knots, numbers);
      const fitted = fitSpline(knots, sampled(knots, curve));
      for (const [i, value] of curve.flat().entries()) expect(fitted.flat()[i]).toBeCloseTo(value, 3);
    });
  });

  test('leaves a residual at right angles to every other spline, so it is the least-squares one', () => {
    forAll(knotsOf(4), many, many, (knots, samples, numbers) => {
      const other = sampled(knots, spline(knots, numbers));
      const product = total(
        sampled(knots, fitSpline(knots, samples)).map((value, i) => (samples[i] - value) * other[i]),
      );
      expect(Math.abs(product)).toBeLessThan(1e-2);
    });
  });

  test('is C¹ on any knots and begins at a given value and slope', () => {
    forAll(knotsOf(1), many, mw, mw, (knots, samples, value, slope) => {
      const curve = fitSpline(knots, samples, { start: { value, slope: slope / SAMPLE } });
      const slopes = curve.map((piece, i) => derivative(piece, (knots[i + 1] - knots[i]) / SAMPLE));
      expect([curve[0][0], slopes[0][0]]).toEqual([value, expect.closeTo(slope, 8)]);
      for (let i = 1; i < curve.length; i++) {
        expect([curve[i][0], slopes[i][0]]).toEqual([curve[i - 1][3], expect.closeTo(slopes[i - 1][2], 6)]);
      }
    });
  });

  test.each([1, 2])('stays near noisy samples on intervals of %i samples', (length) => {
    const knots = timesBetween(0, 97 * SAMPLE, length * SAMPLE);
    const samples = Array.from({ length: 96 }, (_, i) => 100 + 5 * Math.sin(i * i));
    const seam = { knots, inherited: { value: 110, slope: 0 }, next: SAMPLE, perfect: false };
    for (const curve of [fitSpline(knots, samples), fitFromSeam(knots, samples, 'leastSquares', seam)]) {
      expect(Math.max(...curve.flat().map((value) => Math.abs(value - 100)))).toBeLessThan(60);
    }
  });

  test('by least absolute error ignores a spike that pulls the least-squares one', () => {
    const [knots, samples] = [[0, 12 * SAMPLE, 24 * SAMPLE], new Array(24).fill(100).with(7, 200)];
    const means = (norm) => sampled(knots, fitSpline(knots, samples, { norm }));
    expect(means('leastSquares')[7]).toBeGreaterThan(110);
    expect(means('leastAbsolute')).toEqual(samples.map(() => expect.closeTo(100, 1)));
  });

  test('by least absolute error has less of it than the least-squares one', () => {
    forAll(knotsOf(6), many, (knots, samples) => {
      const error = (norm) =>
        total(
          sampled(knots, fitSpline(knots, samples, { norm })).map((mean, i) => Math.abs(samples[i] - mean)),
        );
      expect(error('leastAbsolute')).toBeLessThanOrEqual(1.001 * error('leastSquares') + 1e-6);
    });
  });

  test('of one sample is flat', () => {
    expect(fitSpline([0, SAMPLE], [7])[0]).toEqual([7, 7, 7, 7].map((value) => expect.closeTo(value, 4)));
  });
});
