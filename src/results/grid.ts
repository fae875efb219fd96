// What the lines carried and what the frequency did, under one schedule in the five minutes from `time`.
import { MINUTE } from '../support/time.js';
import type { Bands } from './size-bands.js';

export interface LineFlows {
  readonly time: number;
  readonly schedule: string;
  /** Per line: the flow with all imbalance and called reserve, and how far that is beyond its limit. */
  readonly mw: readonly number[];
  readonly overloadMw: readonly number[];
}

/** Deviations from the nominal frequency. */
export interface FrequencyMinute {
  readonly meanHz: number;
  readonly lowHz: number;
  readonly highHz: number;
  readonly secondsOutside: number;
}

export interface FrequencySample {
  readonly time: number;
  readonly schedule: string;
  /** The area by which the system names the synchronous area. */
  readonly area: string;
  readonly minutes: readonly FrequencyMinute[];
  /** Each second's size of containment, in MW. */
  readonly containment: Bands;
  /** Some load came only as the sample's mean. */
  readonly interpolated: boolean;
  /** An outage had cut some areas off. */
  readonly split: boolean;
}

export interface GridResults {
  /** Absent without lines. */
  readonly flows?: readonly LineFlows[];
  /** A frame has the frequency of the sample before it, since the load's course inside a sample rests on the next. */
  readonly frequency?: readonly FrequencySample[];
}

export type MinuteRow = FrequencyMinute &
  Pick<FrequencySample, 'time' | 'area' | 'schedule' | 'interpolated'>;

/** A row for each minute, in the order of time. */
export function minuteRows(samples: readonly FrequencySample[] = []): MinuteRow[] {
  return samples
    .flatMap(({ time, area, schedule, interpolated, minutes }) =>
      minutes.map((own, n) => ({ time: time + n * MINUTE, area, schedule, ...own, interpolated })),
    )
    .sort((a, b) => a.time - b.time);
}
