// A record of decades is few rows, but millions of samples. Only those near the run are made.
import { total } from '../../support/numbers.js';
import { SAMPLE } from '../../support/time.js';
import type { Gap } from './gaps.js';
import type { Reading } from './readings.js';

/** A year of samples. */
const MANY = 105_000;

export function samplesIn(files: readonly (readonly Reading[])[]): number {
  return total(files.map((readings) => total(readings.map(({ from, to }) => to - from)))) / SAMPLE;
}

/** From the last reading before the span to the first after it. It is open on a side where nothing is to be left out. */
export function keptAround(files: readonly (readonly Reading[])[], span: Gap): Gap {
  const count = total(files.map(({ length }) => length));
  // Readings that are samples already cost no more to keep than to read.
  if (samplesIn(files) < Math.max(MANY, 2 * count)) return { from: -Infinity, to: Infinity };
  let [from, to] = [-Infinity, Infinity];
  for (const reading of files.flat()) {
    if (reading.to <= span.from) from = Math.max(from, reading.from);
    if (reading.from >= span.to) to = Math.min(to, reading.to);
  }
  return { from, to };
}
