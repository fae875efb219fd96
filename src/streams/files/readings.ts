import type { SeriesSpec } from '../../scenario/series-schema.js';
import { HOUR, isoTime, SAMPLE } from '../../time.js';
import { parseNumbers } from './cell-numbers.js';
import { parseTimes } from './cell-times.js';
import { extract } from './layouts.js';
import { readTable, rowError } from './table.js';

/** A value that holds over [from, to). One off the series' own grid has no length. */
export interface Reading {
  readonly from: number;
  readonly to: number;
  readonly value: number;
  readonly spare?: boolean;
}

export interface FileReadings {
  readonly layout: string;
  readonly encoding: string;
  readonly step: number;
  readonly blanks: number;
  readonly readings: readonly Reading[];
}

/** What it takes to read a series from a file. */
export interface FileSpec
  extends Pick<SeriesSpec, 'kind' | 'scale' | 'timezone' | 'stamps' | 'dateOrder' | 'decimal'> {
  readonly column: string;
}

/** The most frequent value. A tie goes to five minutes, or else to the smallest. */
function commonest(values: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const rank = (value: number): number => (value === SAMPLE ? -1 : value);
  return [...counts].sort((a, b) => b[1] - a[1] || rank(a[0]) - rank(b[0]))[0]?.[0];
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** The series' own step, and the interval of each stamp on its grid. Irregular stamps have no grid. */
function ownGrid(
  times: readonly number[],
  stamps: SeriesSpec['stamps'],
): [number, Map<number, [number, number]>] {
  const step = commonest(times.slice(1).map((time, i) => time - times[i])) ?? SAMPLE;
  // Daylight saving moves a daily grid by an hour, and makes a day that much longer.
  const period = commonDivisor(step, HOUR);
  const longest = step > HOUR ? step + HOUR : step;
  const phase = commonest(times.map((time) => time % period));
  const onGrid = times.filter((time) => time % period === phase);
  const regular = onGrid.length * 2 > times.length && period >= Math.min(step, SAMPLE / 5);
  const spans = (regular ? onGrid : []).map((time, i): [number, [number, number]] => {
    const gap = Math.abs(onGrid[stamps === 'start' ? i + 1 : i - 1] - time);
    const length = gap <= longest ? gap : step;
    return [time, stamps === 'start' ? [time, time + length] : [time - length, time]];
  });
  return [step, new Map(spans)];
}

/** Reads one series from one file. */
export function readFileReadings(file: string, spec: FileSpec): FileReadings {
  const table = readTable(file);
  const { layout, entries, dateOrder } = extract(table, spec.column);
  const values = parseNumbers(table, entries, spec.decimal);
  const blank = values.map((value) => value === undefined);
  const times = parseTimes(table, entries, blank, { ...spec, dateOrder: spec.dateOrder ?? dateOrder });
  const stamped = [...new Set(times.filter((time) => time !== undefined))].sort((a, b) => a - b);
  const [step, spans] = ownGrid(stamped, spec.stamps);

  const firstAt = new Map<number, number>();
  const readings: Reading[] = [];
  for (const [i, { line, spare }] of entries.entries()) {
    const [time, value] = [times[i], values[i]];
    if (time === undefined || value === undefined) continue;
    if (spec.kind === 'inflow' && value * spec.scale < 0) {
      throw rowError(table, line, `the inflow ${value} is negative; correct it or leave it blank`);
    }
    const first = firstAt.get(time);
    if (first !== undefined && values[first] !== value) {
      const clash = `${isoTime(time)} has the value ${value} here and ${values[first]} on line ${entries[first].line}`;
      throw rowError(
        table,
        line,
        `${clash}; remove one, or set the series' timezone if this is a repeated hour`,
      );
    }
    firstAt.set(time, i);
    const instant = spec.stamps === 'end' ? time - 1 : time;
    const [from, to] = spans.get(time) ?? [instant, instant];
    if (first === undefined) readings.push({ from, to, value, spare });
  }
  return { layout, encoding: table.encoding, step, blanks: blank.filter(Boolean).length, readings };
}
