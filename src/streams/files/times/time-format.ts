// Times in a form that the series' `timeFormat` describes.
import { DateTime } from 'luxon';

/** Luxon's token for each of strftime's. */
const STRFTIME: Readonly<Record<string, string>> = {
  Y: 'yyyy',
  y: 'yy',
  m: 'M',
  d: 'd',
  j: 'o',
  b: 'MMM',
  B: 'MMMM',
  a: 'EEE',
  A: 'EEEE',
  H: 'H',
  I: 'h',
  M: 'm',
  S: 's',
  f: 'u',
  p: 'a',
  z: 'ZZZ',
};

function quoted(literal: string): string {
  return literal.replace(/[a-z]+/gi, "'$&'");
}

function inLuxonTokens(format: string): string {
  if (format.includes('%'))
    return format.replace(/%-?(.)|[^%]+/g, (text, letter?: string) => STRFTIME[letter ?? ''] ?? quoted(text));
  // Spreadsheets and Moment write the year and the day in capitals.
  return format.replace(/'[^']*'|Y+|D+/g, (text) => (text[0] === "'" ? text : text.toLowerCase()));
}

/** Rewrites a cell in that format as ISO text: a date, a time of day or both. It gives nothing for any other cell. */
export function formatReader(format: string): (cell: string) => string | undefined {
  const tokens = inLuxonTokens(format);
  const has = (pattern: RegExp): boolean => pattern.test(tokens.replace(/'[^']*'/g, ''));
  const time = has(/[Hh]/) ? `HH:mm:ss${has(/[Zz]/) ? 'ZZ' : ''}` : '';
  const iso = [has(/[yk]/) ? 'yyyy-MM-dd' : '', time].filter(Boolean).join(' ');
  const options = { zone: 'UTC', setZone: true, locale: 'en-US' };
  try {
    const parser = DateTime.buildFormatParser(tokens, options);
    return (cell) => {
      try {
        const parsed = DateTime.fromFormatParser(cell, parser, options);
        return parsed.isValid && iso !== '' ? parsed.toFormat(iso) : undefined;
      } catch {
        // Luxon throws at tokens that contradict each other.
        return undefined;
      }
    };
  } catch {
    return () => undefined;
  }
}

const DATE_ORDERS = [
  ['yyyy', 'MM', 'dd'],
  ['dd', 'MM', 'yyyy'],
  ['MM', 'dd', 'yyyy'],
  ['yyyy', 'ooo'],
  ['yy', 'MM', 'dd'],
  ['dd', 'MM', 'yy'],
  ['MM', 'dd', 'yy'],
  ['yyyy', 'MM'],
];
const CLOCKS = [['HH', 'mm', 'ss'], ['HH', 'mm'], ['HH'], []];

/** The format in which the cell's digits are these fields in this order, if their numbers of digits allow it. */
function formatWith(cell: string, fields: readonly string[]): string | undefined {
  const left = [...fields];
  let fits = true;
  const format = cell.replace(/\d+|\D+/g, (run) => {
    if (/\D/.test(run)) return quoted(run);
    // A field that stands alone may lack its leading zero.
    if (run.length <= 2 && /^(MM|dd|HH|mm|ss)$/.test(left[0] ?? '')) return (left.shift() as string)[0];
    let tokens = '';
    while (tokens.length < run.length && left.length > 0) tokens += left.shift();
    fits &&= tokens.length === run.length;
    return tokens;
  });
  return fits && left.length === 0 ? format : undefined;
}

/** The formats that read all these cells as dates, the one that puts them closest together first. */
export function formatsFitting(cells: readonly string[]): string[] {
  const orders = DATE_ORDERS.flatMap((date) =>
    CLOCKS.flatMap((clock) => [
      [...date, ...clock],
      [...clock, ...date],
    ]),
  );
  const formats = new Set(orders.flatMap((fields) => formatWith(cells[0], fields) ?? []));
  const extentIn = (format: string): number => {
    const times = cells.map(formatReader(format)).map((iso) => Date.parse(`${iso?.replace(' ', 'T')}`));
    const isRecent = times.every((time) => time > Date.UTC(1950, 0) && time < Date.UTC(2100, 0));
    return isRecent ? Math.max(...times) - Math.min(...times) : Number.NaN;
  };
  return [...formats]
    .map((format) => ({ format, extent: extentIn(format) }))
    .filter(({ extent }) => extent >= 0)
    .sort((a, b) => a.extent - b.extent)
    .map(({ format }) => format);
}
