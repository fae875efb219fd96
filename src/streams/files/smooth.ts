// Turns a staircase of hourly or quarter-hourly means into a smooth load with the same means.
import { integral, type Piece, valueAt } from '../../curves/bernstein.js';
import { SAMPLE, timesBetween } from '../../support/time.js';
import type { Gap } from './gaps.js';

/** Periods of one length that follow one another, each with its mean. */
type Stretch = (Gap & { readonly mean: number })[];

/** A period counts if it is whole samples, none of which another file has replaced. */
function stretchesOf(values: ReadonlyMap<number, number>, periods: readonly Gap[]): Stretch[] {
  const stretches: Stretch[] = [];
  for (const { from, to } of periods.toSorted((a, b) => a.from - b.from)) {
    const [mean, last] = [values.get(from), stretches.at(-1)?.at(-1)];
    if (mean === undefined || to % SAMPLE !== 0 || (last && from < last.to)) continue;
    if (timesBetween(from, to).some((time) => values.get(time) !== mean)) continue;
    if (last?.to !== from || last.to - last.from !== to - from) stretches.push([]);
    stretches[stretches.length - 1].push({ from, to, mean });
  }
  return stretches;
}

/** The value, and the slope per period, where the period `i` begins: those of the cubic with the four means around it. */
function edgeAt(means: readonly number[], i: number): [value: number, slope: number] {
  if (i >= 2 && i + 1 < means.length) {
    const [a, b, c, d] = means.slice(i - 2, i + 2);
    return [(7 * (b + c) - (a + d)) / 12, (15 * (c - b) - (d - a)) / 12];
  }
  // Near an end of the stretch, the line through the two nearest means serves.
  const first = Math.max(0, Math.min(i - 1, means.length - 2));
  const slope = (means[first + 1] ?? means[first]) - means[first];
  return [means[first] + (i - first - 0.5) * slope, slope];
}

/** The quartic with the period's mean that meets its neighbours in value and slope. Among means that are not negative, neither is it. */
function pieceOf(means: readonly number[], i: number): Piece {
  const [[left, rise], [right, fall], mean] = [edgeAt(means, i), edgeAt(means, i + 1), means[i]];
  const outer = [left, left + rise / 4, right - fall / 4, right];
  const piece = outer.toSpliced(2, 0, 5 * mean - outer.reduce((sum, value) => sum + value));
  const isOneSided = means.slice(Math.max(0, i - 1), i + 2).every((own) => own >= 0);
  const lowest = Math.min(...piece);
  return isOneSided && lowest < 0
    ? piece.map((value) => mean + ((value - mean) * mean) / (mean - lowest))
    : piece;
}

/** Changes `values` in place. A sample rests on the two periods before its own and the two after, and on no others. */
export function smooth(values: Map<number, number>, periods: readonly Gap[]): void {
  for (const stretch of stretchesOf(values, periods)) {
    const means = stretch.map(({ mean }) => mean);
    for (const [i, { from, to }] of stretch.entries()) {
      const count = (to - from) / SAMPLE;
      const sums = integral(pieceOf(means, i), count);
      for (let n = 0; n < count; n++)
        values.set(from + n * SAMPLE, valueAt(sums, (n + 1) / count) - valueAt(sums, n / count));
    }
  }
}
