import { suggestion } from '../../../scenario/document.js';
import type { Selection } from '../tables/entry.js';
import { NotHere, type Row, rowError, type Table } from '../tables/table.js';

export function folded(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/^#/, '')
    .replace(/[\s_]+/g, ' ')
    .replace(/\p{Cf}/gu, '')
    .trim()
    .toLowerCase();
}

function beginsWithDigit(text: string): boolean {
  const code = text.charCodeAt(0);
  return code >= 0x30 && code <= 0x39;
}

/** A test for a name: exact if it stands so in any of the rows, and else whatever the case and spacing. */
export function matcherFor(rows: readonly Row[], name: string): (cell: string) => boolean {
  const wanted = folded(name);
  const numbered = beginsWithDigit(wanted);
  const known = new Map<string, boolean>();
  function loosely(cell: string): boolean {
    if (beginsWithDigit(cell) !== numbered) return false;
    const before = known.get(cell);
    if (before !== undefined) return before;
    const same = folded(cell) === wanted;
    if (known.size < 10_000) known.set(cell, same);
    return same;
  }
  // Two names that differ in case alone are told apart, where both stand.
  const sample = rows.slice(0, 2000);
  const rivals =
    sample.some(({ cells }) => cells.includes(name)) &&
    sample.some(({ cells }) => cells.includes(name) && cells.some((cell) => cell !== name && loosely(cell)));
  const labels = sample.some(
    ({ cells }, i) =>
      i > 0 &&
      cells.some(
        (cell, k) =>
          cell !== name &&
          loosely(cell) &&
          sample
            .slice(Math.max(0, i - 50), i + 50)
            .some((row) => row.cells[k] === name && row.cells[0] === cells[0]),
      ),
  );
  return rivals || labels ? (cell) => cell === name : loosely;
}

export function placeOf(
  table: Table,
  { line, cells }: Row,
  name: string,
  matches = matcherFor([{ line, cells }], name),
): number {
  const places = cells.flatMap((cell, i) => (matches(cell) ? [i] : []));
  if (places.length > 1)
    throw rowError(table, line, `"${name}" stands ${places.length} times; rename all but one`);
  return places[0] ?? -1;
}

export function notNamed(table: Table, name: string, known: readonly string[]): NotHere {
  const cure = suggestion(
    name,
    [...new Set(known)]
      .filter(Boolean)
      .slice(0, 40)
      .map((text) => text.slice(0, 100)),
  );
  return new NotHere(`${table.file}: no column, row or zone is named "${name}"; ${cure}`);
}

/** A test for the rows that the series' `where` asks for. */
export function rowFilter(table: Table, header: Row, { where = {} }: Selection): (row: Row) => boolean {
  const tests = Object.entries(where).map(([head, value]) => {
    const column = placeOf(table, header, head);
    if (column < 0) throw notNamed(table, head, header.cells);
    const matches = matcherFor([], value);
    return ({ cells }: Row) => matches(cells[column] ?? '');
  });
  return (row) => tests.every((test) => test(row));
}

export function isComment({ cells }: Row): boolean {
  return /^(#|\/\/)/.test(cells.find(Boolean) ?? '');
}

/** The most lines above a table that are looked at for what they say of it. */
const NOTES = 200;

export function notesOf(rows: readonly Row[]): string[] {
  return rows.slice(-NOTES).map(({ cells }) => cells.filter(Boolean).join(', '));
}
