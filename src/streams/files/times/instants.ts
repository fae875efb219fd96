// From a column of stamps to instants.
import { DAY, HOUR, MINUTE, SAMPLE, SECOND } from '../../../support/time.js';
import type { DateOrder, Entry, Extract, Notice, StampEdge } from '../tables/entry.js';
import { type Advice, eachOf, refusal } from '../tables/refusal.js';
import { Ambiguous, type Table } from '../tables/table.js';
import { dateOrderOf, isOpen, midnightOf } from './date-order.js';
import { type EdgeShown, edgeShownBy, runsToTwentyFour, withClosingMidnights } from './edge.js';
import { type RepeatedHour, resolveRepeats } from './repeated-hour.js';
import { parseStamp, type Stamp } from './stamp.js';
import { ianaName, standardTimeOf, type ZoneKeys, zoneOf } from './stated-zone.js';
import { instantsIn, offsetOf } from './zones.js';

/** What the series' keys say. Those that it leaves out come from the file. */
export interface ClockKeys extends ZoneKeys {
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
  /** Per entry, the time on the file's own clock. Nothing where a key or the header gives the edge. */
  readonly walls?: readonly number[];
  readonly notices: readonly Notice[];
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
      throw refusal(`${table.file}:${line}: "${stamp.slice(0, 100)}" is not a time`, {
        cures: [],
        otherwise: 'write it as the other rows do, or as 2019-01-31T06:00, or remove the row',
      });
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
  throw refusal(
    `${table.file}:${line}: "${stamp}" may have the day or the month first`,
    { cures: eachOf('dateOrder', ['dmy', 'mdy']) },
    Ambiguous,
  );
}

/** An interval that is written as 00:00 to 00:59 lasts an hour. */
function roundedUp(length: number): number {
  if ((length + SECOND) % MINUTE === 0) return length + SECOND;
  return length > SAMPLE && (length + MINUTE) % SAMPLE === 0 ? length + MINUTE : length;
}

function lengthOf({ slot, until }: Entry, stamp: Stamp, order?: DateOrder): number | undefined {
  if (slot) return slot.length;
  const end = until === undefined ? undefined : parseStamp(until);
  const instant = (own: Stamp): number =>
    midnightOf(own, order) + (own.clock ?? 0) - (offsetOf(own.mark ?? '') ?? 0);
  // An end that is a time of day alone may lie on the next day.
  const lag = end ? instant(end) - instant(stamp) : (stamp.until ?? Number.NaN) - (stamp.clock ?? 0);
  const length = roundedUp(lag < 0 ? lag + DAY : lag);
  // Longer ones are days, or end after the clocks went back.
  return length > 0 && length <= DAY / 2 ? length : undefined;
}

/** Whether each stamp is a range within a day that ends where it begins, and so says nothing of its edge. */
function areEmptyRanges(stamps: readonly Stamp[]): boolean {
  return (
    stamps.every(({ clock, until }) => until !== undefined && until === clock) &&
    stamps.some(({ clock }) => clock !== stamps[0].clock)
  );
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
  const isEmpty = areEmptyRanges(parsed);
  const fault = (i: number, problem: string, advice: Advice): Error =>
    refusal(`${table.file}:${entries[i].line}: ${problem}`, advice);
  if (isEmpty && !keys.stamps)
    throw fault(
      0,
      `"${entries[0].stamp}" ends where it begins, so the stamps may begin or end their interval`,
      { cures: eachOf('stamps', ['start', 'middle', 'end']) },
    );
  const hasBothEnds = extract.spans || (parsed[0].isRange && !isEmpty);
  const spans = hasBothEnds || entries[0].slot !== undefined;
  const walls = parsed.map(
    (stamp, i) => midnightOf(stamp, dateOrder) + (entries[i].slot?.start ?? 0) + (stamp.clock ?? 0),
  );
  const marked = parsed.filter(({ mark }) => mark !== undefined).length;
  const { zone: timezone, notices } = zoneOf(table.file, extract, keys, marked < entries.length ? walls : []);
  const standardTime = (): Advice => ({
    cures: [{ timezone: ianaName(standardTimeOf(timezone, parsed[0].year)) }],
    condition: 'it keeps standard time',
    otherwise: "set timezone to the file's own zone",
  });
  const instantsAt = instantsIn(timezone);
  const said = hasBothEnds ? 'start' : extract.stamps;
  if (keys.stamps && said && keys.stamps !== said) {
    const text = hasBothEnds
      ? `stamps: ${keys.stamps} has no effect, since ${table.file} gives both ends of each interval; remove it`
      : `${table.file} has stamps at the ${said} by "${extract.timeHeader}", which stamps: ${keys.stamps} overrules`;
    notices.push({ kind: 'key', text, isSettled: !hasBothEnds });
  }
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
    if (Number.isNaN(wall))
      throw fault(i, `"${stamp}" is no real time`, {
        cures: dateOrder ? [{ dateOrder: dateOrder === 'dmy' ? 'mdy' : 'dmy' }] : [],
        otherwise: 'correct it',
      });
    const offset = mark === undefined ? undefined : offsetOf(mark);
    if (offset !== undefined) return [wall - offset];
    if (mark !== undefined)
      throw fault(i, `the zone "${mark}" is unknown`, {
        cures: [],
        otherwise: `write an offset such as +01:00, or set timezone and a timeFormat that has '${mark}' in quotes`,
      });
    // Where the clocks skip midnight, the day begins an hour later.
    const dayAt = (midnight: number): number => instantsAt(midnight)[0] ?? instantsAt(midnight + HOUR)[0];
    if (slot?.elapsed) {
      const [opens, closes] = [dayAt(wall - slot.start), dayAt(wall - slot.start + DAY)];
      if (opens + slot.start < closes) return [opens + slot.start];
      if (isPlaceholder(i)) return [];
      throw fault(i, `${stamp} has more periods than that day has in ${timezone}`, standardTime());
    }
    if (!slot && clock === undefined) return [dayAt(wall)];
    const instants = instantsAt(wall - lead(wall)).map((instant) => instant + lead(wall));
    if (instants.length > 0 || isPlaceholder(i)) return instants;
    throw fault(
      i,
      `the clocks skip "${stamp}"${slot ? ` at ${slot.start / HOUR} o'clock` : ''} in ${timezone}`,
      standardTime(),
    );
  });

  const repeated = candidates.flatMap((instants, i) => (instants.length > 1 ? [i] : []));
  const passes = resolveRepeats(walls, values, repeated, keys.repeatedHour);
  if (typeof passes === 'number') {
    throw fault(
      passes,
      `"${entries[passes].stamp}" occurs twice in ${timezone}, and the order of the rows does not tell which is meant`,
      { cures: eachOf('repeatedHour', ['earlierFirst', 'laterFirst', 'skip']) },
    );
  }
  const single = repeated.filter(
    (i) =>
      keys.zoneInherited &&
      !keys.repeatedHour &&
      repeated.every((other) => other === i || walls[other] !== walls[i]),
  );
  if (single.length > 0 && single.length === repeated.length) {
    const problem = `${table.file} has the hour around "${entries[single[0]].stamp}" once, though the clocks of ${timezone} repeat it`;
    notices.push({ kind: 'zone', text: refusal(problem, standardTime()).message });
  }
  return {
    shown,
    walls: told ? undefined : walls,
    notices,
    times: candidates.map((instants, i) => instants[instants.length > 1 ? (passes.get(i) ?? -1) : 0]),
    lengths: entries.map((entry, i) => lengthOf(entry, parsed[i], dateOrder)),
    stamps,
    zone:
      marked === entries.length
        ? 'as the file marks them'
        : `${timezone}${marked > 0 ? ' where the file marks none' : ''}`,
    dateOrder,
  };
}
