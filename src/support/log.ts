/** The part of a pino logger that the twin uses: a fixed message, with the particulars as fields. */
export interface Log {
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
  /** Why its latest line could not be written, if it could not. */
  readonly trouble?: string;
}

export const SILENT: Log = { info: () => undefined, warn: () => undefined };
