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
  /** Without blank rows. */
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

export function readTable(file: string): Table {
  const { text, encoding } = readText(file);
  const delimiter = /^"?sep=(.)"?\n/i.exec(text)?.[1] ?? delimiterOf(text);
  const rows: Row[] = [];
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      on_record(record: string[], { lines }): null {
        const cells = record.map((cell) =>
          cell
            .trim()
            .replace(/^=?"(.*)"$/, '$1')
            .trim(),
        );
        if (cells.some((cell) => cell !== '')) rows.push({ line: lines, cells });
        return null;
      },
    });
  } catch (cause) {
    throw new InputError(`${file}: not valid CSV: ${messageOf(cause)}`, { cause });
  }
  if (rows.length === 0) throw new InputError(`${file}: the file is empty`);
  return { file, delimiter, encoding, rows };
}

export function rowError(table: Table, line: number, message: string): InputError {
  return new InputError(`${table.file}:${line}: ${message}`);
}
