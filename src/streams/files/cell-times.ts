import { IANAZone } from 'luxon';
import { DAY, floorTo, HOUR, MINUTE, SECOND } from '../../time.js';
import type { Entry } from './layouts.js';
import { rowError, type Table } from './table.js';

export type DateOrder = 'dmy' | 'mdy';

/** A date, perhaps a time and an offset, and perhaps the end of a range, which is ignored. */
const STAMP =
  /^(\d{1,4})([-/.])(\d{1,2})\2(\d{2,4}|\d)(?:(?:T|,?\s+)(\d{1,2})[:.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?\s*([AP]M)?)?\s*(Z|[A-Z]{3,4}|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)?(?:\s+-\s+\d.*)?$/i;

/** Hours ahead of UTC, as North American, European and Australian operators mean them. */
const ZONE_HOURS = new Map(
  Object.entries({
    Z: 0,
    UTC: 0,
    GMT: 0,
    EST: -5,
    EDT: -4,
    CST: -6,
    CDT: -5,
    MST: -7,
    MDT: -6,
    PST: -8,
    PDT: -7,
    CET: 1,
    CEST: 2,
    EET: 2,
    EEST: 3,
    AEST: 10,
    AEDT: 11,
  }),
);

export function looksLikeStamp(text: string): boolean {
  return STAMP.test(text);
}

export function isZoneMark(text: string): boolean {
  return ZONE_HOURS.has(text.toUpperCase());
}

function offsetOf(mark: string): number | undefined {
  const digits = /([+-])(\d\d):?(\d\d)?$/.exec(mark);
  if (digits) return Number(`${digits[1]}1`) * (Number(digits[2]) * HOUR + Number(digits[3] ?? 0) * MINUTE);
  const hours = ZONE_HOURS.get(mark.toUpperCase());
  return hours === undefined ? undefined : hours * HOUR;
}

/** The order that the dates themselves show. 01/02/2024 alone shows none, and is not guessed at. */
function dateOrderOf(table: Table, entries: readonly Entry[], parts: readonly RegExpExecArray[]): DateOrder {
  const open = parts.filter((part) => part[1].length < 4 && Number(part[1]) !== Number(part[3]));
  if (open.some((part) => Number(part[3]) > 12)) return 'mdy';
  if (open.every((part) => part[2] === '.') || open.some((part) => Number(part[1]) > 12)) return 'dmy';
  const { line, stamp } = entries[parts.indexOf(open[0])];
  throw rowError(
    table,
    line,
    `"${stamp}" may have the day or the month first; set dateOrder: dmy or mdy on the series`,
  );
}

/** What the clock on the wall showed, as if it were UTC, or NaN if no clock shows that. */
function wallTime(part: RegExpExecArray, order: DateOrder): number {
  const [a, b, c, hours, minutes, seconds] = [1, 3, 4, 5, 6, 7].map((i) =>
    Number((part[i] ?? '0').replace(',', '.')),
  );
  const [year, month, day] = part[1].length === 4 ? [a, b, c] : order === 'dmy' ? [c, b, a] : [c, a, b];
  const hour = part[8] ? (hours % 12) + (part[8].toUpperCase() === 'PM' ? 12 : 0) : hours;
  const date = new Date(Date.UTC(year < 100 ? 2000 + year : year, month - 1, day));
  const sinceMidnight = hour * HOUR + minutes * MINUTE + Math.round(seconds) * SECOND;
  const real = date.getUTCMonth() === month - 1 && minutes < 60 && seconds <= 60 && sinceMidnight <= DAY;
  return real ? date.getTime() + sinceMidnight : Number.NaN;
}

/** The instants at which a zone's clocks show a wall time: none in a skipped hour, two in a repeated one. */
function instantsIn(zoneName: string): (wall: number) => number[] {
  const zone = IANAZone.create(zoneName);
  const daily = new Map<number, number>();
  const offsetOn = (day: number): number =>
    daily.get(day) ?? (daily.set(day, zone.offset(day) * MINUTE).get(day) as number);
  return (wall) => {
    const day = floorTo(wall, DAY);
    const [before, after] = [offsetOn(day - DAY), offsetOn(day + 2 * DAY)];
    if (before === after) return [wall - before];
    return [before, after]
      .filter((offset) => zone.offset(wall - offset) * MINUTE === offset)
      .map((offset) => wall - offset);
  };
}

export interface Clock {
  readonly timezone: string;
  readonly dateOrder?: DateOrder;
  readonly stamps: 'start' | 'end';
}

/**
 * The instant of each entry, or undefined for a blank one in an hour that the clocks skip. An offset in the file
 * overrules the zone. A wall time that occurs twice is the earlier instant the first time it stands.
 */
export function parseTimes(
  table: Table,
  entries: readonly Entry[],
  blank: readonly boolean[],
  clock: Clock,
): (number | undefined)[] {
  const parts = entries.map(({ stamp, line }) => {
    const part = STAMP.exec(stamp);
    if (part) return part;
    throw rowError(
      table,
      line,
      `"${stamp}" is not a time; write it as 2019-01-31T06:00, with or without an offset, or remove the row`,
    );
  });
  const order = clock.dateOrder ?? dateOrderOf(table, entries, parts);
  const walls = parts.map((part) => wallTime(part, order));
  const newestFirst = walls[0] > walls[walls.length - 1];
  const instantsAt = instantsIn(clock.timezone);
  const seen = new Set<number>();

  return entries.map(({ stamp, line }, i) => {
    const wall = walls[i];
    const mark = parts[i][9];
    if (Number.isNaN(wall))
      throw rowError(table, line, `"${stamp}" is no real time; check it, and the series' dateOrder`);
    if (mark) {
      const offset = offsetOf(mark);
      if (offset === undefined)
        throw rowError(table, line, `the zone "${mark}" is unknown; write an offset such as +01:00`);
      return wall - offset;
    }
    // A stamp that ends an interval was read off the clock that ran during it.
    const lead = clock.stamps === 'end' && instantsAt(wall).length === 0 ? SECOND : 0;
    const instants = instantsAt(wall - lead).map((instant) => instant + lead);
    if (instants.length === 0 && !blank[i]) {
      throw rowError(
        table,
        line,
        `the clocks skip "${stamp}" in ${clock.timezone}; set the series' timezone to the file's own`,
      );
    }
    if (instants.length < 2) return instants[0];
    const again = seen.has(wall);
    seen.add(wall);
    return instants[again === newestFirst ? 0 : 1];
  });
}
