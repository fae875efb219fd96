// The error for a table in which a series was not found, with the keys that may find it.

import { isBlank, looksNumeric } from '../tables/cell-numbers.js';
import type { Selection } from '../tables/entry.js';
import { type Cure, eachOf, refusal } from '../tables/refusal.js';
import { NotHere, type Row, type Table } from '../tables/table.js';
import { folded } from '../tables/words.js';
import { parseStamp } from '../times/stamp.js';
import { formatsFitting } from '../times/time-format.js';
import { type Head, headAbove, headAt, isWords, SAMPLE } from './find-series.js';
import { isComment, notNamed } from './names.js';

/** Fewer columns than this are series side by side, and not the periods of a day. */
const FEWEST_ACROSS = 20;

/** The columns with numbers, and the labels of rows. */
function namesUnder({ rows }: Table, { at, first, time }: Head): string[] {
  const sample = rows.slice(first, first + SAMPLE);
  const isFree = (i: number): boolean => !time.columns.includes(i);
  const hasNumbers = (i: number): boolean => sample.some(({ cells }) => looksNumeric(cells[i] ?? ''));
  return [
    ...rows[at].cells.filter((_, i) => isFree(i) && hasNumbers(i)),
    ...sample.flatMap(({ cells }) =>
      cells.filter((cell, i) => isFree(i) && !looksNumeric(cell) && !isBlank(cell) && !parseStamp(cell)),
    ),
  ];
}

/** Formats in which a column, or two that stand side by side, would be the time. */
function formatCures(heads: readonly string[], rows: readonly Row[], name: string): Cure[] {
  const columns = [...heads.keys()]
    .filter((i) => heads[i] !== '' && folded(heads[i]) !== folded(name) && /\d/.test(rows[0]?.cells[i] ?? ''))
    .slice(0, 8);
  const fitting = (own: readonly number[]): string[] =>
    formatsFitting(
      rows
        .filter((row) => !isWords(row))
        .slice(0, SAMPLE)
        .map(({ cells }) => own.map((i) => cells[i]).join(' ')),
    ).slice(0, 3);
  return columns.flatMap((i) => [
    ...fitting([i]).map((timeFormat) => ({
      [/H/.test(timeFormat) ? 'timeColumn' : 'dateColumn']: heads[i],
      timeFormat,
    })),
    ...(columns.includes(i + 1) ? fitting([i, i + 1]) : [])
      .filter((timeFormat) => /H.*m/.test(timeFormat))
      .map((timeFormat) => ({ dateColumn: heads[i], timeColumn: heads[i + 1], timeFormat })),
  ]);
}

/** Where many columns have numbers below a header with a number, they may be the periods of a day. */
function acrossCures({ rows }: Table): Cure[] {
  return rows.slice(0, 20).flatMap(({ cells }, i) => {
    const below = rows[i + 1]?.cells ?? [];
    const periods = cells.filter(
      (cell, k) => /\p{L}/u.test(cell) && /\d/.test(cell) && looksNumeric(below[k] ?? ''),
    );
    const isTimed = below.some((cell) => parseStamp(cell)?.clock);
    return periods.length >= FEWEST_ACROSS && !isTimed ? [{ periodsFrom: periods[0] }] : [];
  });
}

/** The keys that name a column of the time, with each name that no row holds. */
function missingColumn({ rows }: Table, keys: Selection): string | undefined {
  const present = new Set(rows.slice(0, SAMPLE).flatMap(({ cells }) => cells.map(folded)));
  return [keys.dateColumn, keys.timeColumn, keys.periodColumn, keys.periodsFrom]
    .flatMap((names) => names ?? [])
    .find((name) => !present.has(folded(name)));
}

/** `named` is the first row that holds the series' name. */
export function absence(table: Table, keys: Selection, named?: Row): Error {
  const { file, rows, delimiter } = table;
  const name = keys.column;
  if (rows.every(({ line }) => line <= (named?.line ?? rows[0].line)) && isWords(rows[rows.length - 1]))
    return new NotHere(`${file}: has a header but no rows; download it again for a period with data`);
  const firstData = rows.findIndex(
    (row) => !isComment(row) && row.cells.length > 1 && row.cells.some(looksNumeric),
  );
  const header = rows
    .slice(0, Math.max(0, firstData))
    .findLast((row) => row.cells.length >= rows[firstData].cells.findLastIndex(Boolean) + 1 && isWords(row));
  const missing = missingColumn(table, keys);
  if (missing !== undefined) return notNamed(table, missing, (named ?? header ?? rows[0]).cells);

  const across = acrossCures(table);
  const dated = rows.findIndex(({ cells }) => cells.some(parseStamp) && cells.some(looksNumeric));
  const undated = header && headAt({ table, keys, undated: true }, rows.indexOf(header));
  const head =
    dated < 0
      ? ((header && headAt({ table, keys }, rows.indexOf(header))) ?? undated)
      : headAbove({ table, keys }, dated);
  if (head && !named && across.length === 0) return notNamed(table, name, namesUnder(table, head));
  if (!header && !named && firstData >= 0 && across.length === 0) {
    const { line, cells } = rows[firstData];
    const numbers = cells.flatMap((cell, i) => (i > 0 && looksNumeric(cell) ? `column${i + 1}` : []));
    return refusal(
      `${file}:${line}: the file has no header`,
      { cures: eachOf('column', numbers.toReversed()), otherwise: 'add a line that names the columns' },
      NotHere,
    );
  }
  const above = named && isWords(named) ? named : header;
  const below = rows
    .filter((row) => row.line > (above?.line ?? 0) && !isComment(row) && !isWords(row))
    .slice(0, SAMPLE);
  if (above && !named && across.length === 0)
    return notNamed(
      table,
      name,
      above.cells.filter((_, i) => looksNumeric(below[0]?.cells[i] ?? '')),
    );
  const { line, cells } = below[0] ?? rows.find((row) => row.line > (named?.line ?? Infinity)) ?? rows[0];
  const shown = cells
    .slice(0, 3)
    .join(delimiter || ' ')
    .slice(0, 100);
  return refusal(
    `${file}:${line}: found no rows of a time and a value (this one is "${shown}")`,
    {
      cures: [...across, ...formatCures(above?.cells ?? [], below, name)],
      otherwise: 'name the time with timeColumn and timeFormat, or write it as 2019-01-31T06:00',
    },
    NotHere,
  );
}
