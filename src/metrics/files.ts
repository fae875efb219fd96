import { type FileHandle, mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import type { Plan } from '../plan/plan.js';
import { planText } from '../plan/plan-file.js';
import type { Results } from '../results/results.js';
import { InputError, messageOf } from '../support/errors.js';
import { isoTime } from '../support/time.js';
import type { ResumableSink } from './sink.js';

const COLUMNS = [
  'time',
  'area',
  'schedule',
  'mw',
  'structuralMw',
  'forecastErrorMw',
  'loadMw',
  'forecastMw',
  'supplyMw',
  'filled',
  'spike',
  'counted',
] as const;
type Column = (typeof COLUMNS)[number];

/** A name like a formula must stay text in a spreadsheet. */
export function asText(name: string): string {
  return name.replace(/^(?=\s*[=+\-@＝＋－＠])/, "'");
}

/** A schedule's own file. What a file system would not take as part of one name is percent-encoded. */
export function fileFor(kind: 'dispatch' | 'plan', schedule: string): string {
  return `${kind}-${schedule.replace(/[/\\:*?"<>|%]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)}.json`;
}

/** Where `imbalance.csv` ends, and its last row, by which the file is known again. */
interface Mark {
  readonly bytes: number;
  readonly tail: string;
}

const EMPTY: Mark = { bytes: 0, tail: '' };

/** A run's folder. `imbalance.csv` grows as results come, so a run that is cut off keeps what it had. */
export class OutputFolder implements ResumableSink {
  mark = EMPTY;
  readonly target: string;

  private constructor(readonly path: string) {
    this.target = resolve(path);
  }

  /** Fails at once, before any solving, if the folder cannot be written to. */
  static async open(path: string): Promise<OutputFolder> {
    try {
      await mkdir(path, { recursive: true });
      const probe = join(path, `.probe-${process.pid}`);
      await writeFile(probe, '');
      await rm(probe);
    } catch (cause) {
      throw new InputError(`--out ${path}: cannot write there (${messageOf(cause)}); choose another folder`, {
        cause,
      });
    }
    return new OutputFolder(path);
  }

  async resume(saved: unknown): Promise<boolean> {
    const mark = saved as Mark;
    const file = await this.openAt(mark);
    if (!file) return false;
    await file.truncate(mark.bytes).finally(() => file.close());
    this.mark = mark;
    return true;
  }

  /** Rows go to their own place in the file, so to write them again changes nothing. A file that was moved away is begun anew. */
  async write(results: readonly Results[]): Promise<void> {
    const records = results
      .flatMap(({ imbalances }) => imbalances)
      .map((row) => {
        const texts: Partial<Record<Column, string>> = {
          time: isoTime(row.time),
          area: asText(row.area),
          schedule: asText(row.schedule),
        };
        return COLUMNS.map((column) => texts[column] ?? row[column]);
      });
    const known = await this.openAt(this.mark);
    const { bytes, tail } = known ? this.mark : EMPTY;
    const text = stringify(records, { columns: COLUMNS, header: !known, cast: { boolean: String } });
    const data = Buffer.from(text);
    const file = known ?? (await open(join(this.path, 'imbalance.csv'), 'w'));
    try {
      for (let done = 0; done < data.length; )
        done += (await file.write(data, done, data.length - done, bytes + done)).bytesWritten;
    } finally {
      await file.close();
    }
    this.mark = {
      bytes: bytes + data.length,
      tail: text === '' ? tail : text.slice(text.lastIndexOf('\n', text.length - 2) + 1),
    };
  }

  async writePlan(name: string, plan: Plan): Promise<void> {
    await this.writeText(name, planText(plan));
  }

  async writeDispatches(plans: Iterable<readonly [string, Plan]>): Promise<void> {
    for (const [schedule, plan] of plans)
      await this.writePlan(schedule === 'continuous' ? 'dispatch.json' : fileFor('dispatch', schedule), plan);
  }

  /** Returns the file's absolute path. An earlier file of that name stays whole until the new one is. */
  async writeText(name: string, text: string | Iterable<string>): Promise<string> {
    const file = join(this.target, name);
    await writeFile(`${file}.part`, text);
    await rename(`${file}.part`, file);
    return file;
  }

  /** `imbalance.csv`, if it holds what the mark says. */
  private async openAt({ bytes, tail }: Mark): Promise<FileHandle | undefined> {
    const file =
      bytes > 0 ? await open(join(this.path, 'imbalance.csv'), 'r+').catch(() => undefined) : undefined;
    if (!file) return undefined;
    const expected = Buffer.from(tail);
    const { buffer } = await file.read(
      Buffer.alloc(expected.length),
      0,
      expected.length,
      bytes - expected.length,
    );
    if (buffer.equals(expected)) return file;
    await file.close();
    return undefined;
  }
}
