// Time across the columns: a row for each series, a row for each day, or a column for each day.
import { DAY } from '../../../support/time.js';
import { looksNumeric } from '../tables/cell-numbers.js';
import type { Entry, Extract, Selection } from '../tables/entry.js';
import { NotHere, type Row, rowError, type Table } from '../tables/table.js';
import { folded } from '../tables/words.js';
import { parseStamp, parseTimeOfDay } from '../times/stamp.js';
import { type Block, blocksOf } from './blocks.js';
import { idleKeys, matcherFor, notesOf, notNamed } from './names.js';
import { type Numbered, periodIn, withSlots } from './periods.js';
import { type RowDate, rowDateOf } from './row-date.js';
import { tableDay } from './table-day.js';
import { clashAdvice, fieldsOf, type Labelled, pickRows, unmatched } from './variants.js';

interface DatedBlock extends Block {
  readonly dateOf: RowDate;
}

/** The cells that say what a row is: those before its values, and any words after them. */
function leadOf({ columns }: Block, { cells }: Row): readonly string[] {
  const timed = new Set(columns);
  return cells.filter(
    (cell, i) => i < columns[0] || (!timed.has(i) && (!looksNumeric(cell) || parseStamp(cell))),
  );
}

function labelledBy(block: Block): Labelled {
  const timed = new Set(block.columns);
  return { ...block, others: [...block.header.cells.keys()].filter((i) => !timed.has(i)) };
}

function rowEntries(table: Table, block: Block, row: Row, date: string): Numbered[] {
  const { kind, header, columns, periods } = block;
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
      return {
        line,
        value,
        stamp: kind === 'stamp' ? head : date,
        number: 0,
        ...(periods && { ...periods[k], head }),
      };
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
  return (parseTimeOfDay(cell) ?? periodIn(cell)) !== undefined;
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
      const period = parseTimeOfDay(time) && !looksNumeric(time) ? undefined : periodIn(time);
      const date = header.cells[i].replace(/[T ]0?0:00(:00)?$/, '');
      return {
        line,
        value: cells[i] ?? '',
        stamp: period ? date : `${date} ${time}`,
        number: -1,
        ...(period && { ...period, head: time }),
      };
    }),
  );
}

/** The rows of a table of days that names no series in them: under a title that holds the name, or else all. */
function unlabelled<Own extends DatedBlock>(
  table: Table,
  blocks: readonly Own[],
  name: string,
): readonly Own[] {
  const isDay = (block: DatedBlock, row: Row): boolean =>
    block.kind === 'stamp'
      ? row.cells.slice(0, block.columns[0]).some(isTimeOfDay)
      : block.dateOf(row) !== undefined;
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
      new Set(block.rows.map((row) => block.dateOf(row))).size <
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
  // These keys name columns of a table with time down its rows.
  if (keys.timeColumn !== undefined || keys.periodColumn !== undefined) return undefined;
  const blocks = blocksOf(table, keys.periodsFrom);
  if (blocks.length === 0) return undefined;
  const name = keys.column;
  const matches = matcherFor(table.rows, name);
  // Plants that are numbered from 1 are no hours.
  if (blocks[0].kind === 'number' && blocks[0].columns.some((i) => matches(blocks[0].header.cells[i])))
    return undefined;
  const dated = blocks.map((block) => ({ ...block, dateOf: rowDateOf(table, block, keys) }));
  const named = dated
    .map((block) => ({ ...block, rows: block.rows.filter((row) => leadOf(block, row).some(matches)) }))
    .filter(({ rows }) => rows.length > 0);
  const picked = (named.length > 0 ? named : dated).map((block) => {
    const { rows, ...rest } = pickRows(table, labelledBy(block), keys);
    return { ...block, ...rest, rows: [...rows] };
  });
  const labelled = named.length > 0 ? picked.filter(({ rows }) => rows.length > 0) : [];
  if (named.length > 0 && labelled.length === 0) throw unmatched(table, labelledBy(named[0]), keys);
  const chosen = labelled.length > 0 ? labelled : unlabelled(table, picked, name);
  const [first] = chosen;
  const own = chosen.filter(({ kind }) => kind === first.kind);
  const byColumn = first.kind === 'stamp' && (labelled.length === 0 || hourColumn(first) !== undefined);
  const notices = own.flatMap((block) => block.notices);
  const entries = own.flatMap((block) => {
    if (byColumn) return columnEntries(block);
    const isUndated = block.kind !== 'stamp' && block.rows.some((row) => !block.dateOf(row));
    const day = isUndated
      ? tableDay(table, block.header.line, block.titles, leadOf(block, block.header), keys)
      : undefined;
    notices.push(...(day?.notices ?? []));
    return block.rows.flatMap((row) => {
      const revision = block.revisionOf(row);
      return rowEntries(table, block, row, block.dateOf(row) ?? day?.date ?? '').map((entry) => ({
        ...entry,
        revision,
      }));
    });
  });
  if (entries.length === 0) throw new NotHere(`${table.file}: holds no values of "${name}"`);

  const { cells } = first.header;
  const lastLine = blocks.at(-1)?.rows.at(-1)?.line ?? 0;
  const numbers = byColumn ? entries[0].number >= 0 : first.kind === 'number';
  const slotted: readonly Entry[] = numbers
    ? withSlots(table, entries, cells[byColumn ? (hourColumn(first) ?? 0) : first.columns[0]], keys)
    : entries;
  const lead = leadOf(first, first.header).join(' ');
  const daily = first.kind !== 'stamp' && first.dateOf(first.rows[0]) !== undefined;
  const idle = daily
    ? (['date'] as const)
    : ([...(first.kind === 'stamp' ? ['date' as const] : []), 'dateColumn', 'timeFormat'] as const);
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
    footnotes: notesOf(table.rows.filter(({ line }) => line > lastLine)),
    fields: fieldsOf(labelledBy(first)),
    notices: [...notices, ...idleKeys(table, keys, idle)],
    sequence: first.sequence,
    clashAdvice: (...lines) =>
      clashAdvice(labelledBy({ ...first, rows: own.flatMap((block) => block.rows) }), keys, lines),
    timeCells: ({ stamp, head }) => (head === undefined ? stamp : `${stamp} ${head}`),
    // A day that runs up to 24:00 without a 00:00 is stamped at the ends.
    stamps: entries.some(({ stamp, spare }) => stamp.endsWith(' 24:00') && !spare) ? 'end' : undefined,
    // CAISO's.
    dateOrder: /demand \d+\//i.test(lead) ? 'mdy' : undefined,
    neighbours: blocks[0].rows
      .slice(0, 10)
      .flatMap((row) => blocks[0].columns.map((i) => row.cells[i] ?? '')),
  };
}
