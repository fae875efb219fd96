import { type History, knowsAnything } from '../inputs/history.js';
import type { Scenario } from '../scenario/scenario.js';
import { HOUR, SAMPLE } from '../support/time.js';
import type { Block } from './given.js';
import { forecastInflow } from './inflow.js';
import { Learner } from './learned.js';
import { unchangingZone } from './wall-clock.js';

/** The `count` samples from `now` on of the series at that position in `scenario.series`. */
export type Forecaster = (
  series: number,
  history: History,
  now: number,
  count: number,
  given?: readonly Block[],
) => number[];

type Setting = Pick<Scenario, 'series' | 'timezone'>;

/** Over this time, the learned forecast lets go of its difference from the operator's last value. */
const HANDOVER = (3 * HOUR) / SAMPLE;
const NEW_YEAR = Date.UTC(2024, 0, 1);

/**
 * For `learned` and `given`. It sees nothing but the history and the operator's forecast that it is handed. Where
 * that does not reach, the learned forecast takes over without a jump.
 */
export function causalForecaster({ series: specs, timezone }: Setting): Forecaster {
  // Wind and sun take no notice when the clocks change. Any one of the zone's offsets serves for them.
  const learners = specs.map(
    ({ kind }) => new Learner(kind === 'renewable' ? unchangingZone(timezone, NEW_YEAR) : timezone),
  );
  return (series, history, now, count, given = []) => {
    // Wind and sun are forecast as load is: a daily shape, and a recent error that fades.
    const isLoad = specs[series].kind !== 'inflow';
    const own = (past: History): number[] =>
      isLoad ? learners[series].learned(past, now, count) : forecastInflow(past, count);
    if (!given.some(({ to }) => to > now)) return own(history);
    const ahead = learners[series].corrected(history, now, count, given, isLoad);
    const rest = ahead.some(Number.isNaN) ? own(knowsAnything(history) ? history : [ahead[0]]) : [];
    let [lastGiven, offset] = [0, 0];
    return ahead.map((value, i) => {
      if (!Number.isNaN(value)) [lastGiven, offset] = [i, value - rest[i]];
      const joined = Number.isNaN(value) ? rest[i] + offset * Math.exp((lastGiven - i) / HANDOVER) : value;
      return isLoad || !Number.isNaN(value) ? joined : Math.max(Math.min(0, rest[i]), joined);
    });
  };
}

/** Reads the future from the data, and lets the learned forecast continue where the data ends. */
export function perfectForecaster(
  setting: Setting,
  data: readonly ReadonlyMap<number, number>[],
): Forecaster {
  const learned = causalForecaster(setting);
  const tails = new Map<number, { readonly from: number; readonly values: number[] }>();
  return (series, history, now, count) => {
    const known: number[] = [];
    while (known.length < count) {
      const value = data[series].get(now + known.length * SAMPLE);
      if (value === undefined) break;
      known.push(value);
    }
    const [from, wanted] = [now + known.length * SAMPLE, count - known.length];
    if (wanted === 0) return known;
    // All steps continue the same data, so one continuation serves them.
    let tail = tails.get(series);
    if (tail?.from !== from || tail.values.length < wanted) {
      tail = { from, values: learned(series, [...history, ...known], from, 2 * count) };
      tails.set(series, tail);
    }
    return [...known, ...tail.values.slice(0, wanted)];
  };
}
