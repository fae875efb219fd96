// Time across the columns: a row for each series, a row for each day, or a column for each day.
import { basename } from 'node:path';
import { DAY } from '../../../support/time.js';
import { isBlank, looksNumeric } from '../tables/cell-numbers.js';
import type { Entry, Extract, Selection } from '../tables/entry.js';
import { NotHere, type Row, rowError, type Table } from '../tables/table.js';
import { dateWithin, parseStamp, parseTimeOfDay } from '../times/stamp.js';
import { folded, isComment, matcherFor, notesOf, notNamed, rowFilter } from './names.js';
import { type Numbered, periodNumber, withSlots } from './periods.js';
import { PARTS, serialText } from './time-columns.js';

/** A header of times, with the titles above it and the rows below. */
interface Block {
  readonly kind: 'clock' | 'number' | 'stamp';
  readonly header: Row;
  readonly columns: readonly number[];
  readonly titles: readonly Row[];
  readonly rows: Row[];
}

/** How far down the first header is looked for. */
const PREAMBLE = 200;

/** The columns of a row that is a header of times. Values that look like times do not run on as these must. */
function timesIn({ cells }: Row): Pick<Block, 'kind' | 'columns'> | undefined {
  if (cells.length < 4 || cells.filter((cell) => /\d/.test(cell)).length < 3) return undefined;
  const where = (read: (cell: string) => unknown): number[] =>
    cells.map((_, i) => i).filter((i) => read(cells[i]) !== undefined);
  const clocks = where((cell) => (looksNumeric(cell) ? undefined : parseTimeOfDay(cell)));
  if (new Set(clocks.map((i) => cells[i])).size >= 3 && !cells.some(looksNumeric))
    return { kind: 'clock', columns: clocks };
  const numbers = where(periodNumber);
  const counted = numbers.map((i) => periodNumber(cells[i]) as number);
  const runsOn =
    counted[0] <= 1 && counted.every((number, k) => k === 0 || [0, 1].includes(number - counted[k - 1]));
  if (runsOn && (counted.at(-1) ?? 0) >= 22 && !cells.some((cell) => parseStamp(cell)))
    return { kind: 'number', columns: numbers };
  const stamps = where(parseStamp);
  const many =
    new Set(stamps.map((i) => cells[i])).size >= 3 && stamps.length > cells.filter(Boolean).length - 4;
  return many && !cells.some((cell, i) => !stamps.includes(i) && looksNumeric(cell))
    ? { kind: 'stamp', columns: stamps }
    : undefined;
}

function blocksOf({ rows }: Table): Block[] {
  const blocks: Block[] = [];
  let titles: Row[] = [];
  for (const [i, row] of rows.entries()) {
    if (blocks.length === 0 && i > PREAMBLE) break;
    const times = timesIn(row);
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

/** The cells that say what a row is: those before its values, and any words after them. */
function leadOf({ columns }: Block, { cells }: Row): readonly string[] {
  const timed = new Set(columns);
  return cells.filter(
    (cell, i) => i < columns[0] || (!timed.has(i) && (!looksNumeric(cell) || parseStamp(cell))),
  );
}

function ownDate(block: Block, row: Row): string | undefined {
  const serial = block.header.cells.findIndex(
    (head, i) => !block.columns.includes(i) && /^(date|day|dato|datum)$/i.test(head),
  );
  const parts = PARTS.map((pattern) => row.cells[block.header.cells.findIndex((head) => pattern.test(head))]);
  if (parts.every(Boolean)) return parts.join('-');
  return (leadOf(block, row).find(parseStamp) ?? serialText(row.cells[serial] ?? ''))?.replace(
    /[T ]0?0:00(:00)?$/,
    '',
  );
}

/** The day of a row that has none of its own: in the header, in the nearest title, or in the file's name. */
function blockDate(table: Table, block: Block): string {
  const texts = [
    ...leadOf(block, block.header),
    ...block.titles.toReversed().map(({ cells }) => cells.join(' ')),
    basename(table.file),
  ];
  const date = texts.map(dateWithin).find(Boolean);
  if (date) return date;
  throw rowError(
    table,
    block.header.line,
    `times run across, but "${block.header.cells[0]}" holds no date; add it`,
  );
}

function rowEntries(table: Table, block: Block, row: Row): Numbered[] {
  const { kind, header, columns } = block;
  const date = kind === 'stamp' ? '' : (ownDate(block, row) ?? blockDate(table, block));
  const clockAt = (k: number): number | undefined => parseTimeOfDay(header.cells[columns[k]])?.clock;
  const beyond = row.cells.slice(header.cells.length).some(Boolean);
  if (beyond)
    throw rowError(
      table,
      row.line,
      `has ${row.cells.length} cells under a header of ${header.cells.length}; quote values that hold "${table.delimiter}"`,
    );
  return columns.map((i, k) => {
    const [head, line, value] = [header.cells[i], row.line, row.cells[i] ?? ''];
    if (kind !== 'clock')
      return { line, value, stamp: kind === 'stamp' ? head : date, number: periodNumber(head) ?? 0 };
    const closing =
      k > 1 &&
      k === columns.length - 1 &&
      (clockAt(k - 1) as number) > (clockAt(0) as number) &&
      (clockAt(k) as number) % DAY === 0 &&
      !/\d ?[-–]/.test(head);
    return {
      line,
      value,
      number: 0,
      stamp: `${date} ${closing ? '24:00' : head}`,
      spare: closing && clockAt(0) === 0,
    };
  });
}

function isTimeOfDay(cell = ''): boolean {
  return (parseTimeOfDay(cell) ?? periodNumber(cell)) !== undefined;
}

/** Under a header of days: the column before them in which the times of day run down, if there is one. */
function hourColumn({ kind, header, columns, rows }: Block): number | undefined {
  if (kind !== 'stamp' || columns.some((i) => parseStamp(header.cells[i])?.clock)) return undefined;
  return [...header.cells.keys()].slice(0, columns[0]).find((i) => {
    const times = rows.map(({ cells }) => cells[i]).filter(isTimeOfDay);
    return times.length > rows.length / 2 && new Set(times).size >= 3;
  });
}

/** A column for each day, and a row for each time of day. */
function columnEntries(block: Block): Numbered[] {
  const { header, columns, rows } = block;
  const at = hourColumn(block) ?? 0;
  return columns.flatMap((i) =>
    rows.map(({ line, cells }) => {
      const time = cells[at] ?? '';
      const number = parseTimeOfDay(time) && !looksNumeric(time) ? undefined : periodNumber(time);
      const date = header.cells[i].replace(/[T ]0?0:00(:00)?$/, '');
      return {
        line,
        value: cells[i] ?? '',
        stamp: number === undefined ? `${date} ${time}` : date,
        number: number ?? -1,
      };
    }),
  );
}

/** The rows of a table of days that names no series in them: under a title that holds the name, or else all. */
function unlabelled(table: Table, blocks: readonly Block[], name: string): readonly Block[] {
  const isDay = (block: Block, row: Row): boolean =>
    block.kind === 'stamp'
      ? row.cells.slice(0, block.columns[0]).some(isTimeOfDay)
      : ownDate(block, row) !== undefined;
  const days = blocks
    .map((block) => ({
      ...block,
      rows: block.rows.filter((row) => isDay(block, row) || /^\d/.test(row.cells[0])),
    }))
    .filter((block) => block.rows.some((row) => isDay(block, row)));
  const labels = blocks.flatMap((block) =>
    block.rows.flatMap((row) =>
      leadOf(block, row).filter((cell) => !parseStamp(cell) && /\p{L}/u.test(cell)),
    ),
  );
  const repeats = days.some(
    (block) =>
      block.kind !== 'stamp' &&
      new Set(block.rows.map((row) => ownDate(block, row))).size <
        new Set(block.rows.map((row) => leadOf(block, row).join())).size,
  );
  if (days.length === 0 || repeats) throw notNamed(table, name, labels);
  const says = (block: Block): boolean =>
    [...block.titles, block.header].some(({ cells }) =>
      ` ${folded(cells.join(' ')).replace(/[:;,()]/g, ' ')} `.includes(
        ` ${folded(name).replace(/[:;,()]/g, ' ')} `,
      ),
    );
  return days.some(says) ? days.filter(says) : days;
}

/** Nothing if the table has no header of times. */
export function timeAcross(table: Table, keys: Selection): Extract | undefined {
  const blocks = blocksOf(table);
  if (blocks.length === 0) return undefined;
  const name = keys.column;
  const matches = matcherFor(table.rows, name);
  // Plants that are numbered from 1 are no hours.
  if (blocks[0].kind === 'number' && blocks[0].columns.some((i) => matches(blocks[0].header.cells[i])))
    return undefined;
  const kept = blocks.map((block) => ({
    ...block,
    rows: block.rows.filter(rowFilter(table, block.header, keys)),
  }));
  const labelled = kept
    .map((block) => ({ ...block, rows: block.rows.filter((row) => leadOf(block, row).some(matches)) }))
    .filter(({ rows }) => rows.length > 0);
  const chosen = labelled.length > 0 ? labelled : unlabelled(table, kept, name);
  const [first] = chosen;
  const own = chosen.filter(({ kind }) => kind === first.kind);
  const byColumn = first.kind === 'stamp' && (labelled.length === 0 || hourColumn(first) !== undefined);
  const entries = own.flatMap((block) =>
    byColumn ? columnEntries(block) : block.rows.flatMap((row) => rowEntries(table, block, row)),
  );
  if (entries.length === 0) throw new NotHere(`${table.file}: holds no values of "${name}"`);

  const { cells } = first.header;
  const numbers = byColumn ? entries[0].number >= 0 : first.kind === 'number';
  const slotted: readonly Entry[] = numbers
    ? withSlots(table, entries, cells[byColumn ? (hourColumn(first) ?? 0) : first.columns[0]], keys)
    : entries;
  const lead = leadOf(first, first.header).join(' ');
  const daily = first.kind !== 'stamp' && ownDate(first, first.rows[0]) !== undefined;
  const rows =
    labelled.length > 0 ? `row "${leadOf(first, first.rows[0]).find(matches)}"` : 'the only series';
  return {
    layout: `${rows}, ${byColumn ? 'a day per column' : daily ? 'a day per row' : 'time across the columns'}`,
    entries: slotted,
    signature: `${lead.replace(/\d/g, '')}${first.columns.length}`,
    timeHeader: lead,
    labels: [
      leadOf(first, first.rows[0]).find(matches) ?? '',
      ...leadOf(first, first.rows[0]),
      ...leadOf(first, first.header),
    ],
    notes: notesOf(first.titles),
    // A day that runs up to 24:00 without a 00:00 is stamped at the ends.
    stamps: entries.some(({ stamp, spare }) => stamp.endsWith(' 24:00') && !spare) ? 'end' : undefined,
    // CAISO's.
    dateOrder: /demand \d+\//i.test(lead) ? 'mdy' : undefined,
    neighbours: blocks[0].rows
      .slice(0, 10)
      .flatMap((row) => blocks[0].columns.map((i) => row.cells[i] ?? '')),
  };
}
