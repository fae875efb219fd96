import { type History, PER_DAY } from '../inputs/history.js';

/** `odd` may well be real, `wild` is half the usual level or more, and `absurd` is beyond anything that the system could see. */
export type Doubt = 'odd' | 'wild' | 'absurd';

/** Fewer changes than this say too little about what is usual. */
const ENOUGH = 12;

/**
 * Whether a load leaps from the last day's by more than six times a large change, and by over 8%. On NYISO's and
 * CAISO's load that catches the known faults, and leaves the noise and the evening ramp alone.
 */
export function doubtLoad(history: History, value: number, capacityMw: () => number): Doubt | undefined {
  let count = 0;
  let sum = 0;
  let most = 0;
  let last = 0;
  for (let i = Math.max(0, history.length - PER_DAY); i < history.length; i++) {
    const sample = history[i];
    if (sample === null) continue;
    count++;
    sum += Math.abs(sample);
    most = Math.max(most, Math.abs(sample));
    last = sample;
  }
  if (count === 0) return undefined;
  if (Math.abs(value) > 3 * most && Math.abs(value) > 2 * capacityMw()) return 'absurd';
  const level = sum / count;
  const leap = Math.abs(value - last);
  if (leap <= Math.max(0.08 * level, 1e-6)) return undefined;

  const day = history.slice(-PER_DAY);
  const changes: number[] = [];
  for (let i = 1; i < day.length; i++) {
    const before = day[i - 1];
    const sample = day[i];
    if (before !== null && sample !== null) changes.push(Math.abs(sample - before));
  }
  if (changes.length < ENOUGH) return undefined;
  // A coarse series stands still between its own stamps.
  const moves = Float64Array.from(changes.filter(Boolean)).sort();
  const large = moves.length < ENOUGH / 2 ? 0 : moves[Math.floor(0.9 * moves.length)];
  const age = day.length - day.findLastIndex((sample) => sample !== null);
  // A ramp that is under way may go on.
  const ramp = 2 * Math.min(...changes.slice(-2)) * age;
  if (leap <= Math.max(6 * large * Math.sqrt(age), ramp)) return undefined;
  return leap > level / 2 ? 'wild' : 'odd';
}

/** Rivers do rise fast, so only ten times both the last day's highest flow and the turbines' is doubted. */
export function doubtInflow(history: History, value: number, turbineM3s: number): Doubt | undefined {
  if (Math.abs(value) <= 10 * Math.max(turbineM3s, 1)) return undefined;
  const known = history.slice(-PER_DAY).filter((sample) => sample !== null);
  return known.length > 0 && Math.abs(value) > 10 * Math.max(...known.map(Math.abs)) ? 'absurd' : undefined;
}
