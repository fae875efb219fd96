// Hours and settlement periods that are numbered within their day.
import { DAY, HOUR, MINUTE } from '../../../support/time.js';
import { isBlank } from '../tables/cell-numbers.js';
import type { Entry, Selection } from '../tables/entry.js';
import { rowError, type Table } from '../tables/table.js';

export interface Numbered extends Entry {
  readonly number: number;
  /** A period within a numbered hour, from 1. */
  readonly part?: number;
}

/** 7, H07, HE 7, Hour 7, and the 3A, 3B or 02X of a repeated hour. */
export function periodNumber(cell: string): number | undefined {
  const digits = /^(?:\p{L}{1,12}[ _.]?){0,2}(\d{1,3})(?:\.0+)?[ABX*]?$/iu.exec(cell)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

const LENGTHS = [60, 30, 15, 10, 5].map((minutes) => minutes * MINUTE);

/** Gives each entry its slot. `header` is what the file calls the numbers. */
export function withSlots(
  table: Table,
  entries: readonly Numbered[],
  header: string,
  keys: Selection,
): Entry[] {
  const { line } = entries[0];
  const [least, most] = [Math.min, Math.max].map((pick) =>
    entries.reduce((best, { number }) => pick(best, number), entries[0].number),
  );
  const hours = /hour|^h[ber]?(?![a-z])|stunde|hora|heure|uur/i.test(header);
  const fitting = LENGTHS.find((length) => Math.abs((most + Number(least === 0)) * length - DAY) <= HOUR);
  const length = keys.periodMinutes ? keys.periodMinutes * MINUTE : (fitting ?? (hours ? HOUR : undefined));
  if (length === undefined)
    throw rowError(
      table,
      line,
      `the periods run to ${most}, which does not tell their length; set periodMinutes on the series`,
    );

  const perDay = DAY / length;
  const beginning = /begin|start|^hb/i.test(header);
  let base = least === 0 ? 0 : 1;
  if (least > 0 && most < perDay && hours && !/end|^he(?![a-z])/i.test(header)) {
    if (!beginning && !keys.stamps)
      throw rowError(
        table,
        line,
        `hour ${entries[0].number} may begin or end at that o'clock; set stamps: start or end on the series`,
      );
    base = Number(!beginning && keys.stamps === 'end');
  }

  // A day with a clock change either counts its periods as they pass, or names them by the clock.
  const days = new Map<string, number[]>();
  for (const { stamp, number, part = 1, value } of entries)
    if (!isBlank(value) && part === 1)
      days
        .set(stamp, days.get(stamp) ?? [])
        .get(stamp)
        ?.push(number - base + 1);
  const elapsed = new Map(
    [...days].map(([day, numbers]) => {
      const last = numbers.reduce((a, b) => Math.max(a, b));
      return [
        day,
        last > perDay || (last < perDay && last === numbers.length && last === new Set(numbers).size),
      ];
    }),
  );
  const parts = entries.reduce((count, { part = 1 }) => Math.max(count, part), 1);
  if (![1, 2, 4, 6, 12].includes(parts))
    throw rowError(table, line, `an hour cannot have ${parts} intervals; check the file`);
  return entries.flatMap(({ number, part = 1, ...entry }) => {
    const start = (number - base) * length + ((part - 1) * length) / parts;
    const slot = { start, length: length / parts, elapsed: elapsed.get(entry.stamp) ?? false };
    // A spare column for the long day is blank on all others.
    return start >= DAY && !slot.elapsed ? [] : [{ ...entry, slot }];
  });
}
