import { floorTo, SAMPLE, SECOND } from '../../support/time.js';
import type { Reading } from './readings.js';

export interface Resampled {
  /** By the start of each 5-minute sample. */
  readonly values: Map<number, number>;

  /** Samples that only stamps off the grid supplied. */
  readonly offGrid: number;
  /** Samples to which files give different values. */
  readonly overlaps: number;
}

/** The mean over each sample that the readings touch, weighted by time. */
function sampleMeans(readings: readonly Reading[]): Map<number, number> {
  const sums = new Map<number, { sum: number; weights: number }>();
  for (const { from, to, value } of readings) {
    for (let time = floorTo(from, SAMPLE); time < Math.max(to, from + 1); time += SAMPLE) {
      const weight = from === to ? 1 : (Math.min(to, time + SAMPLE) - Math.max(from, time)) / SAMPLE;
      const own = sums.get(time) ?? { sum: 0, weights: 0 };
      own.sum += weight * value;
      own.weights += weight;
      sums.set(time, own);
    }
  }
  const means = new Map<number, number>();
  for (const [time, { sum, weights }] of sums) means.set(time, sum / weights);
  return means;
}

/** Turns the readings of several files into 5-minute samples. Where files overlap, the later one counts. */
export function resample(files: readonly (readonly Reading[])[]): Resampled {
  const values = new Map<number, number>();
  let overlaps = 0;
  for (const readings of files) {
    for (const [time, value] of sampleMeans(readings.filter(({ from, to, spare }) => to > from && !spare))) {
      if ((values.get(time) ?? value) !== value) overlaps++;
      values.set(time, value);
    }
  }
  function addWhereMissing(readings: readonly Reading[]): number {
    const added = [...sampleMeans(readings)].filter(([time]) => !values.has(time));
    for (const [time, value] of added) values.set(time, value);
    return added.length;
  }
  const all = files.flat();
  addWhereMissing(all.filter(({ spare }) => spare));
  const offGrid = addWhereMissing(all.filter(({ from, to }) => from === to));
  return { values, offGrid, overlaps };
}

/** By their start, the samples that finer readings fill in equal parts of whole seconds. Where files overlap, the later one counts. */
export function partsOf(files: readonly (readonly Reading[])[]): Map<number, number[]> {
  const all = new Map<number, number[]>();
  for (const readings of files) {
    const fine = readings.filter(({ from, to, spare }) => to > from && to - from < SAMPLE && !spare);
    const bySample = new Map<number, Reading[]>();
    for (const reading of fine.sort((a, b) => a.from - b.from)) {
      const time = floorTo(reading.from, SAMPLE);
      bySample.set(time, [...(bySample.get(time) ?? []), reading]);
    }
    for (const [time, own] of bySample) {
      const length = SAMPLE / own.length;
      const even = own.every(({ from, to }, i) => from === time + i * length && to === from + length);
      if (even && length % SECOND === 0)
        all.set(
          time,
          own.map(({ value }) => value),
        );
    }
  }
  return all;
}
