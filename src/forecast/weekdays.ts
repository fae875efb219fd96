// How much one day says of another. Days are counted from 1970 on the local clock.

import { PER_DAY } from '../inputs/history.js';
import { clamp, mean } from '../support/numbers.js';

/** Each day further back counts this much less. */
const FORGETTING = 0.85;
/** How much a working day counts for a day of rest, until the data has a say, and at most. */
const ACROSS = 0.3;
const HOURS = Array.from({ length: 24 }, (_, hour) => hour);

/** Monday is 0. */
function weekday(day: number): number {
  return (((day + 3) % 7) + 7) % 7;
}

function rests(day: number): boolean {
  return weekday(day) >= 5;
}

/**
 * How much working days and days of rest count for each other: the less, the more their shapes differ beyond what
 * neighbouring days of one kind do. `values` begin at the local sample `origin`, and are known from `first` to `last`.
 */
export function acrossWeekend(values: Float64Array, origin: number, first: number, last: number): number {
  const days: number[] = [];
  for (let day = Math.ceil((origin + first) / PER_DAY); (day + 1) * PER_DAY - origin <= last + 1; day++)
    days.push(day);
  const shapes = days.map((day) => {
    const hours = HOURS.map((hour) => values[day * PER_DAY - origin + 12 * hour + 6]);
    const level = mean(hours);
    return hours.map((value) => value - level);
  });
  const [alike, unlike]: number[][] = [[], []];
  for (const [i, day] of days.entries()) {
    for (let k = Math.max(0, i - 2); k < i; k++)
      (rests(day) === rests(days[k]) ? alike : unlike).push(
        mean(shapes[i].map((value, hour) => (value - shapes[k][hour]) ** 2)),
      );
  }
  const ratio = mean(alike) / mean(unlike);
  return Number.isNaN(ratio) ? ACROSS : clamp(ratio ** 2, 0.01, ACROSS);
}

/** How much a day counts for the one `back` days later, which is `day`. */
export function likeness(day: number, back: number, across: number): number {
  if (back % 7 === 0) return 3 * FORGETTING ** back;
  const alike = rests(day) ? 0.6 : 1;
  return (rests(day) === rests(day - back) ? alike : across) * FORGETTING ** back;
}
