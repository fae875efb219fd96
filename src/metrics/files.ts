import { appendFile, mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { InputError, messageOf } from '../errors.js';
import type { Plan } from '../plan/plan.js';
import { planText } from '../plan/plan-file.js';
import { isoTime } from '../time.js';
import type { Results, Sink } from './sink.js';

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
];

/** A run's folder. `imbalance.csv` grows as results come, so a run that is cut off keeps what it had. */
export class OutputFolder implements Sink {
  private begun = false;

  private constructor(readonly path: string) {}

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

  async write({ imbalances }: Results): Promise<void> {
    const records = imbalances.map((row) => ({
      ...row,
      time: isoTime(row.time),
      filled: String(row.filled),
    }));
    // An area named like a formula must stay text in a spreadsheet, while negative numbers stay numbers.
    const text = stringify(
      records.map((row) => ({ ...row, area: row.area.replace(/^(?=[=+\-@])/, "'") })),
      { columns: COLUMNS, header: !this.begun },
    );
    await (this.begun ? appendFile : writeFile)(join(this.path, 'imbalance.csv'), text);
    this.begun = true;
  }

  /** An earlier file of that name stays whole until the new one is. */
  async writePlan(name: string, plan: Plan): Promise<void> {
    const file = join(this.path, name);
    await writeFile(`${file}.part`, planText(plan));
    await rename(`${file}.part`, file);
  }
}
