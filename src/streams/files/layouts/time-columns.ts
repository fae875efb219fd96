// The ways in which the columns of a table with time down its rows may make up the time.
import type { Selection } from '../tables/entry.js';
import type { Row } from '../tables/table.js';
import { folded } from '../tables/words.js';
import { parseStamp } from '../times/stamp.js';
import { formatReader } from '../times/time-format.js';
import { isZoneMark } from '../times/zones.js';
import { type Cells, columnsWhere, type DateSource, dateInParts, dateSources } from './date-cells.js';
import { type DayColumns, dayColumnsOf, namedDayColumns } from './day-columns.js';

export interface TimeColumns {
  readonly source: DateSource;
  readonly day?: DayColumns;
  /** The column of offsets or of zones' abbreviations, or −1. */
  readonly zone: number;
  /** The date, or the whole stamp if one column holds that. */
  date(cells: Cells): string;
  /** What follows the date in the stamp. */
  time(cells: Cells): string;
}

/** Stands for the date in a table whose rows have none, until its titles have given the day. */
export const NO_DATE = '2000-01-01';

function isMarked(stamp: string): boolean {
  return /:\d\d(\.\d+)? ?(Z|[+-]\d\d:?\d\d)$/.test(stamp);
}

/** A zone's full name is no mark on a stamp. It counts as a statement about the table. */
function zoneColumn(heads: Cells, { cells }: Row): number {
  return cells.findIndex(
    (cell, i) =>
      (isZoneMark(cell) && !/^zone$|name|area|region/i.test(heads[i] ?? '')) ||
      (/^(time.?zone|tz|tz_cd|(utc.?)?offset)$/i.test(heads[i] ?? '') && !/\p{L}[/ ]\p{L}/u.test(cell)),
  );
}

export function joined(source: DateSource, day: DayColumns | undefined, zone: number): TimeColumns {
  const zoneOf = (cells: Cells): string => (cells[zone] ? ` ${cells[zone]}` : '');
  const { read } = source;
  return {
    source,
    day,
    zone,
    date: day ? (cells) => read(cells).replace(/[T ]0?0:00(:00(\.0+)?)?$| 12:00(:00)? AM$/, '') : read,
    time: (cells) => {
      if (day?.clock) return ` ${day.clock(cells)}${zoneOf(cells)}`;
      return zone < 0 || isMarked(read(cells)) ? '' : zoneOf(cells);
    },
  };
}

/** The columns that a key names. Nothing if the header lacks one. */
function placesOf(heads: Cells, names: string | readonly string[] = []): number[] | undefined {
  const places = [names].flat().map((name) => heads.findIndex((head) => folded(head) === folded(name)));
  return places.includes(-1) ? undefined : places;
}

/** The first set of columns whose cells, with spaces between them, are in the format. */
function formatted(
  format: string,
  rows: readonly Row[],
  sets: readonly (readonly number[])[],
): DateSource | undefined {
  const convert = formatReader(format);
  const textOf = (columns: readonly number[], cells: Cells): string =>
    columns.map((i) => cells[i] ?? '').join(' ');
  const columns = sets.find((own) => own.length > 0 && convert(textOf(own, rows[0].cells)));
  if (!columns) return undefined;
  let last = { text: '', read: '' };
  return {
    columns,
    form: 'written',
    read(cells) {
      const text = textOf(columns, cells).trim();
      // A cell in another form keeps a mark by which it is refused, since it might be read with day and month exchanged.
      if (text !== last.text)
        last = { text, read: convert(text) ?? (parseStamp(text) ? `${text} (not ${format})` : text) };
      return last.read;
    },
  };
}

/**
 * Each way in which the first rows have a time, within what the keys name. With `undated`, the ways in which they have
 * a time of day alone.
 */
export function timeLayouts(
  heads: Cells,
  rows: readonly Row[],
  keys: Selection,
  undated: boolean,
): TimeColumns[] {
  const [date, time, period] = [keys.dateColumn, keys.timeColumn, keys.periodColumn].map((key) =>
    placesOf(heads, key),
  );
  if (!date || !time || !period) return [];
  const taken = [keys.column, keys.revisions ?? [], ...Object.keys(keys.where ?? {})].flat().map(folded);
  const named = [...date, ...time, ...period];
  const open = new Set(
    [...rows[0].cells.keys()].filter((i) => !named.includes(i) && !taken.includes(folded(heads[i] ?? ''))),
  );
  const isOpen = (i: number): boolean => open.has(i);
  const zone = zoneColumn(heads, rows[0]);

  const unnamed = date.length + time.length > 0 ? [] : [...open].flatMap((i) => [[i], [i, i + 1]]);
  const inFormat =
    keys.timeFormat === undefined
      ? undefined
      : formatted(keys.timeFormat, rows, [[...date, ...time], date, time, ...unnamed]);
  if (keys.timeFormat !== undefined && !inFormat) return [];
  const isClock = inFormat !== undefined && !parseStamp(inFormat.read(rows[0].cells));

  function sourcesOf(own: readonly number[], stamps: readonly number[]): DateSource[] {
    if (undated) return own.length > 0 ? [] : [{ columns: [], form: 'written', read: () => NO_DATE }];
    if (inFormat && !isClock) return [inFormat];
    if (own.length > 1) return own.length === 3 ? [dateInParts(own)] : [];
    const whole = dateSources(heads, rows, (i) => stamps.length === 1 && i === stamps[0], true);
    if (whole.length > 0) return whole;
    return own.length > 0
      ? dateSources(heads, rows, (i) => i === own[0], true)
      : dateSources(heads, rows, isOpen, false);
  }

  const sources = sourcesOf(date, time);
  const dated = columnsWhere(rows, (_, i) =>
    sources.some((own) => !own.isUnlabelled && own.columns.includes(i)),
  );
  return sources.flatMap((source) => {
    const clock = time.filter((i) => !source.columns.includes(i));
    const isTimed = rows.some(({ cells }) => parseStamp(source.read(cells))?.clock);
    const isFree = (i: number): boolean => isOpen(i) && !dated.includes(i) && !source.columns.includes(i);
    let day: DayColumns | undefined;
    if (isClock) day = { columns: inFormat.columns, clock: inFormat.read };
    else if (clock.length + period.length > 0) day = namedDayColumns(rows, clock, period);
    else if (!isTimed) day = dayColumnsOf(heads, rows, source.read, isFree);
    if (!undated) return joined(source, day, zone);
    if (!day) return [];
    // A footer has no number where the other rows have their time.
    const [column] = day.columns;
    const read = (cells: Cells): string => (/\d/.test(cells[column] ?? '') ? NO_DATE : (cells[column] ?? ''));
    return /\d/.test(rows[0].cells[column] ?? '') ? joined({ ...source, read }, day, zone) : [];
  });
}
