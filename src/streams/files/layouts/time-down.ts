// Time down the rows: a column for each series (wide), or a row for each series and time (long).
import { unitNamed } from '../../../support/units.js';
import { isBlank, looksNumeric } from '../tables/cell-numbers.js';
import type { Entry, Extract, Selection } from '../tables/entry.js';
import { NotHere, type Row, rowError, type Table } from '../tables/table.js';
import { parseStamp } from '../times/stamp.js';
import { bodyOf, type DataRow } from './body.js';
import { isComment, matcherFor, notesOf, notNamed, placeOf, rowFilter } from './names.js';
import { periodNumber, withSlots } from './periods.js';
import { type TimeColumns, timeColumnsOf } from './time-columns.js';

/** A header, the first data row below it, and how that holds its time. */
interface Head {
  readonly at: number;
  readonly first: number;
  readonly time: TimeColumns;
}

/** Rows that are looked at to judge a layout. */
const SAMPLE = 300;
/** Rows of units and remarks that may stand between a header and its data. */
const REACH = 10;
/** How many rows that hold the name are tried as a start. */
const TRIES = 50;

const UNIT_HEADER = /^(.*[ ._-])?(units?|unit ?code|unit of measure|uom|enhet|einheit|unité)$/i;

function isWords({ cells }: Row): boolean {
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

function headAt(table: Table, at: number): Head | undefined {
  const { rows } = table;
  for (let first = at + 1; first < Math.min(rows.length, at + REACH); first++) {
    const sample = sampleFrom(table, first, rows[at]);
    const time = sample[0] === rows[first] && timeColumnsOf(rows[at].cells, sample);
    if (time) return { at, first, time };
  }
  return undefined;
}

/** The header above a data row: of the last two rows of words, the one with the most names. A row of units has fewer. */
function headAbove(table: Table, index: number): Head | undefined {
  const { rows } = table;
  const names = (i: number): number =>
    rows[i].cells.filter((cell) => /\p{L}/u.test(cell)).length - Number(isComment(rows[i])) / 2;
  let at = index - 1;
  while (at >= 0 && !(isWords(rows[at]) && names(at) > 0.5 && (names(at) > 1 || rows[at].cells.length > 1)))
    at--;
  if (at < 0) return undefined;
  return headAt(
    table,
    at > 0 &&
      isWords(rows[at - 1]) &&
      names(at - 1) >= names(at) &&
      !isComment(rows[at - 1]) &&
      rows[at - 1].cells.length === rows[at].cells.length
      ? at - 1
      : at,
  );
}

/** The error for a table in which the series was not found. */
function absence(table: Table, name: string, named?: Row): Error {
  const { rows, delimiter } = table;
  if (rows.every(({ line }) => line <= (named?.line ?? rows[0].line)) && isWords(rows[rows.length - 1]))
    return new NotHere(`${table.file}: has a header but no rows; download it again for a period with data`);
  const dated = rows.findIndex(({ cells }) => cells.some(parseStamp) && cells.some(looksNumeric));
  const head = dated < 0 ? headAt(table, 0) : headAbove(table, dated);
  if (head && !named) {
    const labels = rows
      .slice(head.first, head.first + SAMPLE)
      .flatMap(({ cells }) =>
        cells.filter((cell, i) => !head.time.columns.includes(i) && !looksNumeric(cell) && !isBlank(cell)),
      );
    return notNamed(table, name, [
      ...rows[head.at].cells.filter((_, i) => !head.time.columns.includes(i)),
      ...labels,
    ]);
  }
  if (dated >= 0 && !head)
    return rowError(
      table,
      rows[dated].line,
      'the file has no header; add a line that names the columns',
      NotHere,
    );
  const { line, cells } = rows.find((row) => row.line > (named?.line ?? Infinity)) ?? rows[0];
  const shown = cells
    .slice(0, 3)
    .join(delimiter || ' ')
    .slice(0, 100);
  return rowError(
    table,
    line,
    `found no rows of a time and a value (this one is "${shown}"); write times as 2019-01-31T06:00`,
    NotHere,
  );
}

/** In a long table, the column that holds the values. */
function valueColumn(table: Table, { at, first, time }: Head, label: number, name: string): number {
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
  const cure = `name that as the column, and add where: { ${heads[label]}: ${name} }`;
  throw rowError(
    table,
    line,
    `"${name}" names rows, but which of ${numeric.map((i) => heads[i]).join(', ')} holds the values? ${cure[0].toUpperCase()}${cure.slice(1)}`,
  );
}

/** Where the name stands: in a header, or as the label of data rows. */
function locate(
  table: Table,
  name: string,
  matches: (cell: string) => boolean,
): { head: Head; column: number; label?: number } {
  const { rows } = table;
  let [tries, named] = [0, undefined as Row | undefined];
  for (let i = 0; i < rows.length && tries < TRIES; i++) {
    if (rows[i].cells.length < 2 || !rows[i].cells.some(matches)) continue;
    tries++;
    const above = isWords(rows[i]) ? undefined : headAbove(table, i);
    if (
      above &&
      parseStamp(above.time.date(rows[i].cells) || above.time.date(rows[above.first].cells)) &&
      above.first <= i
    ) {
      const label = rows[i].cells.findIndex(matches);
      return { head: above, column: valueColumn(table, above, label, name), label };
    }
    named ??= rows[i];
    const head = headAt(table, i);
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
  throw absence(table, name, named);
}

function entriesOf(
  table: Table,
  header: Row,
  rows: readonly DataRow[],
  column: number,
  time: TimeColumns,
  keys: Selection,
): Entry[] {
  const units = header.cells.findIndex(
    (head, i) => UNIT_HEADER.test(head) && !matcherFor([], keys.column)(rows[0].cells[i] ?? ''),
  );
  const entries = rows.map(({ line, cells, date }): Entry => {
    if (
      cells.length > header.cells.length &&
      cells.slice(header.cells.length).some((cell) => cell !== '' && !cell.startsWith('#'))
    )
      throw rowError(
        table,
        line,
        `has ${cells.length} cells under a header of ${header.cells.length}; quote values that hold "${table.delimiter}"`,
      );
    const [stamp, value] = [date + time.time(cells), cells[column] ?? ''];
    return units < 0 ? { line, stamp, value } : { line, stamp, value, unit: unitNamed(cells[units] ?? '') };
  });
  const { period } = time;
  if (!period) return entries;
  const numbered = entries.map((entry, i) => {
    const [number, part] = [period.column, period.part].map((k) =>
      k === undefined ? 1 : periodNumber(rows[i].cells[k] ?? ''),
    );
    if (number !== undefined && part) return { ...entry, number, part };
    throw rowError(
      table,
      entry.line,
      `"${rows[i].cells[period.column]}" is not the number of an hour or a period`,
    );
  });
  return withSlots(table, numbered, header.cells[period.column], keys);
}

/** Of the columns in which two rows with one time differ, the one that tells most such rows apart. */
function whereFor(
  heads: readonly string[],
  rows: readonly DataRow[],
  others: readonly number[],
  lines: readonly number[],
): string | undefined {
  const [one, two] = lines.map((line) => rows.find((row) => row.line === line) as DataRow);
  const alike = rows.filter(({ date }) => date === one.date);
  const kinds = (i: number): number => new Set(alike.map(({ cells }) => cells[i])).size;
  // Numbers that differ are mostly other values, and no labels.
  const isLabel = (i: number): boolean =>
    !looksNumeric(one.cells[i] ?? '') || /id$|code|param|^site/i.test(heads[i]);
  const [best] = others
    .filter((i) => heads[i] !== '' && one.cells[i] !== two.cells[i] && isLabel(i))
    .sort((a, b) => kinds(b) - kinds(a));
  return best === undefined
    ? undefined
    : `{ ${JSON.stringify(heads[best])}: ${JSON.stringify(one.cells[best] ?? '')} }`;
}

export function timeDown(table: Table, keys: Selection): Extract {
  const name = keys.column;
  const matches = matcherFor(table.rows, name);
  const { head, column, label } = locate(table, name, matches);
  const { time } = head;
  const header = table.rows[head.at];
  const body = bodyOf(table, head.at, time, [column, label ?? -1]);
  const wanted = rowFilter(table, header, keys);
  const rows = body.rows.filter(
    (row) => (label === undefined || matches(row.cells[label] ?? '')) && wanted(row),
  );
  if (rows.length === 0)
    throw new NotHere(`${table.file}: no row of "${name}" has ${JSON.stringify(keys.where ?? 'a time')}`);
  const values = `column "${header.cells[column]}"`;
  const nyiso =
    /^time stamp$/i.test(time.header) && header.cells.some((cell) => /^(PTID|NYISO)$/i.test(cell));
  return {
    layout: label === undefined ? values : `${values} in the rows of "${name}"`,
    entries: entriesOf(table, header, rows, column, time, keys),
    signature: header.cells.join(),
    timeHeader: time.header,
    labels: [header.cells[column] ?? '', ...(label === undefined ? [] : [rows[0].cells[label]])],
    unitCells: table.rows.slice(head.at + 1, head.first).map(({ cells }) => cells[column] ?? ''),
    notes: notesOf(table.rows.slice(0, head.at)),
    whereFor: (...lines) =>
      whereFor(
        header.cells,
        rows,
        [...header.cells.keys()].filter((i) => i !== column && !time.columns.includes(i)),
        lines,
      ),
    dateColumn: time.columns[0],
    stamps: time.stamps,
    spans: time.spans,
    dateOrder: nyiso && rows[0].date.includes('/') ? 'mdy' : undefined,
    neighbours: body.rows
      .slice(0, SAMPLE)
      .flatMap(({ cells }) => cells.filter((_, i) => !time.columns.includes(i))),
    passedOver: body.passedOver,
  };
}
