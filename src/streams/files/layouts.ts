import { InputError } from '../../errors.js';
import { suggestion } from '../../scenario/document.js';
import { isBlank, looksNumeric } from './cell-numbers.js';
import { type DateOrder, isZoneMark, looksLikeStamp } from './cell-times.js';
import { type Row, rowError, type Table } from './table.js';

/** One value and its time, still as text. */
export interface Entry {
  readonly line: number;
  readonly stamp: string;
  readonly value: string;
  /** Borrowed from the next day, whose own file is the better source. */
  readonly spare?: boolean;
}

export interface Extract {
  readonly layout: string;
  readonly entries: readonly Entry[];
  /** Known from the publisher's header. */
  readonly dateOrder?: DateOrder;
}

const TIME_OF_DAY = /^\d{1,2}:\d\d(:\d\d)?(\s*[AP]M)?$/i;

function folded(text: string): string {
  return text.normalize('NFC').replace(/\s+/g, ' ').trim().toLowerCase();
}

/** Where `name` stands: exactly if it does, else whatever the case and spacing. */
function placesOf(cells: readonly string[], name: string): number[] {
  const where = (same: (cell: string) => boolean): number[] =>
    cells.flatMap((cell, i) => (same(cell) ? [i] : []));
  const exact = where((cell) => cell === name);
  return exact.length > 0 ? exact : where((cell) => folded(cell) === folded(name));
}

function onlyPlace(
  table: Table,
  line: number,
  cells: readonly string[],
  name: string,
  known = cells,
): number {
  const places = placesOf(cells, name);
  if (places.length > 1)
    throw rowError(table, line, `"${name}" stands ${places.length} times; rename all but one`);
  if (places.length === 1) return places[0];
  const cure = suggestion(name, [...new Set(known)].filter(Boolean).slice(0, 40));
  throw new InputError(`${table.file}: no column, row or zone is named "${name}"; ${cure}`);
}

/** CAISO: the date in the first cell, times across the columns, a row for each series. */
function timeAcross(table: Table, header: Row, name: string): Extract {
  const date = /\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}/.exec(header.cells[0])?.[0];
  if (!date)
    throw rowError(table, header.line, `times run across, but "${header.cells[0]}" holds no date; add it`);
  const rows = table.rows.filter((row) => row.line > header.line);
  const row =
    rows[
      onlyPlace(
        table,
        header.line,
        rows.map(({ cells }) => cells[0]),
        name,
      )
    ];
  const entries = header.cells.flatMap((time, i): Entry[] => {
    if (i === 0 || !/^\d/.test(time)) return [];
    const spare = i > 1 && /^(0?0|24):00(:00)?$/.test(time);
    return [{ line: row.line, stamp: `${date} ${spare ? '24:00' : time}`, value: row.cells[i] ?? '', spare }];
  });
  const caiso = /demand/i.test(header.cells[0]) && date.includes('/');
  return {
    layout: `row "${row.cells[0]}", time across the columns`,
    entries,
    dateOrder: caiso ? 'mdy' : undefined,
  };
}

/** The columns that make up a stamp: a date, and perhaps a time of day and a zone in columns of their own. */
function stampColumns(header: Row, first: Row): number[] {
  const stamps = first.cells.flatMap((cell, i) => (looksLikeStamp(cell) ? [i] : []));
  const timed = stamps.find((i) => /\d:\d\d/.test(first.cells[i]));
  const columns =
    timed === undefined ? [stamps[0], first.cells.findIndex((cell) => TIME_OF_DAY.test(cell))] : [timed];
  const zone = first.cells.findIndex(
    (cell, i) => isZoneMark(cell) || /^(time ?zone|tz)$/i.test(header.cells[i] ?? ''),
  );
  return [...columns, zone].filter((i) => i >= 0);
}

/** In a file with a row per zone and time: the rows of the zone, and the column of their values. */
function zoneRows(
  table: Table,
  header: Row,
  body: readonly Row[],
  name: string,
  stamp: number[],
): [Row[], number] {
  const others = header.cells.map((_, i) => i).filter((i) => !stamp.includes(i));
  const count = (i: number, fits: (cell: string) => boolean): number =>
    body.slice(0, 100).filter(({ cells }) => fits(cells[i] ?? '')).length;
  const labels = others.filter((i) => count(i, (cell) => !isBlank(cell)) > 2 * count(i, looksNumeric));
  const zones = [...new Set(labels.flatMap((i) => body.map(({ cells }) => cells[i] ?? '')))];
  const zone =
    zones[onlyPlace(table, header.line, zones, name, [...zones, ...others.map((i) => header.cells[i])])];
  const values = others.filter((i) => !labels.includes(i) && !/^(|ptid|id)$/i.test(header.cells[i]));
  const chosen =
    values.length === 1 ? values : values.filter((i) => /^(load|value|mw)$/i.test(header.cells[i]));
  if (chosen.length !== 1) {
    const heads = values.map((i) => header.cells[i]).join(', ');
    throw rowError(
      table,
      header.line,
      `"${name}" names rows, but which of ${heads} holds the values? Name that column "value"`,
    );
  }
  return [body.filter(({ cells }) => labels.some((i) => cells[i] === zone)), chosen[0]];
}

/** Time down the rows, under a header and any preamble, with a column or a set of rows for each series. */
function timeDown(table: Table, name: string): Extract {
  const rows = table.rows.filter(
    ({ cells }) => !cells[0].startsWith('#') || placesOf(cells, name).length > 0,
  );
  const isData = ({ cells }: Row): boolean => cells.some(looksLikeStamp) && cells.length > 1;
  const named = rows.findIndex(
    (row) => row.cells.length > 1 && !isData(row) && placesOf(row.cells, name).length > 0,
  );
  const first = rows.findIndex(
    (row, i) => i > named && isData(row) && (named >= 0 || row.cells.some(looksNumeric)),
  );
  if (first < 0) {
    const { line, cells } = rows[named + 1] ?? rows[0];
    throw rowError(
      table,
      line,
      `found no rows of a time and a value (this one is "${cells.slice(0, 3).join(table.delimiter)}"); write times as 2019-01-31T06:00`,
    );
  }

  // A row of units may stand between the header and the data.
  const letters = ({ cells }: Row): number => cells.filter((cell) => /\p{L}/u.test(cell)).length;
  const above = rows
    .slice(0, first)
    .filter((row) => !isData(row))
    .slice(-2);
  if (above.length === 0)
    throw rowError(table, rows[0].line, 'the file has no header; add a line that names the columns');
  const header = rows[named] ?? above.reduce((best, row) => (letters(row) >= letters(best) ? row : best));
  const stamp = stampColumns(header, rows[first]);
  // Above the first time, a row with a number in it is data with a faulty time, and must not vanish.
  const body = rows.filter(
    (row, i) =>
      row.line > header.line &&
      (i >= first || isData(row) || row.cells.some(looksNumeric)) &&
      row.cells.join() !== header.cells.join(),
  );
  const [chosen, column] =
    named >= 0
      ? [body, onlyPlace(table, header.line, header.cells, name)]
      : zoneRows(table, header, body, name, stamp);

  const entries = chosen.flatMap(({ line, cells }): Entry[] => {
    if (cells.slice(header.cells.length).some((cell) => cell !== '')) {
      throw rowError(
        table,
        line,
        `has ${cells.length} cells under a header of ${header.cells.length}; quote values that hold "${table.delimiter}"`,
      );
    }
    const entry = {
      line,
      stamp: stamp
        .map((i) => cells[i] ?? '')
        .join(' ')
        .trim(),
      value: cells[column] ?? '',
    };
    return entry.value === '' && !looksLikeStamp(entry.stamp) ? [] : [entry];
  });
  const values = `column "${header.cells[column]}"`;
  const nyiso =
    header.cells[stamp[0]] === 'Time Stamp' &&
    rows[first].cells[stamp[0]].includes('/') &&
    header.cells.some((cell) => /^(PTID|NYISO)$/.test(cell));
  return {
    layout: named >= 0 ? values : `${values} in the rows of "${name}"`,
    entries,
    dateOrder: nyiso ? 'mdy' : undefined,
  };
}

/** Finds the series called `name` in a table, whichever way it is laid out. */
export function extract(table: Table, name: string): Extract {
  const across = table.rows
    .slice(0, 30)
    .find(({ cells }) => cells.length > 3 && cells.slice(1, 4).every((cell) => TIME_OF_DAY.test(cell)));
  return across ? timeAcross(table, across, name) : timeDown(table, name);
}
