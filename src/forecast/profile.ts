// What is usual at each time of day and week, from the days before it.
import { type History, PER_DAY } from '../inputs/history.js';
import { SAMPLE } from '../support/time.js';
import { wallClock } from './wall-clock.js';
import { acrossWeekend, likeness } from './weekdays.js';

/** One value for each sample of the history and of the time after it. NaN where no earlier day tells. */
export interface Profile {
  /** A weighted mean of earlier days, without their noise. */
  readonly usual: Float64Array;
  /** What that smoothing took out, some of which may repeat. */
  readonly detail: Float64Array;
  /** How another guess, such as the latest day alone, differs from `usual`. */
  readonly other: Float64Array;
  /** It is one level, and knows no shape. */
  readonly flat?: boolean;
}

const DAYS = 14;
/** Noise is smoothed over this many samples to each side. */
const SMOOTHING = 14;
/** Where the data begins, a day's weight rises over this many samples, so that the mean does not jump. */
const FADE_IN = 24;
/** One kind of day gives way to the next over this many samples after midnight. */
const DAWN = 48;

/** Fills one hole between two values. One that a line would flatten takes the shape of the day before. */
function fillHole(values: Float64Array, left: number, right: number, first: number): void {
  const shaped = right - left > FADE_IN && left - PER_DAY >= first;
  const base = (k: number): number => (shaped ? values[k - PER_DAY] : 0);
  for (let k = left + 1; k < right; k++) values[k] = base(k);
  const [opens, closes] = [values[left] - base(left), values[right] - base(right)];
  for (let k = left + 1; k < right; k++)
    values[k] += opens + ((closes - opens) * (k - left)) / (right - left);
}

/** Fills the holes, and returns where the values begin and end. */
function bridge(values: Float64Array): [number, number] {
  let first = -1;
  let last = -1;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    if (first < 0) first = i;
    else if (i > last + 1) fillHole(values, last, i, first);
    last = i;
  }
  return [first, last];
}

/** The sum around position `i`, weighted by taps that are the same to both sides. */
function convolved(values: Float64Array, taps: Float64Array, i: number): number {
  let total = taps[0] * values[i];
  for (let k = 1; k < taps.length; k++) total += taps[k] * (values[i - k] + values[i + k]);
  return total;
}

/** A local parabola, which leaves ramps and peaks as they are. The values are mirrored through their two ends. */
function smoothed(values: Float64Array, first: number, last: number): Float64Array {
  const reach = Math.min(SMOOTHING, (last - first) >> 1);
  const taps = new Float64Array(reach + 1).map((_, k) => 3 * reach * (reach + 1) - 1 - 5 * k * k);
  const sum = taps.reduce((all, tap, k) => all + (k === 0 ? tap : 2 * tap), 0);
  const padded = new Float64Array(values.length + 2 * reach);
  padded.set(values, reach);
  for (let k = 1; k <= reach; k++) {
    padded[reach + first - k] = 2 * values[first] - values[first + k];
    padded[reach + last + k] = 2 * values[last] - values[last - k];
  }
  const result = new Float64Array(values.length);
  for (let i = first; i <= last; i++) result[i] = convolved(padded, taps, reach + i) / sum;
  return result;
}

/** The history in order of the local clock, with `wall` giving each sample's time and a day of room at both ends. */
function onWallClock(history: History, wall: Int32Array, origin: number): Float64Array {
  const raw = new Float64Array(history.length + 2 * PER_DAY).fill(Number.NaN);
  for (let i = 0; i < history.length; i++) raw[wall[i] - origin] = history[i] ?? Number.NaN;
  return raw;
}

/** How much each earlier day counts for this one, by the days between them. */
function likenesses(day: number, across: number): Float64Array {
  return new Float64Array(3 * DAYS).map((_, back) => likeness(day, back, across));
}

/** A history on the local clock. Position 0 is the local sample `origin`, and values are known from `first` to `last`. */
interface Days {
  readonly raw: Float64Array;
  readonly smooth: Float64Array;
  readonly origin: number;
  readonly first: number;
  readonly last: number;
}

/** Sets sample `i` of the profile, at the local sample `time`. The weights are those of its day and of the day before. */
function weighDays(
  { usual, detail, other }: Profile,
  i: number,
  time: number,
  { raw, smooth, origin, first, last }: Days,
  today: Float64Array,
  before: Float64Array,
): void {
  const dawn = Math.min(1, (time - Math.floor(time / PER_DAY) * PER_DAY) / DAWN);
  const nearest = Math.max(1, Math.ceil((time - origin - last) / PER_DAY));
  let weights = 0;
  let smoothSum = 0;
  let rawSum = 0;
  let latest = Number.NaN;
  for (
    let back = nearest, k = time - origin - back * PER_DAY;
    back < nearest + DAYS && k >= first;
    back++, k -= PER_DAY
  ) {
    const b = back < today.length ? back : today.length - 7 + (back % 7);
    let weight = dawn * today[b] + (1 - dawn) * before[b];
    if (k - first + 1 < FADE_IN) weight *= (k - first + 1) / FADE_IN;
    weights += weight;
    smoothSum += weight * smooth[k];
    rawSum += weight * raw[k];
    if (back === nearest) latest = smooth[k];
  }
  usual[i] = smoothSum / weights;
  detail[i] = (rawSum - smoothSum) / weights;
  other[i] = latest - usual[i];
}

/** The profile from the sample `from` of a history that ends at `now`, to `ahead` samples after that. */
export function profileOf(history: History, now: number, zone: string, from: number, ahead: number): Profile {
  const count = history.length + ahead;
  const wall = wallClock(zone, now - history.length * SAMPLE, count);
  const origin = wall[0] - PER_DAY;
  const raw = onWallClock(history, wall, origin);
  const [first, last] = bridge(raw);

  const [usual, detail, other] = [0, 1, 2].map(() => new Float64Array(count).fill(Number.NaN));
  const profile = { usual, detail, other };
  if (first < 0) return profile;
  const days = { raw, smooth: smoothed(raw, first, last), origin, first, last };
  const across = acrossWeekend(days.smooth, origin, first, last);
  for (let i = Math.max(0, from); i < count; ) {
    const day = Math.floor(wall[i] / PER_DAY);
    const [today, before] = [likenesses(day, across), likenesses(day - 1, across)];
    for (; i < count && Math.floor(wall[i] / PER_DAY) === day; i++)
      weighDays(profile, i, wall[i], days, today, before);
  }
  return profile;
}

/** For a history too short to have a daily shape: its first value throughout. */
export function flatProfile(history: History, ahead: number): Profile {
  const level = history.find((value) => value !== null) ?? 0;
  const [usual, none] = [level, 0].map((value) => new Float64Array(history.length + ahead).fill(value));
  return { usual, detail: none, other: none, flat: true };
}
