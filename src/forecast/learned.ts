import { mean } from '../numbers.js';
import { DAY, HOUR, MINUTE, SAMPLE } from '../time.js';

/** 5-minute samples up to now, oldest first, with null where none was measured. */
export type History = readonly (number | null)[];

const PER_DAY = DAY / SAMPLE;
const DAYS = 6;
/** The stretch over which the level of today's error is measured. */
export const RECENT = (2 * HOUR) / SAMPLE;
/** How far back a forecaster looks. */
export const HISTORY = (DAYS + 1) * DAY;

/** Weather moves the level for hours; the rest of the latest error is gone much sooner. */
const LEVEL_DECAY = (10 * HOUR) / SAMPLE;
const SWING_DECAY = (60 * MINUTE) / SAMPLE;

/** From the first measurement to the last, with each hole taken from the day or else the sample before. */
function withoutHoles(history: History): number[] {
  const first = history.findIndex((value) => value !== null);
  const last = history.findLastIndex((value) => value !== null);
  if (first < 0) throw new RangeError('a forecast needs at least one sample');
  const past: number[] = [];
  for (let i = first; i <= last; i++)
    past.push(history[i] ?? past[past.length - PER_DAY] ?? past[past.length - 1]);
  return past;
}

/** What is left of the latest errors, oldest first, in the sample `ahead` after the next. */
export function fading(errors: readonly number[]): (ahead: number) => number {
  const level = mean(errors);
  const swing = errors[errors.length - 1] - level;
  return (ahead) =>
    level * Math.exp(-(ahead + 1) / LEVEL_DECAY) + swing * Math.exp(-(ahead + 1) / SWING_DECAY);
}

/** The last measured value, held. It serves for inflow, which has no daily rhythm to speak of. */
export function persistence(history: History, count: number): number[] {
  return new Array(count).fill(withoutHoles(history).at(-1));
}

/**
 * The next `count` samples of load: the mean of up to six past days at that time of day, plus today's
 * departure from it, fading. With less than a day and two hours of history it is `persistence`.
 */
export function learnedLoad(history: History, count: number): number[] {
  const past = withoutHoles(history);
  const days = Math.min(DAYS, Math.floor((past.length - RECENT) / PER_DAY));
  if (days < 1) return persistence(history, count);

  /** `ahead` counts from the sample after the last measured one. */
  function usual(ahead: number): number {
    let sum = 0;
    for (let day = 1; day <= days; day++) sum += past[past.length + (ahead % PER_DAY) - day * PER_DAY];
    return sum / days;
  }
  const errors = past.slice(-RECENT).map((value, i) => value - usual(i - RECENT));
  const departure = fading(errors);
  const silent = history.length - 1 - history.findLastIndex((value) => value !== null);
  return Array.from({ length: count }, (_, i) => usual(silent + i) + departure(silent + i));
}
