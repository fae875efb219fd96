// The columns that place a row within its day. A header proposes one, and its cells have to bear that out.
import { looksNumeric } from '../tables/cell-numbers.js';
import type { Row } from '../tables/table.js';
import { inWords } from '../tables/words.js';
import { parseTimeOfDay } from '../times/stamp.js';
import { type Cells, columnsWhere, TIME_HEADER } from './date-cells.js';
import { periodIn } from './periods.js';

export interface DayColumns {
  /** Those that are read. The last one's header says whether its stamps end. */
  readonly columns: readonly number[];
  /** Further times of day. */
  readonly clocks?: readonly number[];
  /** The time of day, unless periods are numbered. */
  clock?(cells: Cells): string;
  readonly period?: { readonly column: number; readonly part?: number };
}

const HOUR_HEADER =
  /^(delivery ?|trading ?|opr.?)?(hour|hr|he|hb|h|stunde|hora|heure|uur)(?![a-z])|^hour(end|begin)/i;
const PERIOD_HEADER = /period|interval|^time$|^sp$|quarter/i;
/** Numbered plants or zones count up within a day just as periods do. */
const LABEL_HEADER =
  /(?<![a-z])(id|unit|plant|zone|area|region|node|bus|station|site|meter|member)(?![a-z])/i;
/** A column whose header does not name it has to count at least this far. */
export const FEWEST_PERIODS = 6;
const END = /(?<![a-z])(end|ending|to|til|till|until|bis|fin|ende|slutt?|stop)(?![a-z])|^settlement.?date$/i;

export function saysEnd(head: string): boolean {
  // AEMO's settlement date ends its interval. Elsewhere that name is a date beside a period.
  return END.test(inWords(head)) || /(interval|period|time|hour)end/i.test(head);
}

function varies(rows: readonly Row[], column: number): boolean {
  return rows.some(({ cells }) => cells[column] !== rows[0].cells[column]);
}

function clockIn(column: number, clocks: readonly number[] = []): DayColumns {
  return { columns: [column], clocks, clock: (cells) => cells[column] ?? '' };
}

function hourAndMinute(hour: number, minute: number): DayColumns {
  return { columns: [minute, hour], clock: (cells) => `${cells[hour]}:${cells[minute]?.padStart(2, '0')}` };
}

/** Times such as 0030, or such as 30, 100 and 130 where a spreadsheet has dropped the zeros. */
function isPacked(rows: readonly Row[], column: number): boolean {
  const numbers = rows.map(({ cells }) => cells[column] ?? '').filter(looksNumeric);
  return (
    numbers.every((cell) => /^\d{1,4}$/.test(cell) && Number(cell) % 100 < 60 && Number(cell) <= 2400) &&
    numbers.some((cell) => cell.length === 4 || Number(cell) >= 100) &&
    (numbers.some(({ length }) => length === 4) || numbers.every((cell) => Number(cell) % 5 === 0))
  );
}

function packedIn(column: number): DayColumns {
  return { columns: [column], clock: (cells) => cells[column]?.padStart(4, '0') ?? '' };
}

/** As the keys `timeColumn` and `periodColumn` name them. */
export function namedDayColumns(
  rows: readonly Row[],
  time: readonly number[],
  period: readonly number[],
): DayColumns {
  if (time.length === 2) return hourAndMinute(time[0], time[1]);
  const [column, part] = [...time, ...period];
  if (part === undefined && parseTimeOfDay(rows[0].cells[column] ?? '')) return clockIn(column);
  if (part === undefined && isPacked(rows, column)) return packedIn(column);
  return { columns: part === undefined ? [column] : [part, column], period: { column, part } };
}

/** Per date: the different numbers in the column, in rising order. */
function numbersByDay(rows: readonly Row[], column: number, dateOf: (cells: Cells) => string): number[][] {
  const days = new Map<string, Set<number>>();
  let date = '';
  for (const { cells } of rows) {
    date = dateOf(cells) || date;
    const number = periodIn(cells[column] ?? '')?.number;
    if (number !== undefined) days.set(date, (days.get(date) ?? new Set<number>()).add(number));
  }
  return [...days.values()].map((numbers) => [...numbers].sort((a, b) => a - b));
}

/** Whether the numbers mostly go up by one within a day. */
function countsUp(days: readonly (readonly number[])[]): boolean {
  const steps = days.flatMap((numbers) => numbers.slice(1).map((number, i) => number - numbers[i]));
  return steps.length > 0 && steps.filter((step) => step === 1).length >= steps.length / 2;
}

/** Nothing if each row stands for a whole day. */
export function dayColumnsOf(
  heads: Cells,
  rows: readonly Row[],
  dateOf: (cells: Cells) => string,
  isFree: (column: number) => boolean,
): DayColumns | undefined {
  const head = (i: number): string => heads[i] ?? '';
  // With dots, a time of day looks like a number, so its header has to say what it is.
  const allClocks = columnsWhere(
    rows,
    (cell, i) =>
      isFree(i) &&
      parseTimeOfDay(cell) &&
      (/[:hm]|^\d\d?\s?[-–]\s?\d\d?$/i.test(cell) ||
        TIME_HEADER.test(head(i)) ||
        HOUR_HEADER.test(head(i)) ||
        /^kl|period|interval/i.test(head(i))),
  );
  const bestOf = (clocks: readonly number[]): DayColumns =>
    clockIn(clocks.find((i) => !saysEnd(head(i))) ?? clocks[0], allClocks);
  const moving = allClocks.filter((i) => varies(rows, i));
  if (moving.length > 0) return bestOf(moving);

  const numbered = columnsWhere(rows, (cell, i) => isFree(i) && (periodIn(cell) || /^\d{4}$/.test(cell)));
  const days = new Map(numbered.map((i) => [i, numbersByDay(rows, i, dateOf)]));
  const daysOf = (i: number): number[][] => days.get(i) ?? [];
  const counting = numbered.filter((i) => countsUp(daysOf(i)));
  if (allClocks.length > 0 && counting.length === 0) return bestOf(allClocks);

  const isDaily = (i: number): boolean =>
    daysOf(i).length >= 3 && daysOf(i).every(({ length }) => length === 1);
  // The first rows of a table of many zones may all have one hour, so a column that stands still may be the time too.
  const mayCount = (i: number): boolean =>
    counting.includes(i) || (daysOf(i).every(({ length }) => length <= 2) && !isDaily(i));
  const hour = numbered.find(
    (i) => HOUR_HEADER.test(head(i)) && mayCount(i) && daysOf(i).every((day) => day.every((n) => n <= 25)),
  );
  const minute = numbered.find((i) => /^min(ute)?s?$/i.test(head(i)));
  if (hour !== undefined && minute !== undefined) return hourAndMinute(hour, minute);
  const periods = numbered.filter((i) => i !== hour && PERIOD_HEADER.test(head(i)));
  const hasLeadingZero = (i: number): boolean => rows.some(({ cells }) => /^0\d{3}$/.test(cells[i] ?? ''));
  const packed = numbered.find(
    (i) =>
      isPacked(rows, i) &&
      (periods.includes(i) || (hasLeadingZero(i) && varies(rows, i) && hour === undefined)),
  );
  if (packed !== undefined) return packedIn(packed);

  const longest = (i: number): number => Math.max(...daysOf(i).map(({ length }) => length));
  const restarts = (i: number): boolean =>
    daysOf(i).some(([first]) => first <= 1) &&
    daysOf(i).filter(([first]) => first > 1).length <= Math.max(1, daysOf(i).length / 2) &&
    (daysOf(i).length === 1 || new Set(daysOf(i).flat()).size < daysOf(i).flat().length);
  const [unnamed] = counting
    .filter((i) => !LABEL_HEADER.test(inWords(head(i))) && longest(i) >= FEWEST_PERIODS && restarts(i))
    .sort((a, b) => longest(b) - longest(a));
  const period = periods.find((i) => counting.includes(i));
  if (hour !== undefined && (counting.includes(hour) || period !== undefined || unnamed === undefined)) {
    // An interval that stays the same while the hours go on is their length.
    const part = period ?? periods.find((i) => mayCount(i) && !varies(rows, hour));
    return { columns: part === undefined ? [hour] : [part, hour], period: { column: hour, part } };
  }
  const column = period ?? unnamed ?? (allClocks.length > 0 ? undefined : periods.find(mayCount));
  if (column !== undefined) return { columns: [column], period: { column } };
  return allClocks.length > 0 ? bestOf(allClocks) : undefined;
}
