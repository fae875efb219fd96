import { basename } from 'node:path';
import { DAY } from '../../../support/time.js';
import type { DateOrder } from '../tables/entry.js';
import { datesWithin, parseStamp, type Stamp } from './stamp.js';

const ORDERS = ['dmy', 'mdy'] as const;

/** The date's midnight as if it were UTC, or NaN if no calendar has it. */
export function midnightOf({ year, first, second, open }: Stamp, order?: DateOrder): number {
  const [month, day] = open && order === 'dmy' ? [second, first] : [first, second];
  const midnight = Date.UTC(year, month - 1, day);
  const inMonth = day >= 1 && (day <= 28 || midnight < Date.UTC(year, month));
  return inMonth && month >= 1 && month <= 12 && year >= 1800 && year < 2200 ? midnight : Number.NaN;
}

/** The dates that read differently in the two orders. */
export function isOpen({ open, first, second }: Stamp): boolean {
  return open !== undefined && first !== second;
}

function only(fits: (order: DateOrder) => boolean): DateOrder | undefined {
  const fitting = ORDERS.filter(fits);
  return fitting.length === 1 ? fitting[0] : undefined;
}

/**
 * The order that the file itself shows: by a day above 12, by dots, by the date in its name, or by samples that run
 * from one day into the next in one order alone. One day's 01/02/2024 shows none.
 */
export function dateOrderOf(file: string, stamps: readonly Stamp[], timed: boolean): DateOrder | undefined {
  const open = stamps.filter(isOpen);
  const [days, months] = [
    open.filter(({ first }) => first > 12).length,
    open.filter(({ second }) => second > 12).length,
  ];
  if (days + months > 0) return days > months ? 'dmy' : 'mdy';
  if (open.every((stamp) => stamp.open === '.')) return 'dmy';
  const dates = (order: DateOrder): Set<number> => new Set(stamps.map((stamp) => midnightOf(stamp, order)));
  const unbroken = (order: DateOrder): boolean => {
    const all = [...dates(order)];
    return all.length > 1 && Math.max(...all) - Math.min(...all) === (all.length - 1) * DAY;
  };
  const name = parseStamp(datesWithin(basename(file))[0]?.date ?? '');
  const byName =
    name && !name.open ? only((order) => Math.min(...dates(order)) === midnightOf(name)) : undefined;
  return (timed ? only(unbroken) : undefined) ?? byName;
}
