// Time down the rows: a column for each series (wide), or a row for each series and time (long).
import { unitNamed } from '../../../support/units.js';
import { looksNumeric } from '../tables/cell-numbers.js';
import type { Entry, Extract, Selection } from '../tables/entry.js';
import { refusal } from '../tables/refusal.js';
import { type Row, rowError, type Table } from '../tables/table.js';
import { absence } from './absence.js';
import { bodyOf, type DataRow } from './body.js';
import type { ChosenTime } from './choose-time.js';
import { type Found, findSeries, SAMPLE } from './find-series.js';
import { idleKeys, isComment, matcherFor, notesOf } from './names.js';
import { periodIn, withSlots } from './periods.js';
import { tableDay } from './table-day.js';
import { NO_DATE } from './time-columns.js';
import { unitColumnOf } from './unit-column.js';
import { clashAdvice, fieldsOf, pickRows, unmatched } from './variants.js';

/** A table with no header of its own has the columns `column1`, `column2` and so on, if the series names one of those. */
function withNumberedHeader(table: Table, name: string): Table {
  const { rows } = table;
  if (!/^column\d+$/.test(name) || rows.slice(0, SAMPLE).some(({ cells }) => cells.includes(name)))
    return table;
  const first = rows.findIndex(
    (row) => !isComment(row) && row.cells.length > 1 && row.cells.some(looksNumeric),
  );
  if (first < 0) return table;
  const width = Math.max(...rows.slice(first, first + SAMPLE).map(({ cells }) => cells.length));
  const cells = Array.from({ length: width }, (_, i) => `column${i + 1}`);
  return { ...table, rows: rows.toSpliced(first, 0, { line: rows[first].line - 1, cells }) };
}

function locate(table: Table, keys: Selection, matches: (cell: string) => boolean): Found {
  const dated = findSeries({ table, keys }, matches);
  const found = 'head' in dated ? dated : findSeries({ table, keys, undated: true }, matches);
  if ('head' in found) return found;
  throw absence(table, keys, found.named);
}

/** With the slot of each entry, where periods are numbered. The entries are those of `rows`. */
function slotted(
  table: Table,
  header: Row,
  rows: readonly Row[],
  entries: readonly Entry[],
  { day }: ChosenTime,
  keys: Selection,
): readonly Entry[] {
  if (!day?.period || entries.length === 0) return entries;
  const { column, part } = day.period;
  const numbered = entries.map((entry, i) => {
    const { cells } = rows[i];
    const period = periodIn(cells[column] ?? '');
    const within = part === undefined ? (period?.part ?? 1) : periodIn(cells[part] ?? '')?.number;
    if (period && within) return { ...entry, number: period.number, part: within };
    throw rowError(
      table,
      entry.line,
      `"${cells[period ? (part as number) : column]}" is not the number of an hour or a period; correct the row`,
    );
  });
  return withSlots(table, numbered, header.cells[column], keys);
}

function checkWidth(table: Table, header: Row, { line, cells }: Row): void {
  const { length } = header.cells;
  if (cells.length > length && cells.slice(length).some((cell) => cell !== '' && !cell.startsWith('#')))
    throw rowError(
      table,
      line,
      `has ${cells.length} cells under a header of ${length}; quote values that hold "${table.delimiter}"`,
    );
}

export function timeDown(given: Table, keys: Selection): Extract {
  const name = keys.column;
  const table = withNumberedHeader(given, name);
  const matches = matcherFor(table.rows, name);
  const { head, column, label } = locate(table, keys, matches);
  const { time } = head;
  const header = table.rows[head.at];
  if (time.conflict)
    throw refusal(`${table.file}:${header.line}: ${time.conflict.problem}`, time.conflict.advice);
  const titles = table.rows.slice(0, head.at);
  const day =
    time.source.columns.length === 0
      ? tableDay(table, header.line, titles.slice(-SAMPLE), [], keys)
      : undefined;
  const body = bodyOf(table, head.at, time, [column, label ?? -1]);
  const timed = [...time.source.columns, ...(time.day?.columns ?? [])];
  const others = [...header.cells.keys()].filter(
    (i) => i !== column && i !== label && i !== time.zone && !timed.includes(i),
  );
  const named =
    label === undefined ? body.rows : body.rows.filter(({ cells }) => matches(cells[label] ?? ''));
  const picked = pickRows(table, { header, rows: named, others }, keys);
  const own = { header, rows: picked.rows.length > 0 ? picked.rows : picked.otherAuctions, others };
  if (own.rows.length === 0) throw unmatched(table, { header, rows: named, others }, keys);
  const units = unitColumnOf(table, own, header.cells[column], keys);

  function entriesOf(rows: readonly DataRow[], hasValues: boolean): readonly Entry[] {
    const entries = rows.map((row): Entry => {
      checkWidth(table, header, row);
      const { line, cells, date } = row;
      const dated = (own: string): string => (day && own === NO_DATE ? day.date : own);
      return {
        line,
        stamp: dated(date) + time.time(cells),
        until: time.end && (dated(time.end.date(cells)) || date) + time.end.time(cells),
        value: hasValues ? (cells[column] ?? '') : '',
        unit: units.column === undefined ? undefined : unitNamed(cells[units.column] ?? ''),
        revision: picked.revisionOf(row),
      };
    });
    return slotted(table, header, rows, entries, time, keys);
  }

  const otherAuctions = entriesOf(picked.otherAuctions, false);
  const values = `column "${header.cells[column]}"`;
  const nyiso =
    /^time stamp$/i.test(time.header) && header.cells.some((cell) => /^(PTID|NYISO)$/i.test(cell));
  return {
    layout: `${values}${label === undefined ? '' : ` in the rows of "${name}"`}`,
    entries: picked.rows.length > 0 ? entriesOf(picked.rows, true) : otherAuctions,
    otherAuctions,
    sequence: picked.sequence,
    signature: header.cells.join(),
    timeHeader: time.header,
    labels: [header.cells[column] ?? '', ...(label === undefined ? [] : [own.rows[0].cells[label]])],
    unitCells: table.rows.slice(head.at + 1, head.first).map(({ cells }) => cells[column] ?? ''),
    notes: notesOf(titles),
    footnotes: notesOf(body.remarks.filter(({ line }) => line > table.rows[head.first].line)),
    fields: fieldsOf(own),
    notices: [
      ...(day?.notices ?? idleKeys(table, keys, ['date'])),
      ...idleKeys(table, keys, ['periodsFrom']),
      ...picked.notices,
      ...units.notices,
    ],
    clashAdvice: (...lines) => clashAdvice(own, keys, lines, time.alternatives),
    timeCells({ line }) {
      const { cells, date } = own.rows.find((row) => row.line === line) as DataRow;
      const dates = time.source.columns.map((i) => cells[i] || date);
      const clocks = (time.day?.columns ?? []).toReversed().map((i) => cells[i]);
      return [day?.date, ...dates, ...clocks, cells[time.zone]].filter(Boolean).join(' ');
    },
    dateColumn: time.columns[0],
    stamps: time.stamps,
    spans: time.end !== undefined,
    zone: time.ownZone,
    dateOrder: nyiso && own.rows[0].date.includes('/') ? 'mdy' : undefined,
    neighbours: body.rows
      .slice(0, SAMPLE)
      .flatMap(({ cells }) => cells.filter((_, i) => !time.columns.includes(i))),
    passedOver: body.passedOver,
  };
}
