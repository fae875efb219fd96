// The columns of a table that may hold a date, each with the way to read it.
import { DAY, isoTime, SECOND } from '../../../support/time.js';
import { isBlank } from '../tables/cell-numbers.js';
import type { Row } from '../tables/table.js';
import { SERIAL_EPOCH } from '../tables/workbook.js';
import { parseStamp } from '../times/stamp.js';

export type Cells = readonly string[];

export interface DateSource {
  /** One, or those of the year, the month and the day. */
  readonly columns: readonly number[];
  /** In the order in which they are trusted. */
  readonly form: (typeof FORMS)[number];
  /** Its cells are plain numbers under a header that does not speak of time, so only its steps can show it to be one. */
  readonly isUnlabelled?: boolean;
  /** As text that `parseStamp` reads, or else as it stands. */
  read(cells: Cells): string;
}

export const FORMS = ['written', 'epoch', 'serial', 'parts'] as const;
export const TIME_HEADER = /time|date|stamp|epoch|unix|^ts$|^t$|utc|tid|dato|zeit|datum/i;
export const PARTS = [/^(year|yr|yyyy|år|jahr)$/i, /^(month|mon|mo|mm|måned|monat)$/i, /^(day|dd|dag|tag)$/i];

/** A number of seconds, or of smaller units, since 1970. */
function epochText(cell: string): string | undefined {
  if (!/^\d{9,19}([.,]\d+)?$/.test(cell)) return undefined;
  const number = Number(cell.replace(',', '.'));
  const time = [SECOND, 1, 1e-3, 1e-6].map((unit) => number * unit).find((ms) => ms >= 3e11 && ms < 4.2e12);
  return time === undefined ? undefined : isoTime(Math.round(time / SECOND) * SECOND);
}

/** A spreadsheet's own number for a date, from 1982 to 2064. */
export function serialText(cell: string): string | undefined {
  if (!/^[3-5]\d{4}([.,]\d+)?$/.test(cell)) return undefined;
  const seconds = Math.round((Number(cell.replace(',', '.')) * DAY) / SECOND);
  return isoTime(SERIAL_EPOCH + seconds * SECOND).slice(0, -1);
}

/** The columns in which the first row fits, and most of the others that are not blank. */
export function columnsWhere(
  rows: readonly Row[],
  fits: (cell: string, column: number) => unknown,
): number[] {
  return rows[0].cells.flatMap((first, i) => {
    if (!fits(first, i)) return [];
    const cells = rows.map((row) => row.cells[i] ?? '').filter((cell) => !isBlank(cell));
    return cells.filter((cell) => fits(cell, i)).length >= cells.length / 2 ? [i] : [];
  });
}

export function dateInParts(columns: readonly number[]): DateSource {
  return {
    columns,
    form: 'parts',
    read: (cells) => (cells[columns[0]] ? columns.map((i) => cells[i]).join('-') : ''),
  };
}

/** The year, month and day under their names, or else side by side in that order. */
function partsIn(heads: Cells, rows: readonly Row[], isFree: (column: number) => boolean): DateSource[] {
  const years = columnsWhere(rows, (cell, i) => isFree(i) && /^(18|19|20|21)\d\d$/.test(cell));
  const named = PARTS.map((pattern) => heads.findIndex((text) => pattern.test(text)));
  if (!named.includes(-1)) return years.includes(named[0]) ? [dateInParts(named)] : [];
  const upTo = (most: number, i: number): boolean =>
    isFree(i) &&
    rows.every(
      ({ cells }) =>
        !/^\d/.test(cells[i] ?? '') ||
        (/^\d\d?$/.test(cells[i]) && Number(cells[i]) >= 1 && Number(cells[i]) <= most),
    );
  return years
    .filter((i) => upTo(12, i + 1) && upTo(31, i + 2))
    .map((i) => ({ ...dateInParts([i, i + 1, i + 2]), isUnlabelled: true }))
    .filter(({ read }) => parseStamp(read(rows[0].cells)));
}

/** Of the columns that `isFree` allows. With `areNamed`, a key vouches for them, whatever their header. */
export function dateSources(
  heads: Cells,
  rows: readonly Row[],
  isFree: (column: number) => boolean,
  areNamed: boolean,
): DateSource[] {
  const isLabelled = (i: number): boolean => areNamed || TIME_HEADER.test(heads[i] ?? '');
  const where = (read: (cell: string) => unknown): number[] =>
    columnsWhere(rows, (cell, i) => isFree(i) && read(cell));
  const epochs = where(epochText);
  // 2019013106 is both a date with an hour and an epoch time.
  const written = where(parseStamp).filter(
    (i) =>
      !epochs.includes(i) || rows.every(({ cells }) => !epochText(cells[i] ?? '') || parseStamp(cells[i])),
  );
  const source =
    (form: DateSource['form'], convert?: (cell: string) => string | undefined) =>
    (i: number): DateSource => ({
      columns: [i],
      form,
      isUnlabelled:
        !isLabelled(i) &&
        (form === 'serial' || i > 0) &&
        (form !== 'written' || !/\D/.test(rows[0].cells[i])),
      read: (cells) => convert?.(cells[i] ?? '') ?? cells[i] ?? '',
    });
  // Loads and the numbers of nodes look like serial numbers too, so without a header those are the last resort.
  const serials = where(serialText).filter(
    (i, k) => isLabelled(i) || (k === 0 && written.length + epochs.length === 0),
  );
  return [
    ...written.map(source('written')),
    ...epochs.filter((i) => !written.includes(i)).map(source('epoch', epochText)),
    ...serials.map(source('serial', serialText)),
    ...partsIn(heads, rows, isFree),
  ];
}
