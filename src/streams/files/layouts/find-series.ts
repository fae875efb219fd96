// Finds a series and its header in a table with time down the rows.

import { isBlank, looksNumeric } from '../tables/cell-numbers.js';
import type { Selection } from '../tables/entry.js';
import { refusal } from '../tables/refusal.js';
import { NotHere, type Row, rowError, type Table } from '../tables/table.js';
import { parseStamp } from '../times/stamp.js';
import { type ChosenTime, chooseTime } from './choose-time.js';
import { isComment, placeOf } from './names.js';

export interface Search {
  readonly table: Table;
  readonly keys: Selection;
  /** The rows are taken to have a time of day, and no date. */
  readonly undated?: boolean;
}

export interface Found {
  readonly head: Head;
  /** That of the values. */
  readonly column: number;
  /** In a long table, the column in which the series' name stands. */
  readonly label?: number;
}

/** A header, the first data row below it, and how that holds its time. */
export interface Head {
  readonly at: number;
  readonly first: number;
  readonly time: ChosenTime;
}

/** Rows that are looked at to judge a layout. */
export const SAMPLE = 300;
/** Rows of units and remarks that may stand between a header and its data. */
const REACH = 10;
/** How many rows that hold the name are tried as a start. */
const TRIES = 50;

export function isWords({ cells }: Row): boolean {
  return cells.filter(Boolean).length > 0 && !cells.some((cell) => looksNumeric(cell) || parseStamp(cell));
}

/** Data rows from `first` on, up to what may be the header of another table. */
function sampleFrom({ rows }: Table, first: number, header: Row): Row[] {
  const sample: Row[] = [];
  for (const row of rows.slice(first, first + SAMPLE).filter((each) => !isComment(each))) {
    const cells = row.cells.filter(Boolean);
    if (!isWords(row)) sample.push(row);
    else if (cells.length > 1 && (sample.length > 2 || cells.some((cell) => header.cells.includes(cell))))
      break;
  }
  return sample;
}

export function headAt(search: Search, at: number): Head | undefined {
  const { table, keys, undated } = search;
  const { rows } = table;
  for (let first = at + 1; first < Math.min(rows.length, at + REACH); first++) {
    const sample = sampleFrom(table, first, rows[at]);
    const time = sample[0] === rows[first] && chooseTime(rows[at].cells, sample, keys, undated);
    if (time) return { at, first, time };
  }
  return undefined;
}

/** The header above a data row: of the last two rows of words, the one with the most names. A row of units has fewer. */
export function headAbove(search: Search, index: number): Head | undefined {
  const { rows } = search.table;
  const names = (i: number): number =>
    rows[i].cells.filter((cell) => /\p{L}/u.test(cell)).length - Number(isComment(rows[i])) / 2;
  let at = index - 1;
  while (at >= 0 && !(isWords(rows[at]) && names(at) > 0.5 && (names(at) > 1 || rows[at].cells.length > 1)))
    at--;
  if (at < 0) return undefined;
  return headAt(
    search,
    at > 0 &&
      isWords(rows[at - 1]) &&
      names(at - 1) >= names(at) &&
      !isComment(rows[at - 1]) &&
      rows[at - 1].cells.length === rows[at].cells.length
      ? at - 1
      : at,
  );
}

/** In a long table, the column that holds the values. */
function valueColumn({ table, keys }: Search, { at, first, time }: Head, label: number): number {
  const { line, cells: heads } = table.rows[at];
  const sample = table.rows.slice(first, first + SAMPLE);
  const count = (i: number, fits: (cell: string) => boolean): number =>
    sample.filter(({ cells }) => fits(cells[i] ?? '')).length;
  const numeric = [...heads.keys()].filter(
    (i) =>
      i !== label &&
      !time.columns.includes(i) &&
      !/^(|ptid|(.*[ _])?id)$/i.test(heads[i]) &&
      count(i, (cell) => !isBlank(cell)) <= 2 * count(i, looksNumeric),
  );
  const preferences = [
    /./,
    /^(load|value|mw)$/i,
    /^(?!.*(forecast|price)).*(load|demand|value|flow|discharge|mw)/i,
  ];
  const chosen = preferences
    .map((pattern) => numeric.filter((i) => pattern.test(heads[i])))
    .find(({ length }) => length === 1);
  if (chosen) return chosen[0];
  if (numeric.length === 0)
    throw rowError(table, line, `"${keys.column}" names rows, but no column has numbers`, NotHere);
  const where = { ...keys.where, [heads[label]]: keys.column };
  throw refusal(
    `${table.file}:${line}: "${keys.column}" names rows, but it is open which of ${numeric.map((i) => heads[i]).join(', ')} holds the values`,
    { cures: numeric.map((i) => ({ column: heads[i], where })) },
  );
}

/** Where the name stands: in a header, or as the label of data rows. Failing that, the first row that holds it. */
export function findSeries(search: Search, matches: (cell: string) => boolean): Found | { named?: Row } {
  const { table, keys } = search;
  const { rows } = table;
  const name = keys.column;
  let [tries, named] = [0, undefined as Row | undefined];
  for (let i = 0; i < rows.length && tries < TRIES; i++) {
    if (rows[i].cells.length < 2 || !rows[i].cells.some(matches)) continue;
    tries++;
    const above = isWords(rows[i]) ? undefined : headAbove(search, i);
    if (
      above &&
      parseStamp(above.time.date(rows[i].cells) || above.time.date(rows[above.first].cells)) &&
      above.first <= i
    ) {
      const label = rows[i].cells.findIndex(matches);
      return { head: above, column: valueColumn(search, above, label), label };
    }
    named ??= rows[i];
    const head = headAt(search, i);
    if (!head) continue;
    // A title may hold the name too. A header is as wide as its data, and is the last such row above that.
    const width = rows[head.first].cells.findLastIndex(Boolean) + 1;
    const valued = rows
      .slice(head.first, head.first + REACH)
      .findIndex(({ cells }) => cells.some(looksNumeric));
    const wider = rows
      .slice(head.first, head.first + Math.max(0, valued))
      .some((row) => row.cells.some(matches) && row.cells.length > rows[i].cells.length);
    const later =
      wider || rows.slice(i + 1, head.first).some((row) => row.cells.some(matches) && row.cells.length > 1);
    const labelled =
      rows.slice(head.first, head.first + SAMPLE).some((row) => !isWords(row) && row.cells.some(matches)) &&
      !looksNumeric(name);
    const title = rows
      .slice(i + 1, head.first)
      .some(
        (row) =>
          !isComment(row) &&
          row.cells.filter(Boolean).length > rows[i].cells.filter(Boolean).length &&
          rows[i].cells.length < width,
      );
    if (!later && !labelled && !title) return { head, column: placeOf(table, rows[i], name, matches) };
  }
  return { named };
}
