// People and markets keep to the local clock when it changes, so "a day ago" is not always 24 hours ago.
import { FixedOffsetZone, Info } from 'luxon';
import { PER_DAY } from '../inputs/history.js';
import { DAY, floorTo, HOUR, MINUTE, SAMPLE } from '../support/time.js';

const offsets = new Map<string, number>();

function offsetAt(zone: string, time: number): number {
  const key = `${zone} ${time}`;
  if (offsets.size > 10_000) offsets.clear();
  if (!offsets.has(key)) offsets.set(key, Info.normalizeZone(zone).offset(time) * MINUTE);
  return offsets.get(key) as number;
}

function countUp(values: Int32Array, from: number, to: number, first: number): void {
  for (let i = from; i < to; i++) values[i] = first + i - from;
}

/** Each sample's time on the local clock, counted in samples. */
export function wallClock(zone: string, first: number, count: number): Int32Array {
  const wall = new Int32Array(count);
  for (let i = 0; i < count; ) {
    const day = floorTo(first + i * SAMPLE, DAY);
    const [opens, closes] = [offsetAt(zone, day), offsetAt(zone, day + DAY)];
    const end = Math.min(count, Math.ceil((day + DAY - first) / SAMPLE));
    if (opens === closes) countUp(wall, i, end, Math.round((first + i * SAMPLE + opens) / SAMPLE));
    else
      for (let k = i, time = first + i * SAMPLE; k < end; k++, time += SAMPLE)
        wall[k] = Math.round((time + offsetAt(zone, floorTo(time, HOUR / 2))) / SAMPLE);
    i = end;
  }
  return wall;
}

/** The position in `wall` of the same local time on the day before. An hour that the clocks skipped gets the one after it. */
export function dayBefore(wall: Int32Array, i: number): number {
  const earlier = i - PER_DAY;
  return earlier < 0 ? earlier : earlier + (wall[i] - wall[earlier] - PER_DAY);
}

/** A zone with the offset that this one has at `time`, whose clock never changes. */
export function unchangingZone(zone: string, time: number): string {
  return FixedOffsetZone.instance(offsetAt(zone, time) / MINUTE).name;
}
