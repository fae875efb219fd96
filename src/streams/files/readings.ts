import { isNoValueCode } from '../../scenario/series-schema.js';
import { isoTime } from '../../support/time.js';
import { type Conversion, Converter, type UnitKeys } from './conversion.js';
import type { DocumentTable, Page } from './documents/records.js';
import { timeAcross } from './layouts/time-across.js';
import { timeDown } from './layouts/time-down.js';
import { ownGrid } from './own-grid.js';
import { type DecimalMark, type NumberKeys, parseNumbers } from './tables/cell-numbers.js';
import type { DateOrder, Entry, Extract, Notice, Selection, StampEdge } from './tables/entry.js';
import { refusal } from './tables/refusal.js';
import type { Table } from './tables/table.js';
import type { EdgeShown } from './times/edge.js';
import { type ClockKeys, instantsOf } from './times/instants.js';
import { middleShown } from './times/middle.js';

/** A value that holds over [from, to). One off the series' own grid has no length. */
export interface Reading {
  readonly from: number;
  readonly to: number;
  readonly value: number;
  readonly spare?: boolean;
}

/** What it takes to read a series from a table. */
export interface TableKeys extends Selection, ClockKeys, NumberKeys, UnitKeys {
  readonly duplicates?: 'first' | 'last';
}

/** One value as the file has it, beside the reading that it became. */
export interface Example extends Reading {
  readonly file: string;
  readonly line: number;
  readonly timeCell: string;
  readonly valueCell: string;
}

export interface TableReadings
  extends Pick<Extract, 'layout' | 'signature' | 'timeHeader' | 'dateColumn' | 'passedOver' | 'sequence'> {
  readonly file: string;
  readonly encoding: string;
  readonly step: number;
  readonly stamps: StampEdge;
  readonly zone: string;
  readonly shown?: EdgeShown;
  readonly notices: readonly Notice[];
  /** One, or one for each column of a sum. */
  readonly examples: readonly Example[];
  /** Set if the file says that more follows. */
  readonly page?: Page;
  /** The highest that its rows have. */
  readonly revision?: number;
  readonly units: readonly Conversion[];
  readonly dateOrder?: DateOrder;
  readonly decimal?: DecimalMark;
  readonly blanks: number;
  /** The time that its stamps cover, blank ones included. */
  readonly span: readonly [number, number];
  readonly readings: readonly Reading[];
}

/** Finds the series in a table, whichever way it is laid out. */
export function extractSeries(table: DocumentTable, keys: Selection): Extract {
  const extract = timeAcross(table, keys) ?? timeDown(table, keys);
  return table.fields ? { ...extract, fields: [...extract.fields, ...table.fields] } : extract;
}

/** By time, the position of the entry that counts, and how many values gave way to a later revision. */
function oneForEachTime(
  table: Table,
  extract: Extract,
  times: readonly (number | undefined)[],
  values: readonly (number | undefined)[],
  { duplicates }: TableKeys,
): { chosen: Map<number, number>; revised: number } {
  const { entries } = extract;
  const chosen = new Map<number, number>();
  let revised = 0;
  // A value that is borrowed from the next day yields to that day's own.
  const own = [...entries.keys()].sort(
    (a, b) => Number(entries[a].spare ?? false) - Number(entries[b].spare ?? false),
  );
  // Two values clash only within the latest revision, so that comes first.
  if (entries.some(({ revision }) => revision !== undefined))
    own.sort(
      (a, b) =>
        Number(entries[a].spare ?? false) - Number(entries[b].spare ?? false) ||
        (entries[b].revision ?? 0) - (entries[a].revision ?? 0),
    );
  for (const i of own) {
    const [time, value, { line, spare, revision }] = [times[i], values[i], entries[i]];
    if (time === undefined || value === undefined) continue;
    const first = chosen.get(time);
    if (first === undefined) chosen.set(time, i);
    else if (values[first] === value || spare) continue;
    else if (revision !== entries[first].revision) revised++;
    else if (duplicates === 'last') chosen.set(time, i);
    else if (duplicates === undefined) {
      const clash = `${isoTime(time)} has the value ${value} here and ${values[first]} on line ${entries[first].line}`;
      // Clocks are set back at night, on a Sunday or the day beside it.
      const mayRepeat =
        [0, 6].includes(new Date(time).getUTCDay()) &&
        [2, 3, 8, 9, 10].includes(new Date(time).getUTCMonth());
      throw refusal(`${table.file}:${line}: ${clash}`, {
        ...extract.clashAdvice(entries[first].line, line),
        otherwise: mayRepeat
          ? "set timezone to the file's own zone, if this is an hour that its clocks repeat"
          : undefined,
      });
    }
  }
  return { chosen, revised };
}

function checkInflow(
  table: Table,
  entries: readonly Entry[],
  values: readonly (number | undefined)[],
  { blanks = [] }: TableKeys,
): void {
  const at = values.findIndex((value) => value !== undefined && isNoValueCode(value));
  if (at >= 0)
    throw refusal(
      `${table.file}:${entries[at].line}: the inflow ${values[at]} looks like a code for no value`,
      {
        cures: [{ blanks: [...blanks, values[at] as number] }],
        condition: 'it is one',
      },
    );
}

/** The position of the reading that is nearest to a time. A zero would show nothing of the conversion, so others come first. */
export function mostTelling(readings: readonly Reading[], near: number): number {
  const distance = ({ from, to, value }: Reading): number =>
    Math.max(0, from - near, near - to + 1) + (value === 0 ? 1e15 : 0);
  return readings.reduce((best, own, i) => (distance(own) < distance(readings[best]) ? i : best), 0);
}

export function readingsOf(table: DocumentTable, extract: Extract, keys: TableKeys): TableReadings {
  const { layout, signature, timeHeader, dateColumn, passedOver, sequence, otherAuctions = [] } = extract;
  const { file } = table;
  const converter = new Converter(table, extract, keys);
  const { entries } = converter;
  const [values, decimal] = parseNumbers(table, { ...extract, entries }, keys);
  if (keys.kind === 'inflow') checkInflow(table, entries, values, keys);
  // A reading of a volume is of its instant, and any other edge would move it.
  const isInstant = keys.kind === 'volume';
  const { times, lengths, walls, ...clock } = instantsOf(
    table,
    extract,
    values,
    isInstant ? { ...keys, stamps: 'start' } : keys,
  );
  const stamped = [
    ...new Set(
      times.filter(
        (time, i): time is number => time !== undefined && !(entries[i].spare && values[i] === undefined),
      ),
    ),
  ].sort((a, b) => a - b);
  const stated = new Map(
    lengths.flatMap((length, i): [number, number][] =>
      length === undefined || times[i] === undefined ? [] : [[times[i], length]],
    ),
  );
  const grid = ownGrid(stamped, clock.stamps, stated);
  const { step } = grid;
  const opening = times.indexOf(stamped[0]);
  const middle =
    walls && !clock.shown && grid.spans.size > 2
      ? middleShown(file, extract, { wall: walls[opening], instant: stamped[0], step }, keys.timezone)
      : undefined;
  const stamps = middle?.isMiddle ? 'middle' : clock.stamps;
  const { spans } = middle?.isMiddle ? ownGrid(stamped, stamps, stated) : grid;
  const spanOf = (time: number): readonly [number, number] =>
    spans.get(time) ?? (stamps === 'end' ? [time - 1, time - 1] : [time, time]);

  const { chosen, revised } = oneForEachTime(table, extract, times, values, keys);
  const unitNotices = converter.notices(step);
  const readings = [...chosen].map(([time, i]): Reading => {
    const [from, to] = spanOf(time);
    return {
      from,
      to,
      value: (values[i] as number) * converter.factorAt(i, to - from || step),
      spare: entries[i].spare,
    };
  });
  const shown = mostTelling(readings, keys.near ?? 0);
  const example = extract.entries[[...chosen.values()][shown]];
  const [from, to] =
    stamped.length > 0
      ? [spanOf(stamped[0])[0], spanOf(stamped[stamped.length - 1])[1]]
      : [Infinity, -Infinity];
  const beside =
    otherAuctions.length > 0
      ? readingsOf(table, { ...extract, entries: otherAuctions, otherAuctions: [] }, keys).span
      : [from, to];
  const revisions: Notice = {
    kind: 'revision',
    text: `${file} has ${revised} values that a later revision in it replaces, and the latest counts`,
    isSettled: keys.revisions !== undefined,
  };
  return {
    file,
    encoding: table.encoding,
    layout,
    signature,
    timeHeader,
    dateColumn,
    passedOver,
    sequence,
    step,
    ...clock,
    stamps,
    notices: [
      ...extract.notices,
      ...clock.notices,
      ...(middle?.notices ?? []),
      ...unitNotices,
      ...(revised > 0 ? [revisions] : []),
    ],
    examples: example
      ? [
          {
            ...readings[shown],
            file,
            line: example.line,
            timeCell: extract.timeCells(example),
            valueCell: example.value,
          },
        ]
      : [],
    page: table.page,
    revision: entries.reduce<number | undefined>(
      (most, { revision }) => (revision === undefined ? most : Math.max(most ?? revision, revision)),
      undefined,
    ),
    units: converter.conversions,
    decimal,
    blanks: values.filter((value) => value === undefined).length,
    span: [Math.min(from, beside[0]), Math.max(to, beside[1])],
    readings,
  };
}
