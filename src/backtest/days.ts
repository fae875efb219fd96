import { DateTime } from 'luxon';
import { InputError } from '../support/errors.js';
import { floorTo, SAMPLE } from '../support/time.js';

/** From one local midnight to the next, which is 23 or 25 hours where the clocks change. */
export interface Day {
  /** Such as 2019-01-31. */
  readonly date: string;
  readonly start: number;
  readonly end: number;
}

/** More is a slip in the year, which would otherwise fill the memory before anything is said. */
const MOST_DAYS = 20_000;

function parseDate(flag: string, text: string): DateTime {
  const date = DateTime.fromFormat(text, 'yyyy-MM-dd', { zone: 'UTC' });
  if (date.isValid) return date;
  throw new InputError(`${flag}: "${text}" is no date; write it as 2019-01-31, without a time`);
}

/** The days from `from` to `to`, both included. */
export function daysBetween(from: string, to: string, zone: string): Day[] {
  const [first, last] = [parseDate('--from', from), parseDate('--to', to)];
  const count = last.diff(first, 'days').days + 1;
  if (count < 1) throw new InputError(`--to: ${to} comes before --from, ${from}`);
  if (count > MOST_DAYS)
    throw new InputError(`--to: ${from} to ${to} is ${count} days, and the limit is ${MOST_DAYS}`);
  // Where the clocks skip midnight, this is the first time that the day has.
  const midnight = (date: DateTime): number =>
    floorTo(date.setZone(zone, { keepLocalTime: true }).toMillis(), SAMPLE);
  return Array.from({ length: count }, (_, i) => first.plus({ days: i })).map((date) => ({
    date: date.toFormat('yyyy-MM-dd'),
    start: midnight(date),
    end: midnight(date.plus({ days: 1 })),
  }));
}
