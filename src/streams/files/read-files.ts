import { statSync } from 'node:fs';
import { suggestion } from '../../scenario/faults.js';
import { InputError } from '../../support/errors.js';
import { total } from '../../support/numbers.js';
import { NotText } from '../../support/text-file.js';
import { putTogether } from './across-files.js';
import { documentTable, withRecordCures } from './documents/document.js';
import { type Part, partsOf } from './open-file.js';
import { extractSeries, readingsOf, type TableKeys, type TableReadings } from './readings.js';
import type { Extract, Notice, StampEdge } from './tables/entry.js';
import { eachOf, isRefusal, refusal } from './tables/refusal.js';
import { Ambiguous, NotHere, type Table } from './tables/table.js';
import { folded } from './tables/words.js';
import { withTriedCures } from './try-cures.js';
import type { Opener } from './wide-files.js';

export interface FileKeys extends TableKeys {
  /** The sheet or the member of an archive. */
  readonly part?: string;
  readonly encoding?: string;
  readonly open?: Opener;
}

export interface FilesRead {
  /** In the order of the files and their parts. */
  readonly tables: readonly TableReadings[];
  /** Members and sheets that do not hold the series. */
  readonly otherParts: readonly string[];
  /** Files or rows were left out. */
  readonly partial?: boolean;
}

/** A table that has to wait for the others, which may show what it leaves open. */
export interface Pending {
  readonly table: Table;
  readonly extract: Extract;
  /** How it reads by itself, if only the edge of its stamps is open. */
  readonly alone?: TableReadings;
}

/** Gives nothing for a part that it leaves out. */
export type PartReader = (part: Part) => TableReadings | Pending | undefined;

export function readPart(part: Part, keys: FileKeys): TableReadings | Pending {
  const table = (part.text && documentTable(part.name, part.text(), keys)) ?? part.table();
  const extract = withRecordCures(table, () => extractSeries(table, keys));
  let alone: TableReadings | undefined;
  try {
    alone = readingsOf(table, extract, keys);
    if ((alone.shown ?? 'start') === 'start') return alone;
  } catch (error) {
    if (!(error instanceof Ambiguous)) throw error;
  }
  return { table: { ...table, rows: [] }, extract, alone };
}

/** Sheets are more often series side by side than pieces of one, so no sheet silently overrules another. */
function checkSheets(sheets: readonly TableReadings[]): void {
  const seen = new Map<number, [number, string]>();
  for (const { file, readings } of sheets) {
    for (const { from, value } of readings.filter(({ spare }) => !spare)) {
      const [known, where] = seen.get(from) ?? [value, file];
      if (known !== value)
        throw refusal(`${where} and ${file} both hold the series, with different values`, {
          cures: eachOf(
            'part',
            [where, file].map((name) => name.slice(name.lastIndexOf('[') + 1, -1)),
          ),
        });
      seen.set(from, [known, where]);
    }
  }
}

function isNamed({ inner }: Part, name: string): boolean {
  return inner.some((path) =>
    [path, path.replace(/^.*\//, '')].some((text) => folded(text) === folded(name)),
  );
}

/** What the files hold beside their tables. */
interface Found {
  readonly otherParts: string[];
  /** Per workbook: its sheets with the series. */
  readonly books: string[][];
}

function readFile(
  file: string,
  keys: FileKeys,
  reader: PartReader,
  { otherParts, books }: Found,
): (TableReadings | Pending)[] {
  const read: ReturnType<PartReader>[] = [];
  const sheets = new Map<string, string[]>();
  const [names, absences]: [string[], Error[]] = [[], []];
  for (const part of (keys.open ?? partsOf)(file, { codePage: keys.encoding, sought: keys.column })) {
    names.push(...part.inner.slice(-1));
    if (keys.part !== undefined && part.inner.length > 0 && !isNamed(part, keys.part)) continue;
    try {
      const result = reader(part);
      const book = part.inner.slice(0, -1).join('/');
      if (part.isSheet && result) sheets.set(book, [...(sheets.get(book) ?? []), part.name]);
      read.push(result);
    } catch (error) {
      if (part.inner.length === 0 || !(error instanceof NotHere || error instanceof NotText)) throw error;
      absences.push(error);
      otherParts.push(part.name);
    }
  }
  books.push(...sheets.values());
  if (read.length > 0) return read.filter((result) => result !== undefined);
  const curable = absences.find((error) => isRefusal(error) && error.advice.cures.length > 0);
  if (curable) throw curable;
  if (absences.length > 0)
    throw new InputError(
      absences
        .slice(0, 5)
        .map(({ message }) => message)
        .join('\n'),
    );
  throw new InputError(
    keys.part === undefined
      ? `${file}: holds no files`
      : `${file}: no sheet or member is named "${keys.part}"; ${suggestion(keys.part, names.slice(0, 40))}`,
  );
}

/** Files with one header have one edge. It is the end if some show that, and none shows the start. */
function onCommonEdge(
  table: TableReadings,
  all: readonly TableReadings[],
  readAgain: (stamps: StampEdge) => TableReadings,
): TableReadings {
  const { shown, signature, file } = table;
  if (!shown || shown === 'start') return table;
  const others = new Set(all.filter((other) => other.signature === signature).map((other) => other.shown));
  if (others.has('end') && !others.has('start')) return shown === 'end' ? table : readAgain('end');
  const read = shown === 'end' ? readAgain('start') : table;
  if (shown === 'closesLate' || (shown === 'opensLate' && others.has('start'))) return read;
  const problem = `${file} opens one step after midnight, so its stamps may end their interval, but are taken to begin it`;
  const notice: Notice = {
    kind: 'stamps',
    text: refusal(problem, { cures: eachOf('stamps', ['start', 'end']) }).message,
  };
  return { ...read, notices: [...read.notices, notice] };
}

/** Reads one series from every table in the files. What one leaves open, others with the same header may settle. */
export function readTables(
  files: readonly string[],
  keys: FileKeys,
  reader: PartReader = (part) => readPart(part, keys),
): FilesRead {
  const found: Found = { otherParts: [], books: [] };
  const all = files.flatMap((file) => readFile(file, keys, reader, found));
  const settled = all.filter((read) => 'readings' in read);
  const readers = all.map((read): ((stamps?: StampEdge) => TableReadings) => {
    if ('readings' in read) return () => read;
    const alike = settled.filter(({ signature }) => signature === read.extract.signature);
    function agreed<Key extends 'dateOrder' | 'decimal'>(key: Key): TableReadings[Key] | undefined {
      const shown = [...new Set(alike.map((other) => other[key]))].filter((value) => value !== undefined);
      return shown.length === 1 ? shown[0] : undefined;
    }
    const own = {
      ...keys,
      dateOrder: keys.dateOrder ?? agreed('dateOrder'),
      decimal: keys.decimal ?? agreed('decimal'),
    };
    return (stamps) =>
      (!stamps && read.alone) ||
      readingsOf(read.table, read.extract, { ...own, stamps: stamps ?? keys.stamps });
  });
  const tables = readers.map((read) => read()).map((table, i, own) => onCommonEdge(table, own, readers[i]));
  for (const sheets of found.books)
    if (sheets.length > 1) checkSheets(tables.filter(({ file }) => sheets.includes(file)));
  return { tables: putTogether(tables, keys), otherParts: found.otherParts };
}

/** The same, but a refusal suggests only keys with which the files have been read. */
export function readFiles(files: readonly string[], keys: FileKeys, reader?: PartReader): FilesRead {
  try {
    return readTables(files, keys, reader);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const sizes = files.map((file) => statSync(file, { throwIfNoEntry: false }));
    // A pipe cannot be read twice.
    if (!sizes.every((stats) => stats?.isFile())) throw error;
    const bytes = total(sizes.map((stats) => stats?.size ?? 0));
    throw withTriedCures(error, bytes, (cure) =>
      readTables(files, { ...keys, ...cure, zoneInherited: keys.zoneInherited && !('timezone' in cure) }),
    );
  }
}
