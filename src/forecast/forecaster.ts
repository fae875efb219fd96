import type { SeriesSpec } from '../scenario/scenario.js';
import { SAMPLE } from '../time.js';
import { type History, learnedLoad, persistence } from './learned.js';

/** The `count` samples from `now` on of the series at that position in `scenario.series`. */
export type Forecaster = (series: number, history: History, now: number, count: number) => number[];

/** Sees nothing but the history it is handed. */
export function learnedForecaster(specs: readonly SeriesSpec[]): Forecaster {
  return (series, history, _now, count) =>
    (specs[series].kind === 'load' ? learnedLoad : persistence)(history, count);
}

/** Reads the future from the data, and lets the learned forecaster continue where the data ends. */
export function perfectForecaster(
  specs: readonly SeriesSpec[],
  data: readonly ReadonlyMap<number, number>[],
): Forecaster {
  const learned = learnedForecaster(specs);
  return (series, history, now, count) => {
    const known: number[] = [];
    while (known.length < count) {
      const value = data[series].get(now + known.length * SAMPLE);
      if (value === undefined) break;
      known.push(value);
    }
    if (known.length === count) return known;
    return [
      ...known,
      ...learned(series, [...history, ...known], now + known.length * SAMPLE, count - known.length),
    ];
  };
}
