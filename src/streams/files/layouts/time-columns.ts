// Which columns of a table with time down its rows make up the time.
import { DAY, isoTime, SECOND } from '../../../support/time.js';
import { isBlank } from '../tables/cell-numbers.js';
import type { Row } from '../tables/table.js';
import { SERIAL_EPOCH } from '../tables/workbook.js';
import { parseStamp, parseTimeOfDay } from '../times/stamp.js';
import { isZoneMark, zoneInHeader } from '../times/zones.js';
import { periodNumber } from './periods.js';

type Cells = readonly string[];

export interface TimeColumns {
  /** The first holds the date. */
  readonly columns: readonly number[];
  readonly header: string;
  /** The date, or the whole stamp if one column holds that. */
  date(cells: Cells): string;
  /** What follows the date in the stamp. */
  time(cells: Cells): string;
  /** Where periods are numbered: the number, and that of the period within it. */
  readonly period?: { readonly column: number; readonly part?: number };
  readonly stamps?: 'end';
  readonly spans?: boolean;
}

const END = /(?<![a-z])(end|ending|to|til|bis|fin)(?![a-z])|[a-z]End|^settlement.?date$/i;
/** When a row was made, or the span that InfluxDB was asked for, which is not when it holds. */
const ASIDE = /issue|creat|updat|publi|modif|export|version|as.?of|^_(start|stop)$/i;
const TIME_HEADER = /time|date|stamp|epoch|unix|^ts$|^t$|utc|tid|dato|zeit|datum/i;
const HOUR_HEADER =
  /^(delivery ?|trading ?|opr.?)?(hour|hr|he|hb|h|stunde|hora|heure|uur)(?![a-z])|^hour(end|begin)/i;
const PERIOD_HEADER = /period|interval|^time$|^sp$|quarter/i;
export const PARTS = [/^(year|yr|yyyy|år|jahr)$/i, /^(month|mon|mo|mm|måned|monat)$/i, /^(day|dd|dag|tag)$/i];

function saysEnd(head: string): boolean {
  // AEMO's settlement date ends its interval. Elsewhere that name is a date beside a period.
  return END.test(head.replace(/([a-z])(End)/, '$1 $2')) && !/[a-z]end/.test(head);
}

/** A number of seconds, or of smaller units, since 1970. */
function epochText(cell: string): string | undefined {
  if (!/^\d{9,19}([.,]\d+)?$/.test(cell)) return undefined;
  const number = Number(cell.replace(',', '.'));
  const time = [SECOND, 1, 1e-3, 1e-6].map((unit) => number * unit).find((ms) => ms >= 3e11 && ms < 4.2e12);
  return time === undefined ? undefined : isoTime(Math.round(time / SECOND) * SECOND);
}

/** A spreadsheet's own number for a date, from 1982 to 2064. */
export function serialText(cell: string): string | undefined {
  if (!/^[3-5]\d{4}([.,]\d+)?$/.test(cell)) return undefined;
  return isoTime(SERIAL_EPOCH + Math.round((Number(cell.replace(',', '.')) * DAY) / SECOND) * SECOND).slice(
    0,
    -1,
  );
}

/** The columns in which the first row fits, and most of the others that are not blank. */
function columnsWhere(rows: readonly Row[], fits: (cell: string, column: number) => unknown): number[] {
  return rows[0].cells.flatMap((first, i) => {
    if (!fits(first, i)) return [];
    const cells = rows.map((row) => row.cells[i] ?? '').filter((cell) => !isBlank(cell));
    return cells.filter((cell) => fits(cell, i)).length >= cells.length / 2 ? [i] : [];
  });
}

/** The columns that may hold the date, best first, and the way to read them. */
function dateColumns(
  heads: Cells,
  rows: readonly Row[],
): [number[], (cells: Cells, column: number) => string] | undefined {
  const head = (i: number): string => heads[i] ?? '';
  const timely = (i: number): boolean => TIME_HEADER.test(head(i));
  // A long number is a date only in the first column or under a fitting header.
  const placed = (cell: string, i: number): boolean => /\D/.test(cell) || i === 0 || timely(i);
  const stamp = (cell: string, i: number): unknown => placed(cell, i) && parseStamp(cell);
  const epochs = columnsWhere(rows, (cell, i) => (i === 0 || timely(i)) && epochText(cell));
  const written = columnsWhere(rows, stamp).filter(
    (i) =>
      !epochs.includes(i) || rows.every(({ cells }) => !epochText(cells[i] ?? '') || parseStamp(cells[i])),
  );
  if (written.length > 0) return [written, (cells, i) => cells[i] ?? ''];
  if (epochs.length > 0) return [epochs, (cells, i) => epochText(cells[i] ?? '') ?? cells[i] ?? ''];
  const serials = columnsWhere(rows, (cell, i) => timely(i) && serialText(cell));
  if (serials.length > 0) return [serials, (cells, i) => serialText(cells[i] ?? '') ?? cells[i] ?? ''];
  const parts = PARTS.map((pattern) => heads.findIndex((text) => pattern.test(text)));
  if (parts.includes(-1) || !/^\d{4}$/.test(rows[0].cells[parts[0]] ?? '')) return undefined;
  return [parts, (cells) => (cells[parts[0]] ? parts.map((i) => cells[i]).join('-') : '')];
}

/** How the time is laid out, judged by the header and the first rows. Nothing if the first of those has no time. */
export function timeColumnsOf(heads: Cells, rows: readonly Row[]): TimeColumns | undefined {
  const [dated, read] = dateColumns(heads, rows) ?? [];
  if (!dated || !read) return undefined;
  const head = (i: number): string => heads[i] ?? '';
  const stampsIn = (i: number): ReturnType<typeof parseStamp>[] =>
    rows.map(({ cells }) => parseStamp(read(cells, i)));
  const isTimed = (i: number): boolean => stampsIn(i).some((stamp) => stamp?.clock);
  const absolute = (i: number): boolean =>
    stampsIn(i)[0]?.mark !== undefined || zoneInHeader(head(i)) === 'UTC';
  const rank = (i: number): number =>
    8 * Number(ASIDE.test(head(i))) +
    4 * Number(!isTimed(i)) +
    2 * Number(saysEnd(head(i))) +
    Number(!absolute(i));
  const [column] = dated.toSorted((a, b) => rank(a) - rank(b));
  const zone = rows[0].cells.findIndex(
    (cell, i) =>
      (isZoneMark(cell) && !/^zone$|name|area|region/i.test(head(i))) ||
      /^(time.?zone|tz|tz_cd|(utc.?)?offset)$/i.test(head(i)),
  );
  const zoneOf = (cells: Cells): string => (cells[zone] ? ` ${cells[zone]}` : '');

  const free = (i: number): boolean => !dated.includes(i);
  // With dots, a time of day looks like a number, so its header has to say what it is.
  const clocks = isTimed(column)
    ? []
    : columnsWhere(
        rows,
        (cell, i) =>
          free(i) &&
          parseTimeOfDay(cell) &&
          (/[:hm]|^\d\d?\s?[-–]\s?\d\d?$/i.test(cell) ||
            TIME_HEADER.test(head(i)) ||
            HOUR_HEADER.test(head(i)) ||
            /^kl|period|interval/i.test(head(i))),
      );
  const numbered = isTimed(column)
    ? []
    : columnsWhere(rows, (cell, i) => free(i) && (periodNumber(cell) !== undefined || /^\d{4}$/.test(cell)));
  const under = (pattern: RegExp, but?: number): number | undefined =>
    numbered.find((i) => i !== but && pattern.test(head(i)));
  const clock = clocks.find((i) => !saysEnd(head(i))) ?? clocks[0];
  const hour = numbered.find(
    (i) => HOUR_HEADER.test(head(i)) && rows.every(({ cells }) => (periodNumber(cells[i] ?? '') ?? 0) <= 25),
  );
  const [minute, period] = [under(/^min(ute)?s?$/i), under(PERIOD_HEADER, hour)];
  const packed =
    period !== undefined && rows.some(({ cells }) => /^\d{4}$/.test(cells[period] ?? ''))
      ? period
      : undefined;

  const used = [clock, hour, minute, period].filter((i) => i !== undefined);
  const stamped = clock ?? hour ?? period ?? column;
  const base = {
    columns: [column, ...dated, ...clocks, ...used, zone],
    header: [...new Set([column, stamped])].map(head).join(' '),
    date: (cells: Cells) =>
      used.length > 0
        ? read(cells, column).replace(/[T ]0?0:00(:00(\.0+)?)?$| 12:00(:00)? AM$/, '')
        : read(cells, column),
    stamps: saysEnd(head(stamped)) ? ('end' as const) : undefined,
    spans:
      !saysEnd(head(stamped)) &&
      (clock === undefined ? dated : clocks).some((i) => i !== column && saysEnd(head(i))),
  };
  if (clock !== undefined) return { ...base, time: (cells) => ` ${cells[clock] ?? ''}${zoneOf(cells)}` };
  if (hour !== undefined && minute !== undefined)
    return { ...base, time: (cells) => ` ${cells[hour]}:${cells[minute]?.padStart(2, '0')}${zoneOf(cells)}` };
  if (packed !== undefined)
    return { ...base, time: (cells) => ` ${cells[packed]?.padStart(4, '0')}${zoneOf(cells)}` };
  const numbers =
    stamped === column ? undefined : { column: stamped, part: hour === undefined ? undefined : period };
  return {
    ...base,
    period: numbers,
    time: (cells) => (stampsMarked(read(cells, column)) ? '' : zoneOf(cells)),
  };
}

function stampsMarked(stamp: string): boolean {
  return /:\d\d(\.\d+)? ?(Z|[+-]\d\d:?\d\d)$/.test(stamp);
}
