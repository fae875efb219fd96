// Curves and rows as a value for each five minutes.
import type { Piece } from '../../curves/bernstein.js';
import type { Curve } from '../../curves/spline.js';
import type { Plan } from '../../plan/plan.js';
import { SAMPLE } from '../../support/time.js';
import type { Chart } from './chart-data.js';

export interface Grid extends Pick<Chart, 'from' | 'step' | 'link'> {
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

/** A cubic's mean over a span is that of two points, this share of the span either side of its middle. */
const GAUSS_OFFSET = 0.5 / Math.sqrt(3);

/** Written out, since de Casteljau's algorithm would take most of a report's time. */
function cubicAt(piece: Piece, t: number): number {
  const s = 1 - t;
  return s * s * (s * piece[0] + 3 * t * piece[1]) + t * t * (3 * s * piece[2] + t * piece[3]);
}

/** The exact means of a curve, in one pass. Knots lie on the edges of samples. */
export function meansOf(grid: Grid, { knots }: Plan, curve: Curve): Samples {
  let i = 0;
  return eachSample(grid, (time) => {
    while (knots[i + 1] <= time) i++;
    if (time < knots[0] || i >= curve.length) return null;
    const length = knots[i + 1] - knots[i];
    const middle = (time + grid.step / 2 - knots[i]) / length;
    const aside = (GAUSS_OFFSET * grid.step) / length;
    return (cubicAt(curve[i], middle - aside) + cubicAt(curve[i], middle + aside)) / 2;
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
export function anyIn(samples: Readonly<Samples>): boolean {
  return samples.some((value) => value !== null && Math.abs(value) >= 0.005);
}

/** For a chart of what a plan holds at its knots. */
export function atKnots({ knots }: Plan): Pick<Chart, 'from' | 'step' | 'instants' | 'times'> {
  const step = knots[1] - knots[0];
  const even = knots.every((knot, i) => knot === knots[0] + i * step);
  return { from: knots[0], step, instants: true, ...(!even && { times: knots }) };
}
