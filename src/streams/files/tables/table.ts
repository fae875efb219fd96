import Papa from 'papaparse';
import { InputError } from '../../../support/errors.js';
import { LIMITS, megabytes } from '../../../support/limits.js';
import { byteCounts, type TextFile } from '../../../support/text-file.js';

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Table {
  /** With the member or the sheet, if it lies in an archive or a workbook. */
  readonly file: string;
  /** Empty for a sheet, whose numbers have a decimal point and never exactly three decimals. */
  readonly delimiter: string;
  readonly encoding: string;
  /** Without blank rows, or blank columns on the left. */
  readonly rows: readonly Row[];
}

/** A table that does not hold the series. One such part of an archive or a workbook is passed over. */
export class NotHere extends InputError {}

/** A table that can be read in two ways, which a key of the series, or another file like it, decides between. */
export class Ambiguous extends InputError {}

export function rowError(table: Table, line: number, message: string, Kind = InputError): InputError {
  return new Kind(`${table.file}:${line}: ${message}`);
}

/** So many characters are parsed at a time, since the parser keeps every error that it meets. */
const PIECE = 2 ** 20;
const MARKS = ['\t', ';', '|', ','];

/** The delimiter that most lines with numbers hold. A comma comes last, since it may be a decimal mark. */
export function delimiterOf(text: string): string {
  const opening = text.slice(0, 200_000);
  if (MARKS.every((mark) => mark === ',' || !opening.includes(mark))) return ',';
  const lines = opening.replace(/"[^"\n]*"/g, '0').split('\n', 2000);
  const numeric = lines.filter(
    (line) => !/^\s*#/.test(line) && line.replace(/[\p{L} ]/gu, '').length > line.length / 2,
  );
  const linesWith = (mark: string): number =>
    (numeric.length > 0 ? numeric : lines).filter((line) => line.includes(mark)).length;
  const most = Math.max(...MARKS.map(linesWith));
  return MARKS.find((mark) => linesWith(mark) > 0.7 * most) ?? ',';
}

/** The delimiter that a first line such as `sep=;` declares, or else the likeliest one. */
function delimiterIn(text: string): string {
  return /^"?sep=([^"\n])"?\n/i.exec(text)?.[1] ?? delimiterOf(text);
}

function occurrences(text: string, mark: string): number {
  let count = 0;
  for (let at = text.indexOf(mark); at >= 0 && count <= LIMITS.tableCells; at = text.indexOf(mark, at + 1))
    count++;
  return count;
}

/** Refuses a table by its counts, before it is held in memory. */
export function checkSize(file: string, rows: number, cells: number): void {
  if (rows > LIMITS.tableRows)
    throw new InputError(`${file}: more than ${LIMITS.tableRows} rows, which is the limit; split it`);
  if (cells > LIMITS.tableCells)
    throw new InputError(`${file}: more than ${LIMITS.tableCells} cells, which is the limit; split it`);
}

/** Refuses a table before it is decoded, which takes several times its size. `opening` is its first text. */
export function checkTableBytes(file: string, bytes: Buffer, opening: string): void {
  const counts = byteCounts(bytes);
  const countOf = (mark: string): number => counts[mark.charCodeAt(0)] ?? 0;
  // A line may end in two returns and a line feed.
  const ending = countOf('\r') > 2 * countOf('\n') ? '\r' : '\n';
  checkSize(file, countOf(ending), countOf(ending) + countOf(delimiterIn(opening)));
  for (let from = 0; bytes.length - from > LIMITS.lineBytes; ) {
    const last = bytes.lastIndexOf(ending, from + LIMITS.lineBytes);
    if (last < from)
      throw new InputError(
        `${file}: has a line longer than the limit of ${megabytes(LIMITS.lineBytes)}; put each time on a line of its own`,
      );
    from = last + 1;
  }
}

/** With `isPart`, a last record that is not finished is left out. */
function parsed(text: string, delimiter: string, isPart = false): Papa.ParseResult<string[]> {
  return new Papa.Parser({ delimiter, newline: '\n' }).parse(text, 0, isPart);
}

/** Records whose quoted cells may hold line breaks. Gives nothing if a quote is misplaced or not closed. */
function wellQuotedRecords(text: string, delimiter: string): string[][] | undefined {
  const records: string[][] = [];
  for (let [from, to] = [0, 0]; to < text.length; ) {
    // The piece doubles while one record fills it.
    to = text.indexOf('\n', to + Math.max(PIECE, to - from)) + 1 || text.length;
    const { data, errors, meta } = parsed(text.slice(from, to), delimiter, to < text.length);
    if (errors.length > 0) return undefined;
    for (const record of data) records.push(record);
    from += meta.cursor;
  }
  return records;
}

/** A quote that is not closed would swallow the rows below, so a file that has one is read line by line. */
export function recordsOf(text: string, delimiter: string): string[][] {
  // A space before a quote would hide it.
  const tidy = text.includes(`${delimiter} "`) ? text.split(`${delimiter} "`).join(`${delimiter}"`) : text;
  return (
    wellQuotedRecords(tidy, delimiter) ??
    tidy.split('\n').map((line) => {
      const { data, errors } = parsed(line, delimiter);
      return errors.length === 0 ? (data[0] ?? []) : line.split(delimiter);
    })
  );
}

/** Without the marks that a spreadsheet adds to keep text. */
function bare(cell: string): string {
  const text = cell.trim();
  if (text[text.length - 1] === '"') return text.replace(/^=?"(.*)"$/, '$1').trim();
  return text[0] === "'"
    ? text.replace(/^'(.*?)'?$/, (all, inner) => (/^[-+=@\d]/.test(inner) || all.endsWith("'") ? inner : all))
    : text;
}

export function tableOf(file: string, delimiter: string, encoding: string, all: readonly Row[]): Table {
  const rows = all.filter(({ cells }) => cells.some(Boolean));
  if (rows.length === 0) throw new NotHere(`${file}: the file is empty`);
  const margin = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  return {
    file,
    delimiter,
    encoding,
    rows: margin === 0 ? rows : rows.map((row) => ({ ...row, cells: row.cells.slice(margin) })),
  };
}

export function parseTable(file: string, { text, encoding }: TextFile): Table {
  const delimiter = delimiterIn(text);
  const lines = occurrences(text, '\n');
  checkSize(file, lines, lines + occurrences(text, delimiter));
  const records = recordsOf(text, delimiter);
  const multiline = records.length < lines + 1;
  let line = 0;
  const rows = records.map((record) => {
    const row = { line: ++line, cells: record };
    for (let i = 0; i < record.length; i++) {
      if (multiline) line += occurrences(record[i], '\n');
      record[i] = bare(record[i]);
    }
    return row;
  });
  return tableOf(file, delimiter, encoding, rows);
}
