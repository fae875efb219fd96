// A text in which every line below the header has a date in the same column.
import { LIMITS } from '../../../support/limits.js';
import { parseStamp, type Stamp } from '../times/stamp.js';

/** Lines that follow each other under one stamp count as one. The lists have an item for each such stamp. */
export interface StampedLines {
  /** All before the first stamp. */
  readonly head: string;
  readonly column: number;
  /** Each once. */
  readonly dates: readonly Stamp[];
  /** Some stamp has a time of day other than midnight. */
  readonly timed: boolean;
  /** Positions in `dates`. */
  readonly days: readonly number[];
  readonly clocks: readonly number[];
  /** Where each begins in the text, and last where the text ends. */
  readonly offsets: readonly number[];
  /** The same, as numbers of lines. */
  readonly numbers: readonly number[];
}

/** The most lines of titles and headers. */
const PREAMBLE = 50;
const DATE = String.raw`\d{1,4}[-/.](?:\d\d?|[A-Za-z]{3})[-/.]\d{1,4}(?!\d)`;

function lineAfter(text: string, at: number): number {
  return text.indexOf('\n', at) + 1 || text.length;
}

/** The first line with a date, the column of that, and the line above. */
function opening(
  text: string,
  delimiter: string,
): { at: number; line: number; column: number; header: string } | undefined {
  let header = '';
  for (let at = 0, line = 1; at < text.length && line <= PREAMBLE; line++) {
    const own = text.slice(at, lineAfter(text, at));
    const column = own.split(delimiter, 100).findIndex((cell) => parseStamp(cell.replaceAll('"', '').trim()));
    if (column >= 0) return { at, line, column, header };
    header = own;
    at += own.length;
  }
  return undefined;
}

/** Matches a line up to the end of its stamp. It captures the date, and the time from the same cell or the next. */
function stampPattern(delimiter: string, column: number): RegExp {
  const [mark, plain] = [`[${delimiter}]`, `[^${delimiter}"\\n]*`];
  const time = `"?${mark}"?\\d\\d?:\\d\\d${plain}|${plain}`;
  return new RegExp(`(?:(?:"[^"\\n]*"|${plain})${mark}){${column}} ?"?(${DATE})(${time})"?${mark}`, 'y');
}

/** Nothing if a line is anything but stamped, blank or the header again. */
export function stampedLines(text: string, delimiter: string): StampedLines | undefined {
  const first = opening(text, delimiter);
  if (!first?.header) return undefined;
  const { column, header } = first;
  const pattern = stampPattern(delimiter, column);
  const dates: Stamp[] = [];
  const [days, clocks, offsets, numbers]: number[][] = [[], [], [], []];
  const [dayOf, clockOf] = [new Map<string, number>(), new Map<string, number>()];
  let { at, line } = first;
  // No line begins with the first value of `lead`.
  let lead = '\0';
  for (; at < text.length; at = lineAfter(text, at), line++) {
    if (text.slice(at, at + lead.length) === lead) continue;
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (!match) {
      if (text[at] === '\n' || text.startsWith(header, at)) continue;
      return undefined;
    }
    lead = match[0];
    let day = dayOf.get(match[1]);
    if (day === undefined) {
      const date = parseStamp(match[1]);
      if (!date) return undefined;
      day = dates.push(date) - 1;
      dayOf.set(match[1], day);
    }
    let clock = clockOf.get(match[2]);
    if (clock === undefined) {
      const stamp = parseStamp(`${match[1]}${match[2].replaceAll('"', '').replace(delimiter, ' ')}`.trim());
      if (!stamp) return undefined;
      clock = stamp.clock ?? 0;
      clockOf.set(match[2], clock);
    }
    if (day === days[days.length - 1] && clock === clocks[clocks.length - 1]) continue;
    days.push(day);
    clocks.push(clock);
    offsets.push(at);
    numbers.push(line);
  }
  if (line > LIMITS.tableRows || days.length === 0) return undefined;
  offsets.push(text.length);
  numbers.push(line);
  const timed = clocks.some((clock) => clock !== 0);
  // A copy, since a slice would keep the whole text in memory.
  const head = Buffer.from(text.slice(0, first.at)).toString();
  return { head, column, dates, timed, days, clocks, offsets, numbers };
}
