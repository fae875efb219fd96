// From a column of stamps to instants.
import { DAY, HOUR, SECOND } from '../../../support/time.js';
import type { DateOrder, Entry, Extract } from '../tables/entry.js';
import { Ambiguous, rowError, type Table } from '../tables/table.js';
import { dateOrderOf, isOpen, midnightOf } from './date-order.js';
import { type EdgeShown, edgeShownBy, runsToTwentyFour, withClosingMidnights } from './edge.js';
import { type RepeatedHour, resolveRepeats } from './repeated-hour.js';
import { parseStamp, type Stamp } from './stamp.js';
import { ianaName, standardTimeOf, statedZone } from './stated-zone.js';
import { instantsIn, offsetOf } from './zones.js';

export type StampEdge = 'start' | 'end';

/** What the series' keys say. Those that it leaves out come from the file. */
export interface ClockKeys {
  readonly timezone: string;
  /** The zone is the scenario's, so one that the file states overrules it. */
  readonly zoneInherited?: boolean;
  readonly stamps?: StampEdge;
  readonly dateOrder?: DateOrder;
  readonly repeatedHour?: RepeatedHour;
}

export interface Instants {
  /** Per entry. Nothing for one that is left out. */
  readonly times: readonly (number | undefined)[];
  /** Per entry, where the file says how long it lasts. */
  readonly lengths: readonly (number | undefined)[];
  readonly stamps: StampEdge;
  /** In words, for `check`. */
  readonly zone: string;
  /** What the rows show of their edge, where neither a key nor the header says. */
  readonly shown?: EdgeShown;
  /** What the file leaves open, and how to settle it. */
  readonly doubts: readonly string[];
  readonly dateOrder?: DateOrder;
}

/** 04:45-05:00 may be a range or an offset. It is a range where the second time moves along with the first. */
function withRanges(stamps: readonly Stamp[]): readonly Stamp[] {
  const ends = stamps.map(({ mark = '' }) => /^-(\d\d):?(\d\d)?$/.exec(mark));
  if (!ends.every((end) => end !== null)) return stamps;
  const untils = ends.map(([, hours, minutes = '0']) => Number(hours) * HOUR + (Number(minutes) * HOUR) / 60);
  const near = stamps.filter(({ clock = 0 }, i) => (untils[i] - clock + DAY) % DAY <= HOUR).length;
  const moving = new Set(untils).size > 1 && near > 0.9 * stamps.length;
  return moving
    ? stamps.map((stamp, i) => ({ ...stamp, mark: undefined, until: untils[i], isRange: true }))
    : stamps;
}

function stampsOf(table: Table, entries: readonly Entry[]): readonly Stamp[] {
  return withRanges(
    entries.map(({ stamp, line }) => {
      const parsed = parseStamp(stamp);
      if (parsed) return parsed;
      throw rowError(
        table,
        line,
        `"${stamp.slice(0, 100)}" is not a time; write it as 2019-01-31T06:00, with or without an offset, or remove the row`,
      );
    }),
  );
}

function orderOf(
  table: Table,
  { entries, dateOrder }: Extract,
  stamps: readonly Stamp[],
  given?: DateOrder,
): DateOrder | undefined {
  const open = stamps.findIndex(isOpen);
  if (open < 0) return undefined;
  const timed = entries[0].slot !== undefined || stamps.some(({ clock }) => clock);
  const order = given ?? dateOrderOf(table.file, stamps, timed) ?? dateOrder;
  if (order) return order;
  const { line, stamp } = entries[open];
  throw rowError(
    table,
    line,
    `"${stamp}" may have the day or the month first; set dateOrder: dmy or mdy on the series`,
    Ambiguous,
  );
}

function lengthOf({ slot }: Entry, { clock = 0, until }: Stamp): number | undefined {
  if (slot || until === undefined) return slot?.length;
  const length = (until - clock + DAY) % DAY;
  // Longer ones are days, or end after the clocks went back.
  return length > 0 && length <= DAY / 2 ? length : undefined;
}

/**
 * A stamp that ends an interval at the very moment of a clock change may show either clock. Where it shows the one
 * that ran during the interval, it is read as a second earlier.
 */
function leadOf(walls: readonly number[], instantsAt: (wall: number) => number[]): (wall: number) => number {
  const counts = new Map<number, number>();
  for (const wall of walls) if (wall % (HOUR / 2) === 0) counts.set(wall, (counts.get(wall) ?? 0) + 1);
  const closesTwice = (wall: number): boolean =>
    (counts.get(wall) ?? 0) > 1 && instantsAt(wall).length === 1 && instantsAt(wall - SECOND).length === 2;
  return (wall) => {
    const own = instantsAt(wall).length;
    return own === 0 || closesTwice(wall) || (own === 2 && closesTwice(wall + HOUR)) ? SECOND : 0;
  };
}

/** The instant of each entry. An offset in the file overrules any zone. `values` has nothing for a blank entry. */
export function instantsOf(
  table: Table,
  extract: Extract,
  values: readonly (number | undefined)[],
  keys: ClockKeys,
): Instants {
  const { entries } = extract;
  const parsed = withClosingMidnights(stampsOf(table, entries));
  const dateOrder = orderOf(table, extract, parsed, keys.dateOrder);
  const spans = extract.spans || entries[0].slot !== undefined || parsed[0].isRange;
  const { year } = parsed[0];
  const timezone = (keys.zoneInherited && statedZone(extract, keys.timezone, year)) || keys.timezone;
  const zoneCure = (): string =>
    `set the series' timezone to the file's own, which is ${ianaName(standardTimeOf(timezone, year))} if it keeps standard time`;
  const instantsAt = instantsIn(timezone);
  const fault = (i: number, message: string): Error => rowError(table, entries[i].line, message);

  const walls = parsed.map(
    (stamp, i) => midnightOf(stamp, dateOrder) + (entries[i].slot?.start ?? stamp.clock ?? 0),
  );
  const told = spans ? 'start' : (keys.stamps ?? extract.stamps);
  const shown = told ? undefined : runsToTwentyFour(parsed) ? 'end' : edgeShownBy(walls);
  const stamps = told ?? (shown === 'end' ? 'end' : 'start');
  // A zero between other values only keeps the place of an hour that did not pass.
  const isPlaceholder = (i: number): boolean => {
    const step = (side: number): number | undefined => {
      let k = i;
      while (walls[k] !== undefined && Math.abs(walls[k] - walls[i]) < HOUR) k += side;
      return values[k];
    };
    return values[i] === undefined || (values[i] === 0 && step(-1) !== 0 && step(1) !== 0);
  };
  const lead = stamps === 'end' ? leadOf(walls, instantsAt) : (): number => 0;
  const candidates = entries.map(({ stamp, slot }, i) => {
    const [wall, { mark, clock }] = [walls[i], parsed[i]];
    if (Number.isNaN(wall)) throw fault(i, `"${stamp}" is no real time; check it, and the series' dateOrder`);
    const offset = mark === undefined ? undefined : offsetOf(mark);
    if (offset !== undefined) return [wall - offset];
    if (mark !== undefined) throw fault(i, `the zone "${mark}" is unknown; write an offset such as +01:00`);
    // Where the clocks skip midnight, the day begins an hour later.
    const dayAt = (midnight: number): number => instantsAt(midnight)[0] ?? instantsAt(midnight + HOUR)[0];
    if (slot?.elapsed) {
      const [opens, closes] = [dayAt(wall - slot.start), dayAt(wall - slot.start + DAY)];
      if (opens + slot.start < closes) return [opens + slot.start];
      if (isPlaceholder(i)) return [];
      throw fault(i, `${stamp} has more periods than that day has in ${timezone}; ${zoneCure()}`);
    }
    if (!slot && clock === undefined) return [dayAt(wall)];
    const instants = instantsAt(wall - lead(wall)).map((instant) => instant + lead(wall));
    if (instants.length > 0 || isPlaceholder(i)) return instants;
    throw fault(
      i,
      `the clocks skip "${stamp}"${slot ? ` at ${slot.start / HOUR} o'clock` : ''} in ${timezone}; ${zoneCure()}`,
    );
  });

  const repeated = candidates.flatMap((instants, i) => (instants.length > 1 ? [i] : []));
  const passes = resolveRepeats(walls, values, repeated, keys.repeatedHour);
  if (typeof passes === 'number') {
    const cure = 'set repeatedHour: earlierFirst, laterFirst or skip on the series';
    throw fault(
      passes,
      `"${entries[passes].stamp}" occurs twice in ${timezone}, and the order of the rows does not tell which is meant; ${cure}`,
    );
  }
  const marked = parsed.filter(({ mark }) => mark !== undefined).length;
  const single = repeated.filter(
    (i) =>
      keys.zoneInherited &&
      !keys.repeatedHour &&
      repeated.every((other) => other === i || walls[other] !== walls[i]),
  );
  return {
    shown,
    doubts:
      single.length > 0 && single.length === repeated.length
        ? [
            `${table.file} has the hour around "${entries[single[0]].stamp}" once, though the clocks of ${timezone} repeat it; ${zoneCure()}`,
          ]
        : [],
    times: candidates.map((instants, i) => instants[instants.length > 1 ? (passes.get(i) ?? -1) : 0]),
    lengths: entries.map((entry, i) => lengthOf(entry, parsed[i])),
    stamps,
    zone:
      marked === entries.length
        ? 'as the file marks them'
        : `${timezone}${marked > 0 ? ' where the file marks none' : ''}`,
    dateOrder,
  };
}
