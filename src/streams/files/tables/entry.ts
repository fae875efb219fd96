import type { SeriesKind, Unit } from '../../../support/units.js';
import type { Advice } from './refusal.js';

/** A numbered hour or period of a day. */
export interface Slot {
  readonly start: number;
  readonly length: number;
  /** `start` is the time that has passed since midnight, which after a clock change is not what the clock shows. */
  readonly elapsed: boolean;
}

/** One value and its time, still as text. */
export interface Entry {
  readonly line: number;
  /** The date alone, if there is a slot. */
  readonly stamp: string;
  readonly slot?: Slot;
  /** Where time runs across, what the table calls that slot. */
  readonly head?: string;
  /** The stamp of the interval's end, where a column of its own gives that. */
  readonly until?: string;
  readonly value: string;
  /** Of several values for one time, the one with the highest counts. */
  readonly revision?: number;
  /** From a column of units. */
  readonly unit?: Unit;
  /** Borrowed from the next day, whose own file is the better source. */
  readonly spare?: boolean;
}

/** Something in a file that bears on a series, and that the reader did not use or had to guess at. */
export interface Notice {
  /** Warnings of one kind are folded into one. */
  readonly kind: 'zone' | 'unit' | 'date' | 'stamps' | 'auction' | 'splice' | 'revision' | 'page' | 'key';
  readonly text: string;
  /** A key or plainer evidence has settled it, so it is no warning, and only `check` lists it. */
  readonly isSettled?: boolean;
}

/** A text beside the values, with the header or the path under which it stands. */
export interface Field {
  readonly name: string;
  readonly text: string;
}

/** One series as a table holds it, with what the table says of how to read it. */
export interface Extract {
  /** In words, for `check`. */
  readonly layout: string;
  /** There is at least one. */
  readonly entries: readonly Entry[];
  /** Equal for files from one source. */
  readonly signature: string;
  readonly timeHeader: string;
  /** The cells that head the values, the nearest first. */
  readonly labels: readonly string[];
  /** Those between the header and the values. */
  readonly unitCells?: readonly string[];
  /** The titles and comments above the table. */
  readonly notes: readonly string[];
  /** The remarks among its rows and below them. */
  readonly footnotes: readonly string[];
  /** The texts in the series' other cells, and what a JSON or XML document says beside its records. */
  readonly fields: readonly Field[];
  readonly notices: readonly Notice[];
  /** What would settle it that the rows on these lines give one time two values. */
  clashAdvice(line: number, other: number): Advice;
  /** The cells that give an entry its time, as they stand in the file. */
  timeCells(entry: Entry): string;
  /** The number of the auction that was read, where the table numbers them. */
  readonly sequence?: number;
  /** The entries of the other auctions. Where only they have a time, the series has a gap. */
  readonly otherAuctions?: readonly Entry[];
  /** The zone in the time's header, where the series' own `timezone` is taken to describe another column. */
  readonly zone?: string;
  /** Where time runs down the rows, the column of its date. */
  readonly dateColumn?: number;
  readonly stamps?: StampEdge;
  /** The file gives both ends of each interval, and the stamp is the first. */
  readonly spans?: boolean;
  /** Known from the publisher's header. */
  readonly dateOrder?: DateOrder;
  /** Values of other series, which may show the decimal mark. */
  readonly neighbours: readonly string[];
  /** The first lines of other tables with dates, which were passed over. */
  readonly passedOver?: readonly number[];
}

/** What the series' keys say of where it lies in a table. */
export interface Selection {
  readonly kind: SeriesKind;
  readonly column: string;
  /** Only the rows with these values under these headers. */
  readonly where?: Readonly<Record<string, string | readonly string[]>>;
  readonly records?: string;
  readonly dateColumn?: string | readonly string[];
  readonly timeColumn?: string | readonly string[];
  readonly periodColumn?: string | readonly string[];
  readonly periodsFrom?: string;
  readonly timeFormat?: string;
  readonly date?: string;
  readonly periodMinutes?: number;
  readonly stamps?: StampEdge;
  readonly unit?: string;
  readonly revisions?: string;
  /** Set on a forecast, whose latest revision was not known when the first came out. */
  readonly vintages?: string;
  /** The start of the run, near which `check` shows a cell. */
  readonly near?: number;
  readonly timezone: string;
}

export type StampEdge = 'start' | 'middle' | 'end';

export type DateOrder = 'dmy' | 'mdy';

/** Whether keys say where the time is, which only a reading of the whole table follows. */
export function namesTime(keys: Selection): boolean {
  const { dateColumn, timeColumn, periodColumn, periodsFrom, timeFormat, date } = keys;
  return (dateColumn ?? timeColumn ?? periodColumn ?? periodsFrom ?? timeFormat ?? date) !== undefined;
}
