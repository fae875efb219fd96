// Sorts the rows below a header into data, remarks, footers and other tables.
import { looksNumeric } from '../tables/cell-numbers.js';
import type { Row, Table } from '../tables/table.js';
import { folded } from '../tables/words.js';
import { parseStamp } from '../times/stamp.js';
import type { ChosenTime } from './choose-time.js';
import { isComment } from './names.js';

export interface DataRow extends Row {
  readonly date: string;
}

export interface Body {
  /** With their cells in the order of the first header. A row whose time is faulty is among them. */
  readonly rows: readonly DataRow[];
  /** The first lines of other tables that have dates. */
  readonly passedOver: readonly number[];
  /** The rows of words among and below the data, but for the title of another table. */
  readonly remarks: readonly Row[];
}

const SUMMARY = /^(grand )?(total|sum|average|avg|mean|min|max)/i;

function filled({ cells }: Row): number {
  return cells.filter(Boolean).length;
}

/** The form of a date, whatever its digits and however they are padded. */
function shapeOf(date: string): string {
  return date.replace(/\d+/g, '0').replace(/\p{L}{3,}/gu, 'a');
}

/** The rows of the table under `table.rows[at]`. `needed` are the columns that a later header must have to go on with it. */
export function bodyOf(table: Table, at: number, time: ChosenTime, needed: readonly number[]): Body {
  const all = table.rows;
  const heads = all[at].cells.map(folded);
  const rows: DataRow[] = [];
  const passedOver: number[] = [];
  const remarks: Row[] = [];
  /** Rows with a number but no time. They are a footer unless data follows. */
  let undated: DataRow[] = [];
  let [ours, order, lastDate] = [true, undefined as number[] | undefined, ''];

  /** The stamps of the first `stamped` rows. */
  const stamps = new Set<string>();
  let stamped = 0;

  const arranged = (row: Row): Row =>
    order ? { line: row.line, cells: order.map((i) => row.cells[i] ?? '') } : row;
  const isDate = (date: string): boolean =>
    (date === lastDate && date !== '') || parseStamp(date) !== undefined;
  const nextData = (i: number): Row | undefined =>
    all
      .slice(i + 1, i + 20)
      .find(
        (row) => !isComment(row) && (row.cells.some(looksNumeric) || isDate(time.date(arranged(row).cells))),
      );

  /** Whether a row of words heads another table, or is only a remark in this one. */
  function headsAnother(i: number, repeated: boolean): boolean {
    const [next, last] = [nextData(i), rows.at(-1)];
    if (!next || !last) return false;
    const { cells } = arranged(next);
    const date = time.date(cells);
    if (!isDate(date)) return true;
    // Midnight may be written without its time, so a form has to be new for two rows.
    const after = nextData(all.indexOf(next, i));
    const reshaped = [date, after ? time.date(arranged(after).cells) : date].every((text) =>
      rows.slice(-50).every((row) => shapeOf(row.date) !== shapeOf(text)),
    );
    if (repeated) return reshaped && !/\d:\d/.test(date + time.time(cells));
    const stamp = date + time.time(cells);
    while (stamped < rows.length) stamps.add(rows[stamped].date + time.time(rows[stamped++].cells));
    const again = stamps.has(stamp) && stamp !== last.date + time.time(last.cells);
    const apart = all[i].line > all[i - 1].line + 1 || filled(all[i - 1]) === 1;
    return (
      reshaped ||
      again ||
      (apart && filled(all[i]) === filled(next) && !all[i].cells.some((cell) => /[:.] |[:.]$/.test(cell)))
    );
  }

  for (let i = at + 1; i < all.length; i++) {
    const row = arranged(all[i]);
    const own = time.date(row.cells);
    // A merged cell shows the date once, above the day's other rows.
    const date =
      own === '' && (time.day?.period ? row.cells[time.day.period.column] : /\d/.test(time.time(row.cells)))
        ? lastDate
        : own;
    if (isDate(date)) {
      if (!ours) continue;
      lastDate = date;
      if (undated.length > 0) for (const faulty of undated.splice(0)) rows.push(faulty);
      rows.push({ line: row.line, cells: row.cells, date });
      continue;
    }
    const places =
      filled(all[i]) > 1 ? heads.map((head) => all[i].cells.findIndex((cell) => folded(cell) === head)) : [];
    const isHeader = (column: number): boolean => column < 0 || (places[column] ?? -1) >= 0;
    const repeated =
      heads.some(Boolean) &&
      needed.every(isHeader) &&
      (heads[time.columns[0]] === '' || isHeader(time.columns[0]));
    const numeric = all[i].cells.some(looksNumeric);
    if (repeated || (!numeric && filled(all[i]) > 1 && !isComment(all[i]) && ours && !/^\d/.test(own))) {
      if (repeated)
        order = places.every((place, k) => place === k || heads[k] === '')
          ? undefined
          : places.map((place, k) => (heads[k] === '' ? k : place));
      const sibling = !repeated && heads[time.columns[0]] !== '' && isHeader(time.columns[0]);
      ours = !sibling && !headsAnother(i, repeated);
      if (!ours && isDate(time.date(nextData(i)?.cells ?? []))) passedOver.push(all[i].line);
      undated = [];
      if (ours && !repeated) remarks.push(all[i]);
      while (!ours && (remarks.at(-1)?.line ?? 0) > (rows.at(-1)?.line ?? 0)) remarks.pop();
    } else if (ours && (!numeric || isComment(all[i]))) {
      remarks.push(all[i]);
    } else if (ours && !SUMMARY.test(all[i].cells.find(Boolean) ?? '')) {
      (/^\d/.test(own) && filled(row) > 1 ? rows : undated).push({ ...row, date });
    }
  }
  return { rows, passedOver, remarks };
}
