import { isNoValueCode } from '../../scenario/series-schema.js';
import { isoTime } from '../../support/time.js';
import { type Conversion, Converter, type UnitKeys } from './conversion.js';
import { timeAcross } from './layouts/time-across.js';
import { timeDown } from './layouts/time-down.js';
import { ownGrid } from './own-grid.js';
import { type DecimalMark, type NumberKeys, parseNumbers } from './tables/cell-numbers.js';
import type { DateOrder, Extract, Selection } from './tables/entry.js';
import { rowError, type Table } from './tables/table.js';
import type { EdgeShown } from './times/edge.js';
import { type ClockKeys, instantsOf, type StampEdge } from './times/instants.js';

/** A value that holds over [from, to). One off the series' own grid has no length. */
export interface Reading {
  readonly from: number;
  readonly to: number;
  readonly value: number;
  readonly spare?: boolean;
}

/** What it takes to read a series from a table. */
export interface TableKeys extends Selection, ClockKeys, NumberKeys, UnitKeys {}

export interface TableReadings
  extends Pick<Extract, 'layout' | 'signature' | 'timeHeader' | 'dateColumn' | 'passedOver'> {
  readonly file: string;
  readonly encoding: string;
  readonly step: number;
  readonly stamps: StampEdge;
  readonly zone: string;
  readonly shown?: EdgeShown;
  readonly doubts: readonly string[];
  readonly units: readonly Conversion[];
  readonly dateOrder?: DateOrder;
  readonly decimal?: DecimalMark;
  readonly blanks: number;
  /** The time that its stamps cover, blank ones included. */
  readonly span: readonly [number, number];
  readonly readings: readonly Reading[];
}

/** Finds the series in a table, whichever way it is laid out. */
export function extractSeries(table: Table, keys: Selection): Extract {
  return timeAcross(table, keys) ?? timeDown(table, keys);
}

export function readingsOf(table: Table, extract: Extract, keys: TableKeys): TableReadings {
  const { layout, signature, timeHeader, dateColumn, passedOver } = extract;
  const converter = new Converter(table, extract, keys);
  const { entries } = converter;
  const [values, decimal] = parseNumbers(table, { ...extract, entries }, keys);
  const { times, lengths, ...clock } = instantsOf(table, extract, values, keys);
  // A reading of a volume is of its instant, and an end would move it.
  const [stamps, shown] = keys.kind === 'volume' ? (['start'] as const) : [clock.stamps, clock.shown];
  const stamped = [
    ...new Set(
      times.filter(
        (time, i): time is number => time !== undefined && !(entries[i].spare && values[i] === undefined),
      ),
    ),
  ].sort((a, b) => a - b);
  const stated = lengths.flatMap((length, i): [number, number][] =>
    length === undefined || times[i] === undefined ? [] : [[times[i], length]],
  );
  const { step, spans } = ownGrid(stamped, stamps, new Map(stated));
  const spanOf = (time: number): readonly [number, number] =>
    spans.get(time) ?? (stamps === 'end' ? [time - 1, time - 1] : [time, time]);

  const firstAt = new Map<number, number>();
  const readings: Reading[] = [];
  // A value that is borrowed from the next day yields to that day's own.
  for (const i of [...entries.keys()].sort(
    (a, b) => Number(entries[a].spare ?? false) - Number(entries[b].spare ?? false),
  )) {
    const [time, value, { line, spare }] = [times[i], values[i], entries[i]];
    if (time === undefined || value === undefined) continue;
    if (keys.kind === 'inflow' && isNoValueCode(value))
      throw rowError(
        table,
        line,
        `the inflow ${value} looks like a code for no value; if it is one, list it in the series' blanks`,
      );
    const first = firstAt.get(time);
    if (first === undefined) {
      const [from, to] = spanOf(time);
      firstAt.set(time, i);
      readings.push({ from, to, value: value * converter.factorAt(i, to - from || step), spare });
    } else if (values[first] !== value && !spare) {
      const clash = `${isoTime(time)} has the value ${value} here and ${values[first]} on line ${entries[first].line}`;
      const where = extract.whereFor?.(entries[first].line, line);
      const cure = where
        ? `the rows are of several series, so pick one, as with where: ${where}`
        : "set the series' timezone if this is a repeated hour, or its where if the rows are of several series";
      throw rowError(table, line, `${clash}; ${cure}`);
    }
  }
  const span =
    stamped.length > 0
      ? ([spanOf(stamped[0])[0], spanOf(stamped[stamped.length - 1])[1]] as const)
      : ([Infinity, -Infinity] as const);
  const blanks = values.filter((value) => value === undefined).length;
  return {
    file: table.file,
    encoding: table.encoding,
    layout,
    signature,
    timeHeader,
    dateColumn,
    passedOver,
    step,
    ...clock,
    stamps,
    shown,
    units: converter.conversions,
    decimal,
    blanks,
    span,
    readings,
  };
}
