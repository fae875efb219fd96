// Whether stamps begin or end their interval, told from where a day's rows begin and end.
import { DAY } from '../../../support/time.js';
import { commonest } from './commonest.js';
import type { Stamp } from './stamp.js';

/**
 * `start` if the rows open at midnight. `end` if they open a step after it and close on it, or run up to 24:00. `opensLate`
 * and `closesLate` are one half of that alone.
 */
export type EdgeShown = 'start' | 'end' | 'opensLate' | 'closesLate';

/** The stamps that the step is judged by. */
const SAMPLE = 2000;

/** `walls` are on the file's own clock. */
export function edgeShownBy(walls: readonly number[]): EdgeShown | undefined {
  let [first, last] = [Infinity, -Infinity];
  for (const wall of walls) {
    if (wall < first) first = wall;
    if (wall > last) last = wall;
  }
  if (first % DAY === 0) return 'start';
  const some = [...new Set(walls.slice(0, SAMPLE))].sort((a, b) => a - b);
  if (some.length < 3) return undefined;
  const step = commonest(some.slice(1).map((wall, i) => wall - some[i])) as number;
  const [opens, closes] = [first % DAY === step && DAY % step === 0 && step < DAY / 2, last % DAY === 0];
  if (opens) return closes ? 'end' : 'opensLate';
  return closes ? 'closesLate' : undefined;
}

function sameDay(one: Stamp | undefined, other: Stamp): boolean {
  return one?.first === other.first && one.second === other.second && one.year === other.year;
}

/** A 00:00 that follows its own date's last row, where that date has had no other, is 24:00. */
export function withClosingMidnights(stamps: readonly Stamp[]): readonly Stamp[] {
  let opening = 0;
  return stamps.map((stamp, i) => {
    const before = stamps[i - 1];
    if (!sameDay(before, stamp)) opening = i;
    const closes =
      stamp.clock === 0 &&
      i > opening + 1 &&
      !sameDay(stamps[i + 1], stamp) &&
      (stamps[opening].clock ?? 0) > 0 &&
      (before.clock ?? 0) > Math.max(stamps[i - 2].clock ?? 0, DAY * 0.9);
    return closes ? { ...stamp, clock: DAY } : stamp;
  });
}

/** Whether days run up to 24:00, and none has a 00:00. */
export function runsToTwentyFour(stamps: readonly Stamp[]): boolean {
  return (
    stamps.some(
      (stamp, i) => stamp.clock === DAY && sameDay(stamps[i - 1], stamp) && stamps[i - 1].clock !== DAY,
    ) && stamps.every(({ clock }) => clock)
  );
}
