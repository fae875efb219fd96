// The parts of a table that stand under a header of times.
import { isBlank, looksNumeric } from '../tables/cell-numbers.js';
import type { Row, Table } from '../tables/table.js';
import { folded } from '../tables/words.js';
import { parseStamp, parseTimeOfDay } from '../times/stamp.js';
import { isComment } from './names.js';
import { type Period, periodIn } from './periods.js';

/** A header of times, with the titles above it and the rows below. */
export interface Block {
  readonly kind: 'clock' | 'number' | 'stamp';
  readonly header: Row;
  readonly columns: readonly number[];
  /** For the kind `number`: the period of each of those columns. */
  readonly periods?: readonly Period[];
  readonly titles: readonly Row[];
  readonly rows: Row[];
}

/** How far down the first header is looked for. */
const PREAMBLE = 200;

type Times = Pick<Block, 'kind' | 'columns' | 'periods'>;

/** Of these columns, those that begin with the same word as the middle one. A block such as `Peak 1` is no period. */
function alike(cells: readonly string[], columns: readonly number[]): number[] {
  const wordOf = (i: number): string => folded(cells[i].replace(/\d.*/, ''));
  const words = columns.map(wordOf);
  const usual = words[Math.floor(words.length / 2)];
  return columns.filter((_, k) => words[k] === usual);
}

/** The column of that name and those that follow it, as far as they have a number if it has one. */
function periodsAfter({ cells }: Row, name: string): Times | undefined {
  const first = cells.findIndex((cell) => folded(cell) === folded(name));
  if (first < 0) return undefined;
  const beyond = cells.findIndex(
    (cell, i) => i > first && (cell === '' || (/\d/.test(name) && !/\d/.test(cell))),
  );
  const columns = [...cells.keys()].slice(first, beyond < 0 ? undefined : beyond);
  const periods = columns.map((_, k) => ({ number: k + 1 }));
  return columns.length > 1 ? { kind: 'number', columns, periods } : undefined;
}

/** The columns of a row that is a header of times. Values that look like times do not run on as these must. */
function timesIn({ cells }: Row): Times | undefined {
  if (cells.length < 4 || cells.filter((cell) => /\d/.test(cell)).length < 3) return undefined;
  const where = (read: (cell: string) => unknown): number[] =>
    cells.map((_, i) => i).filter((i) => read(cells[i]) !== undefined);
  const clocks = where((cell) => (looksNumeric(cell) ? undefined : parseTimeOfDay(cell)));
  if (new Set(clocks.map((i) => cells[i])).size >= 3 && !cells.some(looksNumeric))
    return { kind: 'clock', columns: clocks };
  const numbers = alike(cells, where(periodIn));
  const periods = numbers.map((i) => periodIn(cells[i]) as Period);
  const runsOn = periods.every(({ number }, k) =>
    k === 0 ? number <= 1 : [0, 1].includes(number - periods[k - 1].number),
  );
  if (runsOn && (periods.at(-1)?.number ?? 0) >= 22 && !cells.some((cell) => parseStamp(cell)))
    return { kind: 'number', columns: numbers, periods };
  const stamps = where(parseStamp);
  const many =
    new Set(stamps.map((i) => cells[i])).size >= 3 && stamps.length > cells.filter(Boolean).length - 4;
  return many && !cells.some((cell) => looksNumeric(cell) && !parseStamp(cell))
    ? { kind: 'stamp', columns: stamps }
    : undefined;
}

export function blocksOf({ rows }: Table, periodsFrom?: string): Block[] {
  const blocks: Block[] = [];
  let titles: Row[] = [];
  for (const [i, row] of rows.entries()) {
    if (blocks.length === 0 && i > PREAMBLE) break;
    const times = periodsFrom === undefined ? timesIn(row) : periodsAfter(row, periodsFrom);
    const block = blocks.at(-1);
    const lead = row.cells.slice(0, block?.columns[0]);
    if (times) {
      blocks.push({ ...times, header: row, titles, rows: [] });
      titles = [];
    } else if (
      block &&
      !isComment(row) &&
      (block.columns.some((k) => looksNumeric(row.cells[k] ?? '')) ||
        (row.cells.length > block.columns[1] && block.columns.every((k) => isBlank(row.cells[k] ?? ''))) ||
        (lead.some(parseStamp) && row.line === rows[i - 1].line + 1))
    ) {
      // Below a header of words stands another table.
      if (
        !titles.some(({ cells }) => cells.filter(Boolean).length > 1 && !isComment({ line: 0, cells })) ||
        row.cells.length > (block.columns.at(-2) as number)
      )
        block.rows.push(row);
      if (block.columns.every((k) => isBlank(row.cells[k] ?? ''))) titles.push(row);
    } else {
      titles.push(row);
    }
  }
  return blocks.filter(({ rows: below }) => below.length > 0);
}
