// The folder that PyPSA's `export_to_csv_folder` writes.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { checkSize, recordsOf } from '../../streams/files/tables/table.js';
import { InputError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { readText } from '../../support/text-file.js';
import { type Cell, numberIn, type Source, type Table } from './source.js';

export function isPypsaFolder(folder: string): boolean {
  return ['buses.csv', 'network.csv'].some((name) => existsSync(join(folder, name)));
}

/** The header and the rows. A spreadsheet may have saved them with semicolons and decimal commas. */
function readRows(file: string): string[][] {
  const { text } = readText(file, LIMITS.tableBytes);
  const [head] = text.split('\n', 1);
  const delimiter = head.includes(';') && !head.includes(',') ? ';' : ',';
  const records = recordsOf(text, delimiter).filter((cells) => cells.length > 1 || cells[0]);
  const width = records[0]?.length ?? 0;
  checkSize(file, records.length, records.length * width);
  const ragged = records.findIndex((cells) => cells.length !== width);
  if (ragged >= 0)
    throw new InputError(
      `${file}: row ${ragged + 1} has ${records[ragged].length} cells, but the header has ${width}; export the network again`,
    );
  const last = new Map(records[0]?.map((name, n) => [name, n]));
  const twice = records[0]?.find((name, n) => last.get(name) !== n);
  if (twice) throw new InputError(`${file}: the column "${twice}" stands twice; remove one`);
  const pointed = (cell: string): string =>
    /^-?\d+,\d+(e[+-]?\d+)?$/i.test(cell) ? cell.replace(',', '.') : cell;
  return delimiter === ',' ? records : records.map((cells) => cells.map(pointed));
}

function readColumns(file: string): Map<string, string[]> {
  const [head = [], ...rows] = existsSync(file) ? readRows(file) : [];
  return new Map(head.map((name, n) => [name, rows.map((cells) => cells[n])]));
}

/** A row names its snapshot by position, or by the snapshot's own label as PyPSA before 0.25 did. */
function readSeries(file: string, labels: readonly Cell[]): Map<string, number[]> {
  const [head = [], ...rows] = readRows(file);
  const positions = new Map(labels.map((_, n) => [String(n), n]));
  if (!rows.every(([label]) => positions.has(label)))
    for (const [n, label] of labels.entries()) positions.set(String(label), n);
  const ordered: string[][] = [];
  for (const row of rows) {
    const n = positions.get(row[0]);
    if (n === undefined || ordered[n])
      throw new InputError(
        `${file}: "${row[0]}" ${n === undefined ? 'is no snapshot of snapshots.csv' : 'has two rows'}`,
      );
    ordered[n] = row;
  }
  if (rows.length !== labels.length)
    throw new InputError(`${file}: has ${rows.length} rows, but the network has ${labels.length} snapshots`);
  const column = (name: string, c: number): number[] =>
    ordered.map((cells) => {
      const value = numberIn(cells[c]);
      if (value === undefined)
        throw new InputError(`${file}: "${name}" is "${cells[c]}" at ${cells[0]}, which is no number`);
      return value;
    });
  return new Map(head.slice(1).map((name, c) => [name, column(name, c + 1)]));
}

export function readFolder(folder: string): Source {
  const stems = readdirSync(folder).flatMap((name) => /^(.+)\.csv$/.exec(name)?.[1] ?? []);
  const path = (stem: string): string => join(folder, `${stem}.csv`);
  const listed = readColumns(path('snapshots'));
  const [first = ['now']] = listed.values();
  const labels = listed.get('snapshot') ?? listed.get('timestep') ?? first;
  const lists = new Set(stems.map((stem) => stem.split('-')[0]));
  const tables = [...lists]
    .filter((list) => !['network', 'snapshots'].includes(list))
    .map((list): [string, Table] => {
      const [[, names] = ['', []], ...columns] = readColumns(path(list));
      const series = stems
        .filter((stem) => stem.startsWith(`${list}-`))
        .map((stem) => [stem.slice(list.length + 1), () => readSeries(path(stem), labels)] as const);
      return [list, { names, columns: new Map(columns), series: new Map(series) }];
    });
  return {
    path: folder,
    attributes: new Map([...readColumns(path('network'))].map(([key, [value = '']]) => [key, value])),
    snapshots: new Map([...listed, ['snapshot', labels]]),
    tables: new Map(tables),
  };
}
