import type { Unit } from '../../../support/units.js';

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
  readonly value: string;
  /** From a column of units. */
  readonly unit?: Unit;
  /** Borrowed from the next day, whose own file is the better source. */
  readonly spare?: boolean;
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
  /** If the rows on these lines are of different series: the `where` that keeps the first. */
  whereFor?(line: number, other: number): string | undefined;
  /** Where time runs down the rows, the column of its date. */
  readonly dateColumn?: number;
  readonly stamps?: 'end';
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
  readonly column: string;
  /** Only the rows with these values under these headers. */
  readonly where?: Readonly<Record<string, string>>;
  readonly periodMinutes?: number;
  readonly stamps?: 'start' | 'end';
}

export type DateOrder = 'dmy' | 'mdy';
