// A table that many series share is parsed once. Each then reads a copy without the columns of the others.
import { statSync } from 'node:fs';
import type { SeriesSpec } from '../../scenario/series-schema.js';
import { InputError } from '../../support/errors.js';
import { isJson } from './documents/json.js';
import { isXml } from './documents/xml.js';
import { type Decoding, type Part, partsOf } from './open-file.js';
import { shownBy } from './tables/cell-numbers.js';
import { parseTable, type Table } from './tables/table.js';
import { folded } from './tables/words.js';

/** The parts of a file, as the series that is `sought` needs them. */
export type Opener = (file: string, decoding: Decoding) => Iterable<Part>;

/** Fewer series than this each read the whole file. */
const MANY = 24;
/** The rows that are searched for the header, and for the decimal mark. */
const OPENING_ROWS = 300;

interface Wide {
  readonly table: Table;
  readonly headerLine: number;
  /** By name: the position of each column that holds a series. */
  readonly places: ReadonlyMap<string, number>;
  /** The positions that every copy keeps: all other columns, and one of values that shows the decimal mark. */
  readonly shared: readonly number[];
}

/** Nothing unless the file is one plain table, with many of the names in its header. */
function wideTable(file: string, decoding: Decoding, names: ReadonlySet<string>): Wide | undefined {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
  const [part] = partsOf(file, decoding);
  const text = part?.inner.length === 0 ? part.text?.() : undefined;
  if (!text || isJson(text.text) || isXml(text.text)) return undefined;
  const table = parseTable(file, text);
  const at = table.rows
    .slice(0, OPENING_ROWS)
    .findIndex(({ cells }) => cells.filter((cell) => names.has(cell)).length >= MANY);
  if (at < 0) return undefined;
  const [{ line, cells: heads }, ...body] = table.rows.slice(at);
  const isEven = body.every(({ cells }) => cells.length === heads.length || cells.length === 1);
  if (!isEven) return undefined;
  const counts = new Map<string, number>();
  for (const head of heads.map(folded)) counts.set(head, (counts.get(head) ?? 0) + 1);
  const places = new Map(
    heads.flatMap((head, i) =>
      names.has(head) && counts.get(folded(head)) === 1 ? [[head, i] as const] : [],
    ),
  );
  const opening = body.slice(0, OPENING_ROWS);
  const markIn = (columns: readonly number[]): string | undefined =>
    shownBy(opening.flatMap(({ cells }) => columns.map((i) => cells[i] ?? '')));
  const mark = markIn([...places.values()]);
  const witness = [...places.values()].find((i) => markIn([i]) === mark);
  if (witness === undefined) return undefined;
  const shared = [...heads.keys()].filter((i) => i === witness || places.get(heads[i]) !== i);
  return { table, headerLine: line, places, shared };
}

/** Each row stays on its line, so that an error names the place in the file. */
function narrowed({ table, headerLine, shared }: Wide, own: number): Part {
  const { file, delimiter, encoding, rows } = table;
  const kept = [...new Set([...shared, own])].sort((a, b) => a - b);
  const quoted = (cell: string): string =>
    cell.includes(delimiter) || /["\n]/.test(cell)
      ? `"${cell.replaceAll('"', '""').replaceAll('\n', ' ')}"`
      : cell;
  const lines: string[] = [];
  for (const { line, cells } of rows)
    lines[line - 1] = (line < headerLine || cells.length === 1 ? cells : kept.map((i) => cells[i]))
      .map(quoted)
      .join(delimiter);
  const text = { text: `${lines.join('\n')}\n`, encoding };
  return { name: file, inner: [], text: () => text, table: () => parseTable(file, text) };
}

/** It holds the tables that it has parsed, so it is for one reading of these series. */
export function sharingOpener(specs: readonly Pick<SeriesSpec, 'column'>[]): Opener {
  const names = new Set(specs.flatMap(({ column = [] }) => column));
  if (names.size < MANY) return partsOf;
  const known = new Map<string, Wide | undefined>();
  return (file, decoding) => {
    const key = JSON.stringify([file, decoding.codePage]);
    if (!known.has(key)) {
      known.set(key, undefined);
      try {
        known.set(key, wideTable(file, decoding, names));
      } catch (error) {
        // The reading of the series itself reports the fault, with its cure.
        if (!(error instanceof InputError)) throw error;
      }
    }
    const wide = known.get(key);
    const own = wide?.places.get(decoding.sought ?? '');
    return wide && own !== undefined ? [narrowed(wide, own)] : partsOf(file, decoding);
  };
}
