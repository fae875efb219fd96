// When a text's values lie, told from its stamps alone and without parsing it as a table.
import { DAY } from '../../../support/time.js';
import { isJson } from '../documents/json.js';
import { isXml } from '../documents/xml.js';
import type { DateOrder } from '../tables/entry.js';
import { delimiterOf } from '../tables/table.js';
import { dateOrderOf, isOpen, midnightOf } from '../times/date-order.js';
import type { Stamp } from '../times/stamp.js';
import { dayTable } from './day-table.js';
import { type StampedLines, stampedLines } from './stamped-lines.js';

/** One way to read the stamps. Times are those on the file's own clock, as if that were UTC. */
export interface Dating {
  readonly order?: DateOrder;
  /** One for each stamp, in the order of the text. */
  readonly walls: readonly number[];
  readonly first: number;
  readonly last: number;
}

export interface Outline {
  /** Equal for texts that are laid out alike. */
  readonly kind: string;
  readonly delimiter: string;
  /** Nothing where time runs across the columns. */
  readonly lines?: StampedLines;
  /** Two where the text leaves the order of day and month open. */
  readonly datings: readonly Dating[];
}

/** The characters that the delimiter is judged by. */
const OPENING = 2000;

/** A file's name is no evidence here. */
function ordersOf(dates: readonly Stamp[], timed: boolean, given?: DateOrder): (DateOrder | undefined)[] {
  if (!dates.some(isOpen)) return [given];
  const shown = given ?? dateOrderOf('', dates, timed);
  return shown ? [shown] : ['dmy', 'mdy'];
}

function datingOf(dates: readonly Stamp[], lines: StampedLines | undefined, order?: DateOrder): Dating {
  const midnights = dates.map((date) => midnightOf(date, order));
  const walls = lines ? lines.days.map((day, i) => midnights[day] + lines.clocks[i]) : midnights;
  let [first, last] = [Infinity, -Infinity];
  for (const wall of walls) {
    first = Math.min(first, wall);
    last = Math.max(last, wall);
  }
  // Without a time of day, a date stands for all of its day.
  return { order, walls, first, last: lines?.timed ? last : last + DAY - 1 };
}

/** Nothing unless every line of the text is accounted for, and every stamp is a real time. */
export function outlineOf(text: string, dateOrder?: DateOrder): Outline | undefined {
  if (isJson(text) || isXml(text)) return undefined;
  const delimiter = delimiterOf(text.slice(0, OPENING));
  const day = dayTable(text, delimiter);
  const lines = day ? undefined : stampedLines(text, delimiter);
  const found = day ?? lines;
  if (!found) return undefined;
  const { head, dates } = found;
  const datings = ordersOf(dates, lines?.timed ?? true, dateOrder).map((order) =>
    datingOf(dates, lines, order),
  );
  if (datings.some(({ first }) => Number.isNaN(first))) return undefined;
  return { kind: `${lines?.column} ${head.replace(/\d+/g, '0').toLowerCase()}`, delimiter, lines, datings };
}
