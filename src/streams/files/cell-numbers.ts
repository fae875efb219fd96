import type { Entry } from './layouts.js';
import { rowError, type Table } from './table.js';

type Mark = '.' | ',';

const BLANK = /^(|-|--|–|—|#?n\/?a|n\/e|nan|null|none)$/i;
const NUMBER: Record<Mark, RegExp> = {
  '.': /^[+-]?((\d+|\d{1,3}([, '’]\d{3})+)(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  ',': /^[+-]?((\d+|\d{1,3}([. '’]\d{3})+)(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};

function plain(text: string): string {
  return text.replace(/\s/g, ' ').replace('−', '-');
}

export function isBlank(text: string): boolean {
  return BLANK.test(text);
}

export function looksNumeric(text: string): boolean {
  return NUMBER['.'].test(plain(text)) || NUMBER[','].test(plain(text));
}

/** The decimal mark that the column itself shows. 1,234 alone shows none, and is not guessed at. */
function decimalMark(table: Table, entries: readonly Entry[]): Mark {
  for (const { value } of entries) {
    const [point, comma] = [NUMBER['.'].test(plain(value)), NUMBER[','].test(plain(value))];
    if (point !== comma) return point ? '.' : ',';
    if (point && /^[+-]?0[.,]/.test(value)) return value.includes(',') ? ',' : '.';
  }
  const doubtful = entries.find(
    ({ value }) => looksNumeric(value) && (table.delimiter === ';' ? /[.,]/ : /,/).test(value),
  );
  if (!doubtful) return '.';
  const cure = 'set decimal: "." or decimal: "," on the series';
  throw rowError(table, doubtful.line, `"${doubtful.value}" may hold a decimal or a thousands mark; ${cure}`);
}

/** The entries' values, with undefined for a blank cell. */
export function parseNumbers(table: Table, entries: readonly Entry[], given?: Mark): (number | undefined)[] {
  const mark = given ?? decimalMark(table, entries);
  return entries.map(({ value, line }) => {
    if (isBlank(value)) return undefined;
    const digits = plain(value).replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '');
    const number = Number(digits.replace(',', '.'));
    if (NUMBER[mark].test(plain(value)) && Number.isFinite(number)) return number;
    throw rowError(
      table,
      line,
      `"${value}" is not a number with the decimal mark "${mark}"; correct it or leave it blank`,
    );
  });
}
