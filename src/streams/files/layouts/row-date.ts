// The date of each row, in a table with a day per row and its times across the columns.

import type { Selection } from '../tables/entry.js';
import { eachOf, refusal } from '../tables/refusal.js';
import type { Row, Table } from '../tables/table.js';
import { inWords } from '../tables/words.js';
import { parseStamp } from '../times/stamp.js';
import { formatReader } from '../times/time-format.js';
import type { Block } from './blocks.js';
import { PARTS, serialText } from './date-cells.js';
import { saysEnd } from './day-columns.js';
import { notNamed, placeOf, SAYS_ISSUED } from './names.js';

/** Nothing for a row that has no date. */
export type RowDate = (row: Row) => string | undefined;

/** Of several columns of dates, the one that changes most from row to row and is not one of issue. */
function dateColumnOf(table: Table, { header, rows }: Block, dated: readonly number[]): number | undefined {
  const ranked = dated
    .map((i) => ({
      i,
      count: new Set(rows.map(({ cells }) => cells[i]?.replace(/[T ]\d\d?:\d\d.*/, ''))).size,
      isIssue:
        SAYS_ISSUED.test(inWords(header.cells[i])) ||
        rows.some(({ cells }) => parseStamp(cells[i] ?? '')?.clock),
    }))
    .sort((a, b) => b.count - a.count || Number(a.isIssue) - Number(b.isIssue));
  const [best, next] = ranked;
  const isTied = next?.count === best?.count && next?.isIssue === best?.isIssue;
  const isRange = next !== undefined && saysEnd(header.cells[next.i]);
  if (!next || !isTied || isRange || rows.every(({ cells }) => cells[best.i] === cells[next.i]))
    return best?.i;
  const names = [best, next].map(({ i }) => header.cells[i]);
  throw refusal(
    `${table.file}:${header.line}: "${names[0]}" and "${names[1]}" both give each row a date, but differ`,
    {
      cures: eachOf('dateColumn', names),
    },
  );
}

export function rowDateOf(table: Table, block: Block, { dateColumn, timeFormat }: Selection): RowDate {
  const { header, rows, kind } = block;
  if (kind === 'stamp') return () => undefined;
  const inFormat = timeFormat === undefined ? undefined : formatReader(timeFormat);
  const read = (cell = '', mayBeSerial = true): string | undefined =>
    inFormat ? inFormat(cell) : parseStamp(cell) ? cell : mayBeSerial ? serialText(cell) : undefined;
  const named = [dateColumn ?? []].flat().map((name) => {
    const place = placeOf(table, header, name);
    if (place < 0) throw notNamed(table, name, header.cells);
    return place;
  });
  const parts =
    named.length > 0 ? named : PARTS.map((pattern) => header.cells.findIndex((head) => pattern.test(head)));
  if (parts.length === 3 && !parts.includes(-1))
    return ({ cells }) => (parts.every((i) => cells[i]) ? parts.map((i) => cells[i]).join('-') : undefined);
  const timed = new Set(block.columns);
  const isDated = (i: number): boolean =>
    !timed.has(i) &&
    rows.some(({ cells }) => read(cells[i], /^(date|day|dato|datum)$/i.test(header.cells[i])));
  const column = named[0] ?? dateColumnOf(table, block, [...header.cells.keys()].filter(isDated));
  return ({ cells }) => read(cells[column ?? -1])?.replace(/[T ]0?0:00(:00)?$/, '');
}
