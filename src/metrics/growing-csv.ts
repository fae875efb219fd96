import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { stringify } from 'csv-stringify/sync';
import { codeOf } from '../support/errors.js';
import { isoTime } from '../support/time.js';

/** Where a file ends, and its last row, by which the file is known again. */
export interface Mark {
  readonly bytes: number;
  readonly tail: string;
  /** The time of the latest rows that were written, to this file or to one that was moved away. */
  readonly time?: number;
}

const EMPTY: Mark = { bytes: 0, tail: '' };

/** More than any header takes. */
const HEADER_BYTES = 1024;

async function writeWhole(file: FileHandle, data: Buffer, position: number): Promise<void> {
  try {
    for (let done = 0; done < data.length; )
      done += (await file.write(data, done, data.length - done, position + done)).bytesWritten;
  } catch (error) {
    // A disk that fills leaves half a row. A device cannot be cut, and then the first error is the one to report.
    await file.truncate(position).catch(() => undefined);
    throw error;
  }
}

/** A large system has millions of cells, but few times and names, so only those go through the library. */
function linesOf<Row extends { readonly time: number }>(
  rows: readonly Row[],
  columns: readonly (keyof Row)[],
): string {
  const [times, names] = [new Map<number, string>(), new Map<string, string>()];
  const cell = (value: unknown): string => {
    if (typeof value !== 'string') return String(value ?? '');
    if (!names.has(value)) names.set(value, stringify([[value]]).slice(0, -1));
    return names.get(value) as string;
  };
  const lines = rows.map((row) => {
    if (!times.has(row.time)) times.set(row.time, isoTime(row.time));
    return `${columns.map((column, n) => (n === 0 ? times.get(row.time) : cell(row[column]))).join(',')}\n`;
  });
  return lines.join('');
}

/** A CSV file that grows as results come, so that a run which is cut off keeps what it had. Its first column is the time. */
export class GrowingCsv<Row extends { readonly time: number }> {
  mark = EMPTY;

  constructor(
    readonly path: string,
    private readonly columns: readonly (keyof Row & string)[],
  ) {}

  /** Whether the file holds what the mark says. */
  async isIntact(): Promise<boolean> {
    const file = await this.openExisting();
    try {
      return file !== undefined && (await this.isAtMark(file));
    } finally {
      await file?.close();
    }
  }

  /**
   * Adds the rows that are later than the mark, all or none. They go to their own place in the file, so to write them
   * again after a crash changes nothing. A file that was moved away is begun anew.
   */
  async write(given: readonly Row[]): Promise<void> {
    const { time = -Infinity } = this.mark;
    const rows = given.filter((row) => row.time > time);
    // One handle serves to look and to write, since the name may come to stand for another file in between.
    const file = await open(this.path, constants.O_RDWR | constants.O_CREAT);
    try {
      const known = await this.isAtMark(file);
      if (!known && (await file.stat()).isFile()) await file.truncate(0);
      const { bytes, tail } = known ? this.mark : EMPTY;
      const columns = known ? await this.columnsOf(file) : this.columns;
      const text = (known ? '' : stringify([columns])) + linesOf(rows, columns);
      await writeWhole(file, Buffer.from(text), bytes);
      this.mark = {
        bytes: bytes + Buffer.byteLength(text),
        tail: text === '' ? tail : text.slice(text.lastIndexOf('\n', text.length - 2) + 1),
        time: rows.at(-1)?.time ?? this.mark.time,
      };
    } finally {
      await file.close();
    }
  }

  /** Cuts off the rows from this time on. It goes by the file's contents, so it may be done twice. */
  async forget(from: number): Promise<void> {
    const file = await this.openExisting();
    let mark = EMPTY;
    try {
      if (file && (await file.stat()).isFile()) {
        for await (const line of file.readLines({ autoClose: false })) {
          const isHeader = mark.bytes === 0 && line.startsWith(`${this.columns[0]},`);
          if (!isHeader && !(Date.parse(line.split(',', 1)[0]) < from)) break;
          mark = { bytes: mark.bytes + Buffer.byteLength(line) + 1, tail: `${line}\n` };
        }
        await file.truncate(mark.bytes);
      }
    } finally {
      await file?.close();
    }
    this.mark = mark;
  }

  /** A file that an earlier release began keeps the columns that it has. New ones come last. */
  private async columnsOf(file: FileHandle): Promise<readonly (keyof Row & string)[]> {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEADER_BYTES), 0, HEADER_BYTES, 0);
    const [header] = buffer.toString('utf8', 0, bytesRead).split('\n');
    return this.columns.slice(0, header.split(',').length);
  }

  /** Any error but a missing file is thrown, since the file may be whole and must not be begun anew. */
  private openExisting(): Promise<FileHandle | undefined> {
    return open(this.path, 'r+').catch((error: unknown) => {
      if (codeOf(error) !== 'ENOENT') throw error;
      return undefined;
    });
  }

  private async isAtMark(file: FileHandle): Promise<boolean> {
    const { bytes, tail } = this.mark;
    if (bytes === 0) return false;
    const [expected, found] = [Buffer.from(tail), Buffer.alloc(Buffer.byteLength(tail))];
    await file.read(found, 0, found.length, bytes - found.length);
    return found.equals(expected);
  }
}
