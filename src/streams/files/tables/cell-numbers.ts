import { type Unit, unitNamed } from '../../../support/units.js';
import type { Entry, Extract } from './entry.js';
import { eachOf, refusal } from './refusal.js';
import { Ambiguous, type Table } from './table.js';

export type DecimalMark = '.' | ',';

const BLANK = /^(|-+|–|—|\.{1,3}|:|\?|#?n[/.]?[ae]\.?|nan|null|none|missing)$/i;
const NUMBER: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?((\d+|[1-9]\d{0,2}([, '’]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  ',': /^[+-]?((\d+|[1-9]\d{0,2}([. '’]\d{3})+)(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};
const LONGEST = 400;
/** Most cells are told by one of these two, which is much quicker than by the whole grammar. */
const SIMPLE = /^-?\d{1,15}(\.\d{1,20})?$/;
const NO_NUMBER = /[:/a-df-z]/i;

/** With one kind of space and one way to be negative, and without the sign of a currency. */
function plain(text: string): string {
  return /^[\d.,]*$/.test(text)
    ? text
    : text
        .replace(/\s/g, ' ')
        .replace(/^[−–]/, '-')
        .replace(/^\(([^-+].*)\)$/, '-$1')
        .replace(/^([^-+].*)-$/, '-$1')
        .replace(/^(-?)\p{Sc} ?| ?\p{Sc}$/u, '$1');
}

function fits(text: string, mark: DecimalMark): boolean {
  return text.length <= LONGEST && NUMBER[mark].test(plain(text));
}

export function isBlank(text: string): boolean {
  return BLANK.test(text);
}

function isNumber(text: string): boolean {
  return SIMPLE.test(text) || (!NO_NUMBER.test(text) && (fits(text, '.') || fits(text, ',')));
}

/** The number and the unit of a cell such as `100 MW`. */
export function unitInCell(text: string): [string, Unit] | undefined {
  const [, number, rest] =
    (text.length < 60 && /^([-+−]?[\d.][\d.,'’\s]*?)\s?([\p{L}\p{Sc}].*)$/u.exec(text)) || [];
  const unit = rest && unitNamed(rest);
  return unit && isNumber(number) ? [number, unit] : undefined;
}

export function looksNumeric(text: string): boolean {
  return isNumber(text) || unitInCell(text) !== undefined;
}

/** The mark of the first number that can be read in one way alone. */
export function shownBy(cells: readonly string[]): DecimalMark | undefined {
  const telling = cells.find((cell) => /[.,]/.test(cell) && fits(cell, '.') !== fits(cell, ','));
  if (telling === undefined) return undefined;
  return fits(telling, '.') ? '.' : ',';
}

/** The decimal mark that the table itself shows, if any does matter. 1,234 alone shows none, and is not guessed at. */
function decimalMark(
  table: Table,
  { neighbours }: Extract,
  entries: readonly Entry[],
): DecimalMark | undefined {
  const values = entries.map(({ value }) => value);
  const own = shownBy(values);
  const marked = entries.find(({ value }) => /[.,]/.test(value) && looksNumeric(value));
  if (own || !marked) return own;
  const beside = shownBy(neighbours);
  if (beside) return beside;
  // A point is a decimal one, except where commas are not taken as delimiters and the file looks European.
  const european =
    table.delimiter === ';' ||
    table.delimiter === '' ||
    (table.delimiter !== ',' &&
      (/^\d\d?\.\d/.test(entries[0].stamp) || values.some((value) => /^\d{3}$/.test(value))));
  const doubtful = entries.find(({ value }) => looksNumeric(value) && (european ? /[.,]/ : /,/).test(value));
  if (!doubtful) return undefined;
  throw refusal(
    `${table.file}:${doubtful.line}: "${doubtful.value}" may hold a decimal or a thousands mark`,
    { cures: eachOf('decimal', ['.', ',']) },
    Ambiguous,
  );
}

/** More different words than this among the values are no codes for a missing one. */
const MOST_BLANKS = 10;

export interface NumberKeys {
  readonly decimal?: DecimalMark;
  /** What else stands for no value. */
  readonly blanks?: readonly string[];
}

/** The entries' values, with nothing for a blank cell, and the decimal mark if one was shown. */
export function parseNumbers(
  table: Table,
  extract: Extract,
  { decimal, blanks = [] }: NumberKeys,
): [(number | undefined)[], DecimalMark?] {
  const typed = (value: string): boolean =>
    table.delimiter === '' && /^-?\d+(\.(?!\d{3}$)\d+)?(e[+-]\d+)?$/.test(value);
  const blank = (value: string): boolean => isBlank(value) || blanks.includes(value);
  const shown =
    decimal ??
    decimalMark(
      table,
      extract,
      extract.entries.filter(({ value }) => !typed(value) && !blank(value)),
    );
  const mark = shown ?? '.';
  const codes = blanks.map(Number);
  const values = extract.entries.map(({ value, line }) => {
    if (blank(value)) return undefined;
    if (mark === '.' && SIMPLE.test(value)) return codes.includes(Number(value)) ? undefined : Number(value);
    const number = typed(value)
      ? Number(value)
      : Number(
          plain(value)
            .replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '')
            .replace(',', '.'),
        );
    if ((typed(value) || fits(value, mark)) && Number.isFinite(number))
      return codes.includes(number) ? undefined : number;
    const words = new Set(
      extract.entries
        .map((entry) => entry.value)
        .filter((cell) => !blank(cell) && !typed(cell) && !fits(cell, mark)),
    ).add(value);
    const other = mark === '.' ? ',' : '.';
    const allFit = extract.entries.every((entry) => blank(entry.value) || fits(entry.value, other));
    const areCodes = words.size <= MOST_BLANKS && [...words].every(({ length }) => length <= 100);
    throw refusal(
      `${table.file}:${line}: "${value.slice(0, 100)}" is not a number with the decimal mark "${mark}"`,
      allFit
        ? { cures: [{ decimal: other }] }
        : {
            cures: areCodes ? [{ blanks: [...blanks, ...words] }] : [],
            condition: 'that means no value',
            otherwise: 'correct it',
          },
    );
  });
  return [values, shown];
}
