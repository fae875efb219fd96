// The files of RTS-GMLC's `RTS_Data` folder.
import { readdirSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { shownBy } from '../../streams/files/tables/cell-numbers.js';
import { type Row as Line, parseTable } from '../../streams/files/tables/table.js';
import { InputError } from '../../support/errors.js';
import { readText } from '../../support/text-file.js';

/** A year of five-minute values for every unit is the largest file. */
const MOST_BYTES = 256 * 2 ** 20;
/** A header is sought among these. */
const HEAD_LINES = 20;

/** Its pointers do not keep to the case of its folders. */
export function findPath(folder: string, path: string): string | undefined {
  let found = folder;
  for (const part of path.split(/[\\/]/).filter((own) => own !== '' && own !== '.')) {
    const names = statSync(found, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(found) : [];
    const name =
      part === '..' || names.includes(part)
        ? part
        : names.find((own) => own.toLowerCase() === part.toLowerCase());
    if (name === undefined) return undefined;
    found = join(found, name);
  }
  return found;
}

/** The folder that holds `SourceData`, given that, its parent or `SourceData` itself. */
export function rtsFolder(source: string): string | undefined {
  const folders = [source, findPath(source, 'RTS_Data'), join(source, '..')];
  const own = (folder?: string): boolean => {
    const tables = folder && findPath(folder, 'SourceData/gen.csv');
    return (
      Boolean(tables) && (folder !== folders[2] || relative(join(tables as string, '..'), source) === '')
    );
  };
  return folders.find(own);
}

/** From the header on, with decimal points, however a spreadsheet has saved it. */
function readLines(file: string): readonly Line[] {
  const { rows, delimiter } = parseTable(file, readText(file, MOST_BYTES));
  const widths = rows.slice(0, HEAD_LINES).map(({ cells }) => cells.filter(Boolean).length);
  const lines = rows.slice(widths.findIndex((width) => width > Math.max(...widths) / 2));
  const mark = delimiter === ',' ? '.' : shownBy(lines.flatMap(({ cells }) => cells));
  if (mark === '.') return lines;
  const number = mark === ',' ? /^-?(\d+|[1-9]\d{0,2}([.\s]\d{3})+)(,\d+)?(e[+-]?\d+)?$/i : /^-?\d+,\d+$/;
  const pointed = (cell: string): string =>
    number.test(cell) ? cell.replace(/[.\s]/g, '').replace(',', '.') : cell;
  return lines.map(({ line, cells }) => ({ line, cells: cells.map(pointed) }));
}

export function readCells(file: string): (readonly string[])[] {
  return readLines(file).map(({ cells }) => cells);
}

/** One line of a table, whose faults name their place. */
export class Row {
  constructor(
    private readonly place: string,
    private readonly cells: ReadonlyMap<string, string>,
  ) {}

  fault(column: string, message: string): InputError {
    return new InputError(`${this.place}: "${column}" ${message}`);
  }

  text(column: string): string {
    const text = this.cells.get(column);
    if (text === undefined) throw this.fault(column, 'is missing; is this a whole copy of RTS-GMLC?');
    return text;
  }

  /** Nothing where the column is absent, blank or NA. */
  maybe(column: string): number | undefined {
    const text = this.cells.get(column) ?? '';
    return ['', 'NA'].includes(text) ? undefined : this.number(column);
  }

  number(column: string): number {
    const text = this.text(column);
    if (text === '' || !Number.isFinite(Number(text)))
      throw this.fault(column, `is "${text}", which is no number`);
    return Number(text);
  }

  /** Such as `(1,2,3)`. */
  list(column: string): string[] {
    return this.text(column)
      .replace(/[()]/g, '')
      .split(',')
      .map((item) => item.trim());
  }
}

export function readTable(folder: string, name: string): Row[] {
  const file = findPath(folder, `SourceData/${name}.csv`);
  if (!file)
    throw new InputError(`${folder}: has no SourceData/${name}.csv; is this a whole copy of RTS-GMLC?`);
  const [head, ...rows] = readLines(file);
  return rows.map(
    ({ line, cells }) => new Row(`${file}:${line}`, new Map(cells.map((cell, n) => [head.cells[n], cell]))),
  );
}
