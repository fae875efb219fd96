// The grammar of one cell that holds a date, a time of day, or both.
import { DAY, HOUR, MINUTE, SECOND } from '../../../support/time.js';

export interface CalendarDate {
  readonly year: number;
  /** The month and the day, unless the date is `open`: then as they stand. */
  readonly first: number;
  readonly second: number;
  /** The separator of a date that does not show whether the day or the month comes first. */
  readonly open?: string;
}

export interface TimeOfDay {
  /** Since midnight. NaN if no clock shows it. */
  readonly clock: number;
  /** An offset, or a zone's abbreviation. */
  readonly mark?: string;
  /** The time of day at which a range ends. */
  readonly until?: number;
}

export type Stamp = CalendarDate & Partial<TimeOfDay> & { readonly isRange?: boolean };

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl', 'nb', 'sv', 'da'];
let months: Map<string, number> | undefined;

function monthOf(name: string): number | undefined {
  const key = (text: string): string => text.toLowerCase().replace(/\.$/, '');
  if (!months) {
    months = new Map([
      ['sept', 9],
      ['mrz', 3],
    ]);
    for (const language of LANGUAGES)
      for (const month of ['long', 'short'] as const) {
        const format = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
        for (let i = 0; i < 12; i++) months.set(key(format.format(Date.UTC(2000, i))), i + 1);
      }
  }
  return months.get(key(name));
}

function fullYear(digits: string): number {
  if (digits.length > 2) return Number(digits);
  return Number(digits) + (Number(digits) < 70 ? 2000 : 1900);
}

function named(year: string, month: string, day: string): CalendarDate | undefined {
  const first = monthOf(month);
  return first === undefined ? undefined : { year: fullYear(year), first, second: Number(day) };
}

const yearFirst = ([, year, month, day]: string[]): CalendarDate => ({
  year: Number(year),
  first: Number(month),
  second: Number(day),
});

const DATES: [RegExp, (match: string[]) => CalendarDate | undefined][] = [
  [/^(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)(?!\d)日?/, yearFirst],
  [
    /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)/,
    ([, first, open, second, year]) => ({
      year: fullYear(year),
      first: Number(first),
      second: Number(second),
      open,
    }),
  ],
  [
    /^((?:19|20)\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(?=$|[T _]|(?:[01]\d|2[0-4])(?:[0-5]\d){0,2}Z?(?:$| ))/,
    yearFirst,
  ],
  [
    /^(\d\d?)(?:st|nd|rd|th)?[-/. ]{0,2}(\p{L}{3,10}\.?)[-/, ]{0,2}(\d{4}|\d\d)(?!\d)/u,
    ([, day, month, year]) => named(year, month, day),
  ],
  [
    /^(\p{L}{3,10}\.?)[- ](\d\d?)(?:st|nd|rd|th)?[-, ]{1,2}(\d{4})(?!\d)/u,
    ([, month, day, year]) => named(year, month, day),
  ],
  [/^(\d{4})[-/ ](\p{L}{3,10})[-/ ](\d\d?)(?!\d)/u, ([, year, month, day]) => named(year, month, day)],
];

const WEEKDAY = /^\p{L}{2,10}\.?,? /u;
const CLOCK =
  /^(\d\d?)(?:[:.h](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?|(\d\d)(\d\d)?)?(?!\d) ?(?:([AP])\.?M\.?|Uhr|hrs)?/i;
const MARK =
  /^ ?(?:\(?(Z|(?!UTC[+-]|GMT[+-])[A-Z]{3,4}|(?:UTC|GMT)[+-]\d\d?(?::?\d\d)?|[+-]\d\d(?::?\d\d)?)\)?(?:\[[\w/+-]+\]| [A-Z]{3,4})?)/i;
const RANGE = /^(?: ?[-–—/] ?| to )/;
/** No stamp is longer, so no pattern is tried on more. */
const LONGEST = 100;

function dateAt(text: string): [CalendarDate, string] | undefined {
  for (const [pattern, read] of DATES) {
    const match = pattern.exec(text);
    const date = match && read(match);
    if (date) return [date, text.slice(match[0].length)];
  }
  return undefined;
}

function clockAt(text: string): [number, string] | undefined {
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  const [hours, minutes, seconds] = [match[1], match[2] ?? match[4], match[3] ?? match[5]].map((digits) =>
    Number((digits ?? '0').replace(',', '.')),
  );
  const hour = match[6] ? (hours % 12) + (match[6].toUpperCase() === 'P' ? 12 : 0) : hours;
  const clock = hour * HOUR + minutes * MINUTE + Math.round(seconds) * SECOND;
  const real = minutes < 60 && seconds <= 60 && clock <= DAY && !(match[6] && hours > 12);
  return [real ? clock : Number.NaN, text.slice(match[0].trimEnd().length)];
}

/** A time of day with what may follow it: a zone, and the end of a range. */
function timeIn(given: string): TimeOfDay | undefined {
  // Publishers differ in which pass of the repeated hour they mark, so the order of the rows is left to tell.
  const text = given
    .replace(/ ?(\(?(DST|STD)\)?|\*)$|(?<=^\d\d?)[AB](?=:\d\d)/g, '')
    .replace(/^(\d\d?) ?[-–] ?(\d\d?)$/, '$1:00 - $2:00');
  const [clock, after] = clockAt(text) ?? [];
  if (clock === undefined || after === undefined) return undefined;
  // Between spaces, a dash is no sign of an offset.
  const marked = /^ - /.test(after) ? null : MARK.exec(after);
  const rest = after.slice(marked?.[0].length ?? 0);
  if (rest === '') return { clock, mark: marked?.[1] };
  const range = RANGE.exec(rest) ?? RANGE.exec(after);
  if (!range) return undefined;
  const tail = range.input.slice(range[0].length);
  const end = timeIn((dateAt(tail)?.[1] ?? tail).replace(/^[T ,]+/, ''));
  return (
    end && {
      clock,
      until: end.clock,
      mark:
        range.input === rest && marked
          ? marked[1]
          : end.until === undefined && !dateAt(tail)
            ? end.mark
            : undefined,
    }
  );
}

function tidy(text: string): string {
  return /[^\S ]| {2}/.test(text) ? text.replace(/\s+/g, ' ') : text;
}

/** Keeps the latest answers. A cell is asked about several times, and times of day return in every day and file. */
function remembering<Result>(read: (text: string) => Result): (text: string) => Result {
  const known = new Map<string, Result>();
  return (text) => {
    const before = known.get(text);
    if (before !== undefined || known.has(text)) return before as Result;
    if (known.size > 5000) known.clear();
    const result = read(text);
    known.set(text, result);
    return result;
  };
}

/** What the text after a date adds to it. */
const afterDate = remembering((rest): Omit<Stamp, keyof CalendarDate> | undefined => {
  if (rest === '') return {};
  const days = RANGE.exec(rest);
  if (days && dateAt(rest.slice(days[0].length))?.[1] === '') return { isRange: true };
  const zoneAlone = /^ ?(Z|[A-Z]{3,4})$/.exec(rest);
  if (zoneAlone) return { mark: zoneAlone[1] };
  const time = timeIn(rest.replace(/^(?:,? (?:at |kl\.? |- )?|[T_:-])/i, ''));
  return time && { clock: time.clock, mark: time.mark, until: time.until, isRange: time.until !== undefined };
});

const stampIn = remembering((cell): Stamp | undefined => {
  const text = tidy(cell);
  const dated = dateAt(text) ?? (WEEKDAY.test(text) ? dateAt(text.replace(WEEKDAY, '')) : undefined);
  const time = dated && afterDate(dated[1]);
  if (!time) return undefined;
  // Spreading the two would take longer than all the parsing.
  const { year, first, second, open } = dated[0];
  const { clock, mark, until, isRange } = time;
  return { year, first, second, open, clock, mark, until, isRange };
});

export function parseStamp(cell: string): Stamp | undefined {
  return cell.length > LONGEST || cell.length < 6 || !/\d\d/.test(cell) ? undefined : stampIn(cell);
}

const timeOfDayIn = remembering((cell) => timeIn(tidy(cell)));

/** A cell that is a time of day or a range of them. A bare number is none. */
export function parseTimeOfDay(cell: string): TimeOfDay | undefined {
  if (
    cell.length > LONGEST ||
    !/^\d\d?([AB]?[:h]\d\d|\.\d\d(\.\d\d)?(?!\d)| ?[AP]\.?M|\s?[-–]\s?\d\d?$)/i.test(cell)
  )
    return undefined;
  return timeOfDayIn(cell);
}

/** A date in a title or a file's name. */
export interface DateInText {
  /** As `parseStamp` reads it. */
  readonly date: string;
  /** The text between it and the dates on either side. */
  readonly before: string;
  readonly after: string;
}

export function datesWithin(text: string): DateInText[] {
  const words = tidy(text.slice(0, 10 * LONGEST));
  const found: { date: string; from: number; to: number }[] = [];
  for (const { index } of words.matchAll(/(?<![\p{L}\d])[\p{L}\d]|(?<=\p{L})\d{8}/gu)) {
    if (index < (found.at(-1)?.to ?? 0)) continue;
    const from = words.slice(index, index + LONGEST).replace(/^(\d{8})(?!\d)/, '$1 ');
    const rest = dateAt(from)?.[1];
    if (rest === undefined) continue;
    const date = from.slice(0, from.length - rest.length);
    found.push({ date, from: index, to: index + date.length });
  }
  return found.map(({ date, from, to }, i) => ({
    date,
    before: words.slice(found[i - 1]?.to ?? 0, from),
    after: words.slice(to, found[i + 1]?.from),
  }));
}
