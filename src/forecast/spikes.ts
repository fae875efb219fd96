import { mean } from '../numbers.js';
import { DAY, SAMPLE } from '../time.js';
import type { History } from './learned.js';

/** `odd` may well be real, `wild` is half the usual level or more, and `absurd` is beyond anything that the system could see. */
export type Doubt = 'odd' | 'wild' | 'absurd';

/** Fewer changes than this say too little about what is usual. */
const ENOUGH = 12;

function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/**
 * Whether a load leaps from the last day's by more than six times a large change, and by over 8%. On NYISO's and
 * CAISO's load that catches the known faults, and leaves the noise and the evening ramp alone.
 */
export function doubtLoad(history: History, value: number, capacityMw: number): Doubt | undefined {
  const day = history.slice(-DAY / SAMPLE);
  const known = day.filter((sample) => sample !== null);
  if (known.length === 0) return undefined;
  if (Math.abs(value) > Math.max(2 * capacityMw, 3 * largest(known))) return 'absurd';
  const changes = day.flatMap((sample, i) => {
    const before = day[i - 1] ?? null;
    return sample === null || before === null ? [] : [Math.abs(sample - before)];
  });
  if (changes.length < ENOUGH) return undefined;
  const large = changes.toSorted((a, b) => a - b)[Math.floor(0.9 * changes.length)];
  const age = day.length - day.findLastIndex((sample) => sample !== null);
  // A ramp that is under way may go on.
  const ramp = 2 * Math.min(...changes.slice(-2)) * age;
  const level = mean(known.map(Math.abs));
  const leap = Math.abs(value - known[known.length - 1]);
  if (leap <= Math.max(6 * large * Math.sqrt(age), ramp, 0.08 * level, 1e-6)) return undefined;
  return leap > level / 2 ? 'wild' : 'odd';
}

/** Rivers do rise fast, so only ten times both the week's highest flow and the turbines' is doubted. */
export function doubtInflow(history: History, value: number, turbineM3s: number): Doubt | undefined {
  const known = history.filter((sample) => sample !== null);
  return known.length > 0 && value > 10 * Math.max(largest(known), turbineM3s, 1) ? 'absurd' : undefined;
}
