// Rows of one name that belong to different auctions, revisions or series.

import { isBlank, looksNumeric } from '../tables/cell-numbers.js';
import type { Field, Notice, Selection } from '../tables/entry.js';
import { type Advice, type Cure, eachOf, refusal } from '../tables/refusal.js';
import { NotHere, type Row, type Table } from '../tables/table.js';
import { folded, inWords } from '../tables/words.js';
import { midnightOf } from '../times/date-order.js';
import { parseStamp, parseTimeOfDay } from '../times/stamp.js';
import { offsetOf } from '../times/zones.js';
import { FEWEST_PERIODS } from './day-columns.js';
import { notNamed, placeOf, rowFilter } from './names.js';

/** The rows of a series, under their header. */
export interface Labelled<Own extends Row = Row> {
  readonly header: Row;
  readonly rows: readonly Own[];
  /** The columns that hold neither its time nor its values. */
  readonly others: readonly number[];
}

export interface Picked<Own extends Row> {
  readonly rows: readonly Own[];
  readonly otherAuctions: readonly Own[];
  readonly sequence?: number;
  readonly notices: readonly Notice[];
  revisionOf(row: Row): number | undefined;
}

const SEQUENCE = /^(classification.?sequence.*|(auction.?)?sequence(.?(no|nr|number))?)$/i;
/** A column with more different numbers counts rows, and not auctions. */
const MOST_AUCTIONS = 5;
const REVISION = /(?<![a-z])(revision|version|rev)(?![a-z])/i;
const AUCTION = /(?<![a-z])(auction|market|contract|process type)(?![a-z])/i;
const IDENTITY =
  /(?<![a-z])(series|business type|psr type|domain|area|zone|region|node|station|site|location|parameter|statistic|currency|product)(?![a-z])/i;
/** Rows in which the series' texts are looked for. */
const SAMPLE = 300;

function distinctIn(rows: readonly Row[], column: number, most = Infinity): string[] {
  const found = new Set<string>();
  for (const { cells } of rows) if (found.add(cells[column] ?? '').size > most) break;
  return [...found];
}

function isTold({ where = {} }: Selection, head: string): boolean {
  return Object.keys(where).some((own) => folded(own) === folded(head));
}

function whereAlso({ where = {} }: Selection, head: string, value: string | readonly string[]): Cure {
  return { where: { ...where, [head]: value } };
}

/** An auction that is not numbered is the first. */
function sequenceIn(cell = ''): number {
  return Number(/\d+$/.exec(cell)?.[0] ?? 1);
}

function sequenceColumn({ header, rows, others }: Labelled): number | undefined {
  return others.find((i) => {
    if (!SEQUENCE.test(header.cells[i])) return false;
    const { length } = distinctIn(rows, i, MOST_AUCTIONS);
    return length <= MOST_AUCTIONS && length < rows.length;
  });
}

/** A series that goes on under another label is spliced from two. That is refused for auctions, and reported for the rest. */
function spliceNotices(table: Table, { header, rows, others }: Labelled, keys: Selection): Notice[] {
  return others.flatMap((i) => {
    const head = header.cells[i];
    const isAuction = AUCTION.test(inWords(head));
    if (!(isAuction || IDENTITY.test(inWords(head))) || isTold(keys, head)) return [];
    const labels = distinctIn(rows, i, MOST_AUCTIONS + 1).filter((cell) => !isBlank(cell));
    const isLabel = (cell: string): boolean =>
      !parseStamp(cell) && !(isAuction && looksNumeric(cell)) && !/^-?\d+[.,]\d+$/.test(cell);
    const areMeasured = labels.length > MOST_AUCTIONS || labels.length * 2 > rows.length;
    if (labels.length < 2 || areMeasured || !labels.every(isLabel)) return [];
    const problem = `${table.file} has rows with different "${head}", namely ${labels.join(', ')}`;
    const cures = [...labels.slice(0, 3), labels].map((value) => whereAlso(keys, head, value));
    if (isAuction) throw refusal(problem, { cures });
    return { kind: 'splice', text: refusal(`${problem}, which are read as one series`, { cures }).message };
  });
}

function revisionIn(cell = ''): number | undefined {
  const stamp = parseStamp(cell);
  if (!stamp) return /^\D{0,12}\d+(\.\d+)?$/.test(cell) ? Number(cell.replace(/^\D*/, '')) : undefined;
  const order =
    stamp.open === undefined
      ? undefined
      : stamp.open === '.' || stamp.first > 12
        ? 'dmy'
        : stamp.second > 12
          ? 'mdy'
          : null;
  return order === null
    ? undefined
    : midnightOf(stamp, order) + (stamp.clock ?? 0) - (offsetOf(stamp.mark ?? '') ?? 0);
}

function revisionColumn(table: Table, { header, others }: Labelled, keys: Selection): number | undefined {
  if (keys.revisions === undefined)
    return keys.vintages ? undefined : others.find((i) => REVISION.test(inWords(header.cells[i])));
  const column = placeOf(table, header, keys.revisions);
  if (column < 0) throw notNamed(table, keys.revisions, header.cells);
  return column;
}

/** The rows that `where` asks for. Of several numbered auctions it keeps the first, unless `where` names another. */
export function pickRows<Own extends Row>(table: Table, all: Labelled<Own>, keys: Selection): Picked<Own> {
  const { header } = all;
  const column = sequenceColumn(all);
  const wanted = all.rows.filter(rowFilter(table, header, keys, column));
  const revision = revisionColumn(table, all, keys);
  const revisionOf = ({ cells }: Row): number | undefined =>
    revision === undefined ? undefined : revisionIn(cells[revision]);
  const picked = (rows: readonly Own[], notices: readonly Notice[] = []): Picked<Own> => {
    const kept = new Set(rows.length < wanted.length ? rows : []);
    const otherAuctions = rows.length < wanted.length ? wanted.filter((row) => !kept.has(row)) : [];
    return {
      rows,
      otherAuctions,
      revisionOf,
      notices: [...notices, ...spliceNotices(table, { ...all, rows }, keys)],
    };
  };
  if (column === undefined) return picked(wanted);
  const head = header.cells[column];
  const labels = distinctIn(wanted, column).sort((a, b) => sequenceIn(a) - sequenceIn(b));
  if (isTold(keys, head)) {
    const rows = wanted.filter(rowFilter(table, header, keys));
    const text = `${table.file} has the auctions of sequence ${[...new Set(labels.map(sequenceIn))].join(' and ')}, and where picks one`;
    return picked(rows, rows.length < wanted.length ? [{ kind: 'auction', text, isSettled: true }] : []);
  }
  const sequence = sequenceIn(labels[0]);
  const rows = wanted.filter(({ cells }) => sequenceIn(cells[column]) === sequence);
  const notices = rows.length < wanted.length ? [auctionNotice(`${table.file} has`, keys, head, labels)] : [];
  return { ...picked(rows, notices), sequence };
}

/** `holder` says where the auctions are, with its verb. `labels` are their numbers as they stand under `head`, the first first. */
export function auctionNotice(
  holder: string,
  keys: Selection,
  head: string,
  labels: readonly string[],
): Notice {
  const sequence = sequenceIn(labels[0]);
  const problem =
    labels.length > 1
      ? `${holder} several auctions, of which sequence ${sequence} is read, with a gap where it lacks`
      : `${holder} only the auction of sequence ${sequence}, which is read though it is not the main one`;
  const cures = labels.filter(Boolean).map((label) => whereAlso(keys, head, label));
  return { kind: 'auction', text: refusal(problem, { cures }).message };
}

/** What would settle it that the rows on two lines give one time two values. `timeCures` name other columns as the time. */
export function clashAdvice(
  { header, rows, others }: Labelled,
  keys: Selection,
  lines: readonly number[],
  timeCures: readonly Cure[] = [],
): Advice {
  const heads = header.cells;
  const [one, two] = lines.map((line) => rows.find((row) => row.line === line)?.cells ?? []);
  const differing = others.filter((i) => heads[i] !== '' && one[i] !== two[i]);
  const kinds = new Map(differing.map((i) => [i, distinctIn(rows, i).length]));
  const isTime = (i: number): boolean =>
    (parseStamp(one[i] ?? '') ?? parseTimeOfDay(one[i] ?? '')) !== undefined;
  const isNumber = (i: number): boolean =>
    looksNumeric(one[i] || two[i] || '') && !/id$|code|param|^site/i.test(heads[i]);
  const isWhole = (i: number): boolean => /^\d{1,4}$/.test(one[i] ?? '');
  // Numbers that differ are mostly other values, and a label stands in many rows.
  const labels = differing
    .filter((i) => !isNumber(i) || (isWhole(i) && (kinds.get(i) as number) * 2 <= rows.length))
    .sort(
      (a, b) =>
        Number(isNumber(a) || isTime(a)) - Number(isNumber(b) || isTime(b)) ||
        (kinds.get(b) as number) - (kinds.get(a) as number),
    );
  const revisions = differing.filter(
    (i) => !keys.vintages && (parseStamp(one[i] ?? '') || REVISION.test(inWords(heads[i]))),
  );
  const wheres = (own: readonly number[]): Cure[] =>
    own
      .slice(0, 2)
      .flatMap((i) => [one[i], two[i]].filter(Boolean).map((value) => whereAlso(keys, heads[i], value)));
  const named = labels.filter(
    (i) =>
      (IDENTITY.test(inWords(heads[i])) || !looksNumeric(one[i] || two[i] || '')) &&
      !isTime(i) &&
      !REVISION.test(inWords(heads[i])),
  );
  const periods = differing.filter(isWhole).map((i) => ({
    count: kinds.get(i) as number,
    cure: { periodColumn: typeof keys.periodColumn === 'string' ? [keys.periodColumn, heads[i]] : heads[i] },
  }));
  const unnamed = [
    ...eachOf(
      'revisions',
      revisions.map((i) => heads[i]),
    ),
    ...timeCures,
    ...eachOf(
      'timeColumn',
      differing.filter(isTime).map((i) => heads[i]),
    ),
    ...periods.filter(({ count }) => count >= FEWEST_PERIODS).map(({ cure }) => cure),
    ...wheres(labels.filter((i) => !named.includes(i))),
    ...periods.filter(({ count }) => count < FEWEST_PERIODS).map(({ cure }) => cure),
  ];
  const duplicates = eachOf('duplicates', ['first', 'last']);
  // Rows that differ in a word are most likely of different series, though other keys may get them read too.
  return named.length > 0
    ? { cures: wheres(named), lastResorts: [...unnamed, ...duplicates] }
    : { cures: unnamed, lastResorts: duplicates };
}

/** The texts in the other cells of the series' first rows. */
export function fieldsOf({ header, rows, others }: Labelled): Field[] {
  const sample = rows.slice(0, SAMPLE);
  return others
    .filter((i) => !looksNumeric(sample[0]?.cells[i] ?? ''))
    .flatMap((i) =>
      distinctIn(sample, i, MOST_AUCTIONS)
        .filter((text) => /\p{L}/u.test(text) && !parseStamp(text))
        .map((text) => ({ name: header.cells[i], text })),
    );
}

/** The error for a `where` that no row meets. */
export function unmatched(table: Table, { header, rows }: Labelled, keys: Selection): Error {
  const cures = Object.keys(keys.where ?? {}).flatMap((head) =>
    distinctIn(rows, placeOf(table, header, head), MOST_AUCTIONS).map((value) =>
      whereAlso(keys, head, value),
    ),
  );
  const problem = `${table.file}: no row of "${keys.column}" has ${keys.where ? JSON.stringify(keys.where) : 'a time'}`;
  return refusal(problem, { cures }, NotHere);
}
