// The course of load, wind and sun inside a sample, of which only means are known.
import { mean } from '../../support/numbers.js';
import { SAMPLE, SECOND } from '../../support/time.js';

export const SECONDS = SAMPLE / SECOND;

/** A sample's means over equal parts of it, or null where it is unknown. */
export type Parts = readonly number[] | null;

/** One mean, and its length in samples. */
interface Cell {
  readonly value: number;
  readonly width: number;
}

function cellsOf(parts: Parts): Cell[] {
  return (parts ?? []).map((value, _, { length }) => ({ value, width: 1 / length }));
}

function slopeBetween(left: Cell, right: Cell): number {
  return (2 * (right.value - left.value)) / (left.width + right.width);
}

/** Where a neighbour is unknown, the known cells say how steep it is, by the gentler of their last two slopes. */
function openSlope(cells: readonly Cell[], i: number): number {
  const slopes = (i === 0 ? [0] : [i - 1, i - 2]).flatMap((n) =>
    cells[n] && cells[n + 1] ? slopeBetween(cells[n], cells[n + 1]) : [],
  );
  const [near = 0, far = near] = slopes;
  return near * far > 0 ? Math.sign(near) * Math.min(Math.abs(near), Math.abs(far)) : 0;
}

/**
 * A parabola with the cell's mean, as its values at both ends. It never overshoots a neighbour, so a ramp stays straight and a
 * jump stays a jump.
 */
function endsOf(cells: readonly Cell[], i: number): [number, number] {
  const { value, width } = cells[i];
  const [fall, rise] = [i - 1, i].map(
    (n) =>
      (width / 2) * (cells[n] && cells[n + 1] ? slopeBetween(cells[n], cells[n + 1]) : openSlope(cells, i)),
  );
  if (fall * rise <= 0) return [value, value];
  const atMostTwice = (own: number, other: number): number =>
    Math.abs(own) > Math.abs(2 * other) ? 2 * other : own;
  return [value - atMostTwice(fall, rise), value + atMostTwice(rise, fall)];
}

/** For each second of the sample `own`: how far the series is from that sample's mean. `before` is the two samples before it. */
export function courseOf(before: readonly Parts[], own: readonly number[], after: Parts): number[] {
  const earlier = before.slice(before.lastIndexOf(null) + 1).flatMap(cellsOf);
  const cells = [...earlier, ...cellsOf(own), ...cellsOf(after)];
  const ends = own.map((_, n) => endsOf(cells, earlier.length + n));
  const values = Array.from({ length: SECONDS }, (_, second) => {
    const place = ((second + 0.5) / SECONDS) * own.length;
    const [n, t] = [Math.floor(place), place % 1];
    const [left, right] = ends[n];
    return left + t * (right - left) + 6 * t * (1 - t) * (own[n] - (left + right) / 2);
  });
  return aroundMean(values);
}

export function aroundMean(values: readonly number[]): number[] {
  const level = mean(values);
  return values.map((value) => value - level);
}
