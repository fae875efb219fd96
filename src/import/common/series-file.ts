import { stringify } from 'csv-stringify/sync';
import { isoTime } from '../../support/time.js';
import { tidy } from './units.js';

/** Where a scenario or a system finds a series. */
export interface Column {
  readonly file: string;
  readonly column: string;
}

/** Series on one grid, which are gathered for one CSV file. */
export class SeriesFile {
  private readonly columns = new Map<string, readonly number[]>();

  constructor(
    readonly name: string,
    readonly times: readonly number[],
  ) {}

  /** `column` begins with a word of ours, so that no spreadsheet takes a user's name for a formula. */
  add(column: string, values: readonly number[]): Column {
    this.columns.set(column, values);
    return { file: this.name, column };
  }

  /** A number if it never changes. */
  varying(column: string, values: readonly number[]): number | Column {
    return values.every((value) => tidy(value) === tidy(values[0]))
      ? tidy(values[0])
      : this.add(column, values);
  }

  get entry(): [string, string] {
    const columns = [...this.columns.values()];
    const rows = this.times.map((time, i) => [isoTime(time), ...columns.map((values) => tidy(values[i]))]);
    return [this.name, stringify([['time', ...this.columns.keys()], ...rows])];
  }
}
