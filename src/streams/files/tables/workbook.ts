// The cells of an .xlsx workbook as text. The libraries that read one whole are asynchronous, or hold every cell's object.
import { posix } from 'node:path';
import { Parser } from 'htmlparser2';
import { InputError } from '../../../support/errors.js';
import { LIMITS, megabytes } from '../../../support/limits.js';
import { DAY, SECOND } from '../../../support/time.js';
import { checkSize, type Row, type Table, tableOf } from './table.js';

/** One of a workbook's XML files, with the name that errors give it. */
interface Xml {
  readonly name: string;
  readonly text: string;
}

type Members = ReadonlyMap<string, { read(): Buffer }>;
type Attributes = Record<string, string>;
type CellReader = (value: string, cell: Attributes) => string;
type Format = 'date' | 'time' | undefined;

/** Day zero of a spreadsheet's dates. */
export const SERIAL_EPOCH = Date.UTC(1899, 11, 30);
const DAYS_TO_1904 = 1462;
const LAST_SERIAL = 2_958_465;
/** Excel allows no longer code for a format. */
const LONGEST_CODE = 255;
/** The formats that a workbook uses without defining them. */
const BUILT_IN: Record<'date' | 'time', readonly number[]> = {
  date: [14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58],
  time: [18, 19, 20, 21, 32, 33, 45, 46, 47],
};

/** Calls `open` for each element and `close` with its text. Names come without their namespace. */
function scan(
  xml: Xml,
  open: (tag: string, attributes: Attributes) => void,
  close?: (tag: string, text: string) => void,
): void {
  const local = (tag: string): string => tag.slice(tag.indexOf(':') + 1);
  let [text, depth] = ['', 0];
  const handlers = {
    onopentag(tag: string, attributes: Attributes) {
      if (++depth > LIMITS.nesting)
        throw new InputError(
          `${xml.name}: nested more than ${LIMITS.nesting} levels deep, which is the limit`,
        );
      text = '';
      open(local(tag), attributes);
    },
    ontext(more: string) {
      text += more;
    },
    onclosetag(tag: string) {
      close?.(local(tag), text);
      text = '';
      depth--;
    },
  };
  new Parser(handlers, { xmlMode: true }).end(xml.text);
}

function sharedStrings(xml: Xml): string[] {
  const strings: string[] = [];
  let phonetic = false;
  scan(
    xml,
    (tag) => {
      if (tag === 'si') strings.push('');
      if (tag === 'rPh') phonetic = true;
    },
    (tag, text) => {
      if (tag === 't' && !phonetic) strings[strings.length - 1] += text;
      if (tag === 'rPh') phonetic = false;
    },
  );
  return strings;
}

function formatOf(code: string): Format {
  const fields = code.slice(0, LONGEST_CODE).replace(/"[^"]*"|\\.|\[[^\]h]*\]|general/gi, '');
  if (/[yd]/i.test(fields)) return 'date';
  return /[hs]/i.test(fields) ? 'time' : undefined;
}

/** Per cell style, whether it shows a date or a time of day. */
function formatsOf(xml: Xml): Format[] {
  const byId = new Map<number, Format>();
  for (const format of ['date', 'time'] as const) for (const id of BUILT_IN[format]) byId.set(id, format);
  const formats: Format[] = [];
  let inCells = false;
  scan(
    xml,
    (tag, { numFmtId, formatCode }) => {
      if (tag === 'numFmt' && formatCode !== undefined) byId.set(Number(numFmtId), formatOf(formatCode));
      if (tag === 'cellXfs') inCells = true;
      if (tag === 'xf' && inCells) formats.push(byId.get(Number(numFmtId)));
    },
    (tag) => {
      if (tag === 'cellXfs') inCells = false;
    },
  );
  return formats;
}

/** Times are rounded to the second, since a spreadsheet's sums of fractions drift. */
function numberText(value: number, format: Format, from1904: boolean): string {
  if (!format || !(value >= 0 && value < LAST_SERIAL)) return String(value).replace(/\.\d{3}$/, '$&0');
  const elapsed = Math.round((value * DAY) / SECOND) * SECOND;
  if (elapsed <= DAY) return elapsed === DAY ? '24:00:00' : new Date(elapsed).toISOString().slice(11, 19);
  return new Date(SERIAL_EPOCH + elapsed + (from1904 ? DAYS_TO_1904 * DAY : 0)).toISOString().slice(0, 19);
}

/** The column of a reference such as `AB12`, counted from 0. */
function columnOf(reference: string): number {
  let number = 0;
  for (let i = 0; i < 3 && reference[i] >= 'A' && reference[i] <= 'Z'; i++)
    number = 26 * number + reference.charCodeAt(i) - 64;
  return Math.max(0, number - 1);
}

/** Refuses a sheet by a quick look at its rows and its cells' references, since parsing it takes far longer. */
function checkSheet({ name, text }: Xml): void {
  const rowOrFilledCell = /<(?:\w+:)?(?:row[\s/>]|c r="([A-Z]{1,3})[^<>]{0,99}(?<!\/)>\s*<(?!\/))/g;
  let [rows, cellsAbove, width] = [0, 0, 0];
  for (const [, column] of text.matchAll(rowOrFilledCell)) {
    if (column) width = Math.max(width, columnOf(column) + 1);
    else [rows, cellsAbove, width] = [rows + 1, cellsAbove + width, 0];
    checkSize(name, rows, cellsAbove + width);
  }
}

function rowsOf(xml: Xml, textOf: CellReader): Row[] {
  checkSheet(xml);
  const rows: { line: number; cells: string[] }[] = [];
  let [cell, column, value, count, characters] = [{} as Attributes, -1, '', 0, 0];
  scan(
    xml,
    (tag, attributes) => {
      if (tag === 'row') {
        rows.push({ line: Number(attributes.r) || (rows.at(-1)?.line ?? 0) + 1, cells: [] });
        column = -1;
        checkSize(xml.name, rows.length, count);
      }
      if (tag === 'c')
        [cell, column, value] = [attributes, attributes.r ? columnOf(attributes.r) : column + 1, ''];
    },
    (tag, text) => {
      if (tag === 'v' || tag === 't') value += text;
      const cells = rows.at(-1)?.cells;
      if (tag !== 'c' || value === '' || !cells) return;
      for (; cells.length <= column; count++) cells.push('');
      const written = textOf(value, cell);
      // Any number of cells may repeat one long shared string.
      characters += written.length;
      if (characters > LIMITS.tableBytes)
        throw new InputError(
          `${xml.name}: its cells hold more text than the limit of ${megabytes(LIMITS.tableBytes)}; split it`,
        );
      cells[column] = written.trim();
    },
  );
  return rows;
}

function cellReader(strings: readonly string[], formats: readonly Format[], from1904: boolean): CellReader {
  return (value, { t = 'n', s = '0' }) => {
    if (t === 's') return strings[Number(value)] ?? '';
    if (t === 'b') return value === '1' ? 'TRUE' : 'FALSE';
    return t === 'n' ? numberText(Number(value), formats[Number(s)], from1904) : value;
  };
}

/** Each sheet in the workbook's order. Formulas give the value that was last saved. */
export function sheetsOf(file: string, members: Members): { sheet: string; table: () => Table }[] {
  const read = (path: string, name = `${file}/${path}`): Xml => ({
    name,
    text: members.get(path)?.read().toString() ?? '',
  });
  const targets = new Map<string, string>();
  scan(read('xl/_rels/workbook.xml.rels'), (tag, { Id, Target = '' }) => {
    if (tag === 'Relationship') targets.set(Id, posix.resolve('/xl', Target).slice(1));
  });
  const paths = new Map<string, string>();
  let from1904 = false;
  scan(read('xl/workbook.xml'), (tag, attributes) => {
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
    if (tag === 'sheet') paths.set(targets.get(id ?? '') ?? '', attributes.name);
    if (tag === 'workbookPr') from1904 = ['1', 'true'].includes(attributes.date1904);
  });
  let textOf: CellReader | undefined;
  return [...paths].map(([path, sheet]) => ({
    sheet,
    table() {
      const name = `${file}[${sheet}]`;
      if (!members.has(path))
        throw new InputError(`${name}: the workbook lacks this sheet's cells; save it again`);
      textOf ??= cellReader(
        sharedStrings(read('xl/sharedStrings.xml')),
        formatsOf(read('xl/styles.xml')),
        from1904,
      );
      return tableOf(name, '', 'xlsx', rowsOf(read(path, name), textOf));
    },
  }));
}
