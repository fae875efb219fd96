// Hours and settlement periods that are numbered within their day.
import { DAY, HOUR, MINUTE } from '../../../support/time.js';
import { isBlank } from '../tables/cell-numbers.js';
import type { Entry, Selection } from '../tables/entry.js';
import { eachOf, refusal } from '../tables/refusal.js';
import { rowError, type Table } from '../tables/table.js';

export interface Period {
  readonly number: number;
  /** A period within a numbered hour, from 1. */
  readonly part?: number;
}

export interface Numbered extends Entry, Period {}

const PERIOD =
  /^(?:\p{L}{1,12}[ _.]?){0,2}(\d{1,3})(?:\.0+)?(?: ?[ABX*]|[時时시h])?(?:(?:[ _.,/-]{0,3}\p{L}{1,12}[ _.]?|[ _/])(\d\d?))?$/iu;

/** 7, H07, HE 7, Hour 7, the 3A, 3B or 02X of a repeated hour, and with a part of the hour, H7Q2 or Hour 7 Q2. */
export function periodIn(cell: string): Period | undefined {
  const [, number, part] = (cell.length <= 40 && PERIOD.exec(cell)) || [];
  if (number === undefined) return undefined;
  if (part === undefined) return { number: Number(number) };
  // 7h10 is a time of day.
  return Number(part) >= 1 && Number(part) <= 12 && !/\dh\d\d$/i.test(cell)
    ? { number: Number(number), part: Number(part) }
    : undefined;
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
    throw refusal(`${table.file}:${line}: the periods run to ${most}, which does not tell their length`, {
      cures: eachOf(
        'periodMinutes',
        [60, 30, 15, 5].filter((minutes) => most * minutes * MINUTE <= DAY + HOUR || minutes === 5),
      ),
    });

  const perDay = DAY / length;
  const beginning = /begin|start|^hb/i.test(header);
  let base = least === 0 ? 0 : 1;
  if (least > 0 && most < perDay && hours && length === HOUR && !/end|^he(?![a-z])/i.test(header)) {
    if (!beginning && !keys.stamps)
      throw refusal(`${table.file}:${line}: hour ${entries[0].number} may begin or end at that o'clock`, {
        cures: eachOf('stamps', ['start', 'end']),
      });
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
