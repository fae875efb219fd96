export interface Bench {
  /** The seconds that L stands for. */
  readonly unit: number;
  /** Whether there is a node that loads `highs-addon`. */
  readonly addon: boolean;
}

/** An error stands for the cells that it kept from being measured. */
export type Row = readonly (string | number | Error)[];

/** A table: its head, then its rows. */
export type Part = (bench: Bench) => AsyncGenerator<Row>;

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

/** The labels and what was measured, or else the labels and why not, so that the table goes on. */
export async function row(labels: Row, measured: () => Promise<Row>): Promise<Row> {
  try {
    return [...labels, ...(await measured())];
  } catch (thrown) {
    return [...labels, asError(thrown)];
  }
}
