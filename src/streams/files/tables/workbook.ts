// The cells of an .xlsx workbook as text. The libraries that read one whole are asynchronous, or hold every cell's object.
import { posix } from 'node:path';
import { Parser } from 'htmlparser2';
import { InputError } from '../../../support/errors.js';
import { DAY, SECOND } from '../../../support/time.js';
import { checkSize, type Row, type Table, tableOf } from './table.js';

type Members = ReadonlyMap<string, () => Buffer>;
type Attributes = Record<string, string>;
type Format = 'date' | 'time' | undefined;

/** Day zero of a spreadsheet's dates. */
export const SERIAL_EPOCH = Date.UTC(1899, 11, 30);
const DAYS_TO_1904 = 1462;
const LAST_SERIAL = 2_958_465;
/** The formats that a workbook uses without defining them. */
const BUILT_IN: Record<'date' | 'time', readonly number[]> = {
  date: [14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58],
  time: [18, 19, 20, 21, 32, 33, 45, 46, 47],
};

/** Calls `open` for each element and `close` with its text. Names come without their namespace. */
function scan(
  xml: Buffer | undefined,
  open: (tag: string, attributes: Attributes) => void,
  close?: (tag: string, text: string) => void,
): void {
  const local = (tag: string): string => tag.slice(tag.indexOf(':') + 1);
  let text = '';
  const handlers = {
    onopentag(tag: string, attributes: Attributes) {
      text = '';
      open(local(tag), attributes);
    },
    ontext(more: string) {
      text += more;
    },
    onclosetag: (tag: string) => close?.(local(tag), text),
  };
  new Parser(handlers, { xmlMode: true }).end(xml?.toString() ?? '');
}

function sharedStrings(xml?: Buffer): string[] {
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

/** Per cell style, whether it shows a date or a time of day. */
function formatsOf(xml?: Buffer): Format[] {
  const codes = new Map<number, string>();
  const formats: Format[] = [];
  let inCells = false;
  function formatOf(id: number): Format {
    const code = codes.get(id)?.replace(/"[^"]*"|\\.|\[[^\]h]*\]|general/gi, '');
    if (code === undefined ? BUILT_IN.date.includes(id) : /[yd]/i.test(code)) return 'date';
    return (code === undefined ? BUILT_IN.time.includes(id) : /[hs]/i.test(code)) ? 'time' : undefined;
  }
  scan(
    xml,
    (tag, { numFmtId, formatCode }) => {
      if (tag === 'numFmt') codes.set(Number(numFmtId), formatCode);
      if (tag === 'cellXfs') inCells = true;
      if (tag === 'xf' && inCells) formats.push(formatOf(Number(numFmtId)));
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

function columnOf(reference: string): number {
  return (
    [...(/^[A-Z]{1,3}/.exec(reference)?.[0] ?? 'A')].reduce(
      (index, letter) => 26 * index + letter.charCodeAt(0) - 64,
      0,
    ) - 1
  );
}

function rowsOf(name: string, xml: Buffer, textOf: (value: string, cell: Attributes) => string): Row[] {
  const rows: { line: number; cells: string[] }[] = [];
  let [cell, column, value, count] = [{} as Attributes, -1, '', 0];
  scan(
    xml,
    (tag, attributes) => {
      if (tag === 'row') {
        rows.push({ line: Number(attributes.r) || (rows.at(-1)?.line ?? 0) + 1, cells: [] });
        column = -1;
        checkSize(name, rows.length, count);
      }
      if (tag === 'c')
        [cell, column, value] = [attributes, attributes.r ? columnOf(attributes.r) : column + 1, ''];
    },
    (tag, text) => {
      if (tag === 'v' || tag === 't') value += text;
      const cells = rows.at(-1)?.cells;
      if (tag !== 'c' || value === '' || !cells) return;
      for (; cells.length <= column; count++) cells.push('');
      cells[column] = textOf(value, cell).trim();
    },
  );
  return rows;
}

/** Each sheet in the workbook's order. Formulas give the value that was last saved. */
export function sheetsOf(file: string, members: Members): { sheet: string; table: () => Table }[] {
  const read = (path: string): Buffer | undefined => members.get(path)?.();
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
  const [strings, formats] = [sharedStrings(read('xl/sharedStrings.xml')), formatsOf(read('xl/styles.xml'))];
  function textOf(value: string, { t = 'n', s = '0' }: Attributes): string {
    if (t === 's') return strings[Number(value)] ?? '';
    if (t === 'b') return value === '1' ? 'TRUE' : 'FALSE';
    return t === 'n' ? numberText(Number(value), formats[Number(s)], from1904) : value;
  }
  return [...paths].map(([path, sheet]) => ({
    sheet,
    table() {
      const [name, xml] = [`${file}[${sheet}]`, read(path)];
      if (!xml) throw new InputError(`${name}: the workbook lacks this sheet's cells; save it again`);
      return tableOf(name, '', 'xlsx', rowsOf(name, xml, textOf));
    },
  }));
}
