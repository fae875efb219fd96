import { parse } from 'csv-parse/sync';
import { InputError, messageOf } from '../../errors.js';
import { readText } from '../../text-file.js';

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Table {
  readonly file: string;
  readonly delimiter: string;
  readonly encoding: string;
  /** Without blank rows, or blank columns on the left. */
  readonly rows: readonly Row[];
}

/** The delimiter that most lines hold. A comma comes last, since it may be a decimal mark. */
function delimiterOf(text: string): string {
  const lines = text
    .slice(0, 50_000)
    .replace(/"[^"\n]*"/g, '')
    .split('\n')
    .slice(0, 200);
  const linesWith = (mark: string): number => lines.filter((line) => line.includes(mark)).length;
  const marks = ['\t', ';', '|', ','];
  const most = Math.max(...marks.map(linesWith));
  return marks.find((mark) => linesWith(mark) > 0.7 * most) ?? ',';
}

function recordsOf(file: string, text: string, delimiter: string): string[][] {
  try {
    return parse(text, { delimiter, record_delimiter: '\n', relax_column_count: true, relax_quotes: true });
  } catch (cause) {
    throw new InputError(`${file}: not valid CSV: ${messageOf(cause)}`, { cause });
  }
}

/** Without the quotes that a space before them hides from the parser, or that a spreadsheet adds to keep text. */
function bare(cell: string): string {
  const text = cell.trim();
  return text.endsWith('"') ? text.replace(/^=?"(.*)"$/, '$1').trim() : text;
}

export function readTable(file: string): Table {
  const { text, encoding } = readText(file);
  const delimiter = /^"?sep=(.)"?\n/i.exec(text)?.[1] ?? delimiterOf(text);
  const rows: Row[] = [];
  let line = 1;
  for (const record of recordsOf(file, text, delimiter)) {
    const cells = record.map(bare);
    if (cells.some((cell) => cell !== '')) rows.push({ line, cells });
    line += record.reduce(
      (lines, cell) => lines + (cell.includes('\n') ? cell.split('\n').length - 1 : 0),
      1,
    );
  }
  if (rows.length === 0) throw new InputError(`${file}: the file is empty`);
  const margin = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  return { file, delimiter, encoding, rows: rows.map((row) => ({ ...row, cells: row.cells.slice(margin) })) };
}

export function rowError(table: Table, line: number, message: string): InputError {
  return new InputError(`${table.file}:${line}: ${message}`);
}
