// A chart as plain data. The page's script reads these types too, so this file imports nothing.

export interface Series {
  readonly label: string;
  /** One for each step of the chart. Null is a gap. */
  readonly values: readonly (number | null)[];
  /** Any CSS colour. By default the next of a palette. */
  readonly color?: string;
  /**
   * `line` by default. A `stack` lies on those before it, above zero or below. A `lane` has values from 0 to 1 and
   * a row of its own; a chart has either lanes alone, or none.
   */
  readonly shape?: 'line' | 'steps' | 'stack' | 'lane';
  readonly dashed?: boolean;
  /** Until the reader picks it in the legend. */
  readonly hidden?: boolean;
  /** A word that the legend adds to the values at these positions. */
  readonly remark?: { readonly text: string; readonly at: readonly number[] };
}

export interface Chart {
  readonly title: string;
  readonly unit: string;
  /** A sentence under the title. */
  readonly note?: string;
  /** Value i is the mean over [from + i × step, from + (i + 1) × step), in milliseconds since the epoch. */
  readonly from: number;
  readonly step: number;
  /** `from` and `step` count minutes of the hour or hours of the day instead. */
  readonly axis?: 'minute' | 'hour';
  /** Value i holds at the instant from + i × step instead. */
  readonly instants?: boolean;
  /** The instants themselves, where they are not evenly spaced. */
  readonly times?: readonly number[];
  readonly series: readonly Series[];
  /** Level lines, which the axis always includes. */
  readonly limits?: readonly { readonly label: string; readonly value: number }[];
  /** Times that are pointed out at the top of the chart. */
  readonly marks?: readonly { readonly label: string; readonly time: number }[];
  /** The axis goes no further from zero. Values beyond it can still be read. */
  readonly reach?: number;
  /** Decimals that are kept and shown: 2 by default. */
  readonly digits?: number;
  /** In pixels. */
  readonly height?: number;
  /** Charts with the same link zoom and hover together. By default all do. */
  readonly link?: string;
}

/** As the page holds it. Each value is a whole number of last decimals, less the value before it. */
export interface PackedChart extends Chart {
  readonly digits: number;
  readonly series: readonly (Series & { readonly color: string })[];
}
