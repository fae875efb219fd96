// Curves and rows as a value for each five minutes.
import { subdivide } from '../curves/bernstein.js';
import type { Curve } from '../curves/spline.js';
import { mean } from '../numbers.js';
import type { Plan } from '../plan/plan.js';
import { SAMPLE } from '../time.js';
import type { Chart } from './chart-data.js';

export interface Grid extends Pick<Chart, 'from' | 'step'> {
  readonly count: number;
}

/** Null where there is none. */
export type Samples = (number | null)[];

export function gridOver(from: number, to: number): Grid {
  return { from, step: SAMPLE, count: (to - from) / SAMPLE };
}

export function endOf({ from, step, count }: Grid): number {
  return from + count * step;
}

export function eachSample({ from, step, count }: Grid, valueAt: (time: number) => number | null): Samples {
  return Array.from({ length: count }, (_, i) => valueAt(from + i * step));
}

/** The exact means of a curve, in one pass. Knots lie on the edges of samples. */
export function meansOf(grid: Grid, { knots }: Plan, curve: Curve): Samples {
  let i = 0;
  return eachSample(grid, (time) => {
    while (knots[i + 1] <= time) i++;
    if (time < knots[0] || i >= curve.length) return null;
    const length = knots[i + 1] - knots[i];
    if (length === grid.step) return mean(curve[i]);
    return mean(subdivide(curve[i], (time - knots[i]) / length, (time + grid.step - knots[i]) / length));
  });
}

/** A value from each row, at the row's time. */
export function samplesFrom<Row extends { readonly time: number }>(
  { from, step, count }: Grid,
  rows: readonly Row[],
  valueIn: (row: Row) => number | null,
  otherwise: number | null = null,
): Samples {
  const samples: Samples = new Array(count).fill(otherwise);
  for (const row of rows) samples[(row.time - from) / step] = valueIn(row);
  return samples;
}

export function mapSamples(samples: Samples, change: (value: number) => number): Samples {
  return samples.map((value) => (value === null ? null : change(value)));
}

/** Whether any would show as other than zero. */
export function anyIn(samples: Samples): boolean {
  return samples.some((value) => value !== null && Math.abs(value) >= 0.005);
}

/** For a chart of what a plan holds at its knots. */
export function atKnots({ knots }: Plan): Pick<Chart, 'from' | 'step' | 'instants' | 'times'> {
  const step = knots[1] - knots[0];
  const even = knots.every((knot, i) => knot === knots[0] + i * step);
  return { from: knots[0], step, instants: true, ...(!even && { times: knots }) };
}
