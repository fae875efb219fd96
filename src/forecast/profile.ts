// What is usual at each time of day and week, from the days before it.
import { IANAZone } from 'luxon';
import { type History, PER_DAY } from '../inputs/history.js';
import { DAY, floorTo, HOUR, MINUTE, SAMPLE } from '../support/time.js';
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

const offsets = new Map<string, number>();

function offsetAt(zone: string, time: number): number {
  const key = `${zone} ${time}`;
  if (offsets.size > 10_000) offsets.clear();
  if (!offsets.has(key)) offsets.set(key, IANAZone.create(zone).offset(time) * MINUTE);
  return offsets.get(key) as number;
}

/** Each sample's time on the local clock, counted in samples. People keep to that clock when it changes. */
function wallClock(zone: string, first: number, count: number): Int32Array {
  const wall = new Int32Array(count);
  for (let i = 0; i < count; ) {
    const day = floorTo(first + i * SAMPLE, DAY);
    const [opens, closes] = [offsetAt(zone, day), offsetAt(zone, day + DAY)];
    for (let time = first + i * SAMPLE; i < count && time < day + DAY; i++, time += SAMPLE)
      wall[i] = Math.round(
        (time + (opens === closes ? opens : offsetAt(zone, floorTo(time, HOUR / 2)))) / SAMPLE,
      );
  }
  return wall;
}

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
  let [first, last] = [-1, -1];
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    if (first < 0) first = i;
    else if (i > last + 1) fillHole(values, last, i, first);
    last = i;
  }
  return [first, last];
}

/** A local parabola, which leaves ramps and peaks as they are. The values are mirrored through their two ends. */
function smoothed(values: Float64Array, first: number, last: number): Float64Array {
  const reach = Math.min(SMOOTHING, (last - first) >> 1);
  const taps = Array.from({ length: reach + 1 }, (_, k) => 3 * reach * (reach + 1) - 1 - 5 * k * k);
  const sum = taps.reduce((all, tap, k) => all + (k === 0 ? tap : 2 * tap), 0);
  const at = (i: number): number =>
    i < first
      ? 2 * values[first] - values[2 * first - i]
      : i > last
        ? 2 * values[last] - values[2 * last - i]
        : values[i];
  const result = new Float64Array(values.length);
  for (let i = first; i <= last; i++) {
    let total = taps[0] * values[i];
    for (let k = 1; k <= reach; k++) total += taps[k] * (at(i - k) + at(i + k));
    result[i] = total / sum;
  }
  return result;
}

/** The profile from the sample `from` of a history that ends at `now`, to `ahead` samples after that. */
export function profileOf(history: History, now: number, zone: string, from: number, ahead: number): Profile {
  const count = history.length + ahead;
  const wall = wallClock(zone, now - history.length * SAMPLE, count);
  const origin = wall[0] - PER_DAY;
  const raw = new Float64Array(history.length + 2 * PER_DAY).fill(Number.NaN);
  for (let i = 0; i < history.length; i++) raw[wall[i] - origin] = history[i] ?? Number.NaN;
  const [first, last] = bridge(raw);

  const [usual, detail, other] = [0, 1, 2].map(() => new Float64Array(count).fill(Number.NaN));
  if (first < 0) return { usual, detail, other };
  const smooth = smoothed(raw, first, last);
  const across = acrossWeekend(smooth, origin, first, last);
  let [day, today, before] = [Number.NaN, [] as number[], [] as number[]];
  for (let i = Math.max(0, from); i < count; i++) {
    if (Math.floor(wall[i] / PER_DAY) !== day) {
      day = Math.floor(wall[i] / PER_DAY);
      [today, before] = [day, day - 1].map((each) =>
        Array.from({ length: 3 * DAYS }, (_, back) => likeness(each, back, across)),
      );
    }
    const dawn = Math.min(1, (wall[i] - day * PER_DAY) / DAWN);
    const nearest = Math.max(1, Math.ceil((wall[i] - origin - last) / PER_DAY));
    let [weights, smoothSum, rawSum, latest] = [0, 0, 0, Number.NaN];
    for (let back = nearest; back < nearest + DAYS; back++) {
      const k = wall[i] - origin - back * PER_DAY;
      if (k < first) break;
      const b = back < today.length ? back : today.length - 7 + (back % 7);
      const weight = (dawn * today[b] + (1 - dawn) * before[b]) * Math.min(1, (k - first + 1) / FADE_IN);
      weights += weight;
      smoothSum += weight * smooth[k];
      rawSum += weight * raw[k];
      if (back === nearest) latest = smooth[k];
    }
    usual[i] = smoothSum / weights;
    detail[i] = (rawSum - smoothSum) / weights;
    other[i] = latest - usual[i];
  }
  return { usual, detail, other };
}

/** For a history too short to have a daily shape: its first value throughout. */
export function flatProfile(history: History, ahead: number): Profile {
  const level = history.find((value) => value !== null) ?? 0;
  const [usual, none] = [level, 0].map((value) => new Float64Array(history.length + ahead).fill(value));
  return { usual, detail: none, other: none, flat: true };
}
