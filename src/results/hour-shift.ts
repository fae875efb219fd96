// Imbalance and frequency by the local clock, which shows what happens at each change of step.
import { Info } from 'luxon';
import { DAY, HOUR, MINUTE } from '../support/time.js';
import type { Imbalance } from './imbalance.js';

export interface ClockPlace {
  readonly hour: number;
  readonly minute: number;
}

export function clockPlace(time: number, timezone: string): ClockPlace {
  const local = time + Info.normalizeZone(timezone).offset(time) * MINUTE;
  const sinceMidnight = ((local % DAY) + DAY) % DAY;
  return { hour: Math.floor(sinceMidnight / HOUR), minute: Math.floor((sinceMidnight % HOUR) / MINUTE) };
}

/** The size of what netting left of one schedule's imbalance in one sample, summed over the areas. */
export interface SampleSize {
  readonly time: number;
  readonly schedule: string;
  readonly mw: number;
}

export function sampleSizes(rows: readonly Imbalance[]): SampleSize[] {
  const sizes = new Map<string, SampleSize>();
  for (const { time, schedule, mw, nettedMw = mw } of rows.filter(({ counted }) => counted)) {
    const key = `${time} ${schedule}`;
    sizes.set(key, { time, schedule, mw: (sizes.get(key)?.mw ?? 0) + Math.abs(nettedMw) });
  }
  return [...sizes.values()];
}
