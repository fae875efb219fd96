import { suggestion } from '../../../scenario/faults.js';
import type { Notice, Selection } from '../tables/entry.js';
import { refusal } from '../tables/refusal.js';
import { NotHere, type Row, rowError, type Table } from '../tables/table.js';
import { folded } from '../tables/words.js';

/** Words for the moment at which something was made or sent, which is not when its values hold. */
export const SAYS_ISSUED =
  /issu|creat|updat|publi|modif|export|version|as.?of|generat(ed|ion (date|time))|print|download|retriev|fetch|receiv|ingest|emisi|emiss|émis|erstell|erzeug|\bstand\b|oppdat|utsted|(?<![a-z])run(?![a-z])|^_(start|stop)$/i;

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
  return refusal(
    `${table.file}: no column, row or zone is named "${name}"`,
    { cures: [], otherwise: cure },
    NotHere,
  );
}

/** A test for the rows that the series' `where` asks for, but for the column that is left `aside`. */
export function rowFilter(
  table: Table,
  header: Row,
  { where = {} }: Selection,
  aside?: number,
): (row: Row) => boolean {
  const tests = Object.entries(where).map(([head, values]) => {
    const column = placeOf(table, header, head);
    if (column < 0) throw notNamed(table, head, header.cells);
    const matchers = [values].flat().map((value) => matcherFor([], value));
    return ({ cells }: Row) => column === aside || matchers.some((matches) => matches(cells[column] ?? ''));
  });
  return (row) => tests.every((test) => test(row));
}

export function isComment({ cells }: Row): boolean {
  return /^(#|\/\/)/.test(cells.find(Boolean) ?? '');
}

/** The most lines above or below a table that are looked at for what they say of it. */
const NOTES = 200;

export function notesOf(rows: readonly Row[]): string[] {
  return rows.slice(-NOTES).map(({ cells }) => cells.filter(Boolean).join(', '));
}

/** A notice for each of these keys that the series sets, though the table's layout has no use for it. */
export function idleKeys({ file }: Table, keys: Selection, idle: readonly (keyof Selection)[]): Notice[] {
  return idle
    .filter((key) => keys[key] !== undefined)
    .map((key) => ({ kind: 'key', text: `${key} has no effect on ${file}, as that is laid out; remove it` }));
}
