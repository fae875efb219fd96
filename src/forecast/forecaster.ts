import type { Scenario } from '../scenario/scenario.js';
import type { SeriesSpec } from '../scenario/series-schema.js';
import { SAMPLE } from '../time.js';
import { type Block, smoothSamples } from './given.js';
import { fading, type History, learnedLoad, persistence, RECENT } from './learned.js';

/** The `count` samples from `now` on of the series at that position in `scenario.series`. */
export type Forecaster = (
  series: number,
  history: History,
  now: number,
  count: number,
  given?: readonly Block[],
) => number[];

/** Sees nothing but the history it is handed. */
export function learnedForecaster(specs: readonly SeriesSpec[]): Forecaster {
  return (series, history, _now, count) =>
    (specs[series].kind === 'load' ? learnedLoad : persistence)(history, count);
}

/**
 * The operator's forecast as a smooth curve, moved by its recent error. Where it does not reach, the learned
 * forecast takes over without a jump.
 */
export function givenForecaster(specs: readonly SeriesSpec[]): Forecaster {
  const learned = learnedForecaster(specs);
  return (series, history, now, count, given = []) => {
    const curve = smoothSamples(given, now - RECENT * SAMPLE, RECENT + count);
    const errors = curve.slice(0, RECENT).map((value, i) => {
      const measured = history[history.length - RECENT + i] ?? null;
      return value === undefined || measured === null ? undefined : measured - value;
    });
    const known = errors.filter((error) => error !== undefined);
    const silent = RECENT - 1 - errors.findLastIndex((error) => error !== undefined);
    const correction = fading(known.length > 0 ? known : [0]);
    const ahead = curve.slice(RECENT);
    const past = history.some((value) => value !== null) ? history : [ahead[0] ?? 0];
    const own = ahead.includes(undefined) ? learned(series, past, now, count) : [];
    const least = specs[series].kind === 'inflow' ? 0 : -Infinity;
    let handover = { at: 0, offset: (_: number): number => 0 };
    return ahead.map((value, i) => {
      if (value === undefined) return Math.max(least, own[i] + handover.offset(i - handover.at));
      const corrected = value + correction(silent + i);
      handover = { at: i + 1, offset: fading([corrected - own[i]]) };
      return Math.max(least, corrected);
    });
  };
}

/** For `learned` and `given`, which see no future. */
export function causalForecaster({ forecast, series }: Pick<Scenario, 'forecast' | 'series'>): Forecaster {
  return (forecast === 'given' ? givenForecaster : learnedForecaster)(series);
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
