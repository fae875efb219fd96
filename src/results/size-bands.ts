// Sizes in MW, counted in narrow bands, so that a run of any length takes little room.
import { rounded, total } from '../support/numbers.js';

export const COVERED_SHARE = 0.99;
const BAND_RATIO = 1.01;
const LEAST_MW = 0.05;

/** By band: how many fell in it, and the largest of them. It is part of the checkpoint's format. */
export type Bands = Record<number, [count: number, mostMw: number]>;

export function countSize(bands: Bands, mw: number, times = 1): void {
  const size = rounded(Math.abs(mw), 3);
  const band = Math.max(0, Math.ceil(Math.log(size / LEAST_MW) / Math.log(BAND_RATIO)));
  const [count, mostMw] = bands[band] ?? [0, 0];
  bands[band] = [count + times, Math.max(mostMw, size)];
}

/** The size that `COVERED_SHARE` of them stay within. */
export function coveringMw(bands: Bands): number {
  const sorted = Object.values(bands).sort((a, b) => a[1] - b[1]);
  let left = Math.ceil(COVERED_SHARE * total(sorted.map(([count]) => count)) - 1e-9);
  for (const [count, mostMw] of sorted) {
    left -= count;
    if (left <= 0) return mostMw;
  }
  return 0;
}
