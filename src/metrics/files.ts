import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Plan } from '../plan/plan.js';
import { planText } from '../plan/plan-file.js';
import { type MinuteRow, minuteRows } from '../results/grid.js';
import type { Imbalance } from '../results/imbalance.js';
import type { Results } from '../results/results.js';
import { type UnitOutput, unitOutputs } from '../results/unit-outputs.js';
import type { Scenario } from '../scenario/scenario.js';
import { smoothedAreas } from '../scenario/series-schema.js';
import type { System } from '../scenario/system.js';
import { codeOf, InputError, messageOf, OutputError } from '../support/errors.js';
import { SAMPLE } from '../support/time.js';
import { GrowingCsv, type Mark } from './growing-csv.js';
import type { ResumableSink } from './sink.js';

const IMBALANCE_COLUMNS = [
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
  'deliveryMw',
] as const;
const NETTING_COLUMNS = ['nettedMw', 'controlErrorMw'] as const;
const FREQUENCY_COLUMNS = [
  'time',
  'area',
  'schedule',
  'meanHz',
  'lowHz',
  'highHz',
  'secondsOutside',
  'interpolated',
] as const;
const DISPATCH_COLUMNS = [
  'time',
  'schedule',
  'kind',
  'unit',
  'area',
  'scheduledMw',
  'deliveredMw',
  'calledMw',
] as const;

/** A name like a formula must stay text in a spreadsheet. */
export function asText(name: string): string {
  return name.replace(/^(?=\s*[=+\-@＝＋－＠])/, "'");
}

/** A schedule's own file. What a file system would not take as part of one name is percent-encoded. */
export function fileFor(kind: 'dispatch' | 'plan', schedule: string): string {
  return `${kind}-${schedule.replace(/[/\\:*?"<>|%]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)}.json`;
}

function asCells<Row extends { area: string; schedule: string }>(row: Row): Row {
  return { ...row, area: asText(row.area), schedule: asText(row.schedule) };
}

/** Gives the failure of any work on a file that file's name, which the system's own message often lacks. */
async function onFile(path: string, work: Promise<void>): Promise<void> {
  try {
    await work;
  } catch (cause) {
    if (codeOf(cause) === undefined) throw cause;
    const reason = codeOf(cause) === 'ENOENT' ? 'its folder is gone; create that again' : messageOf(cause);
    throw new OutputError(`cannot write ${path}: ${reason}`, { cause });
  }
}

async function replaceFile(path: string, text: string | Iterable<string>): Promise<void> {
  const part = `${path}.part`;
  try {
    await writeFile(part, text);
    await rename(part, path);
  } finally {
    await rm(part, { force: true });
  }
}

/** The mark of `imbalance.csv`, with those of the other files inside it. */
interface FolderMark extends Mark {
  readonly dispatch?: Mark;
  readonly frequency?: Mark;
}

/** A run's folder. It gets a `dispatch.csv` once units have run, and a `frequency.csv` once that is simulated. */
export class OutputFolder implements ResumableSink {
  readonly target: string;
  private readonly imbalances: GrowingCsv<Imbalance>;
  private readonly dispatch: GrowingCsv<UnitOutput>;
  private readonly frequency: GrowingCsv<MinuteRow>;

  private constructor(
    readonly path: string,
    private readonly system?: System,
    isSmoothed = false,
  ) {
    this.target = resolve(path);
    const columns = [
      ...IMBALANCE_COLUMNS,
      ...(system?.lines.length ? NETTING_COLUMNS : []),
      ...(isSmoothed ? ['smoothed' as const] : []),
    ];
    this.imbalances = new GrowingCsv(join(this.target, 'imbalance.csv'), columns);
    this.frequency = new GrowingCsv(join(this.target, 'frequency.csv'), FREQUENCY_COLUMNS);
    this.dispatch = new GrowingCsv(join(this.target, 'dispatch.csv'), DISPATCH_COLUMNS);
  }

  /** Fails at once, before any solving, if the folder cannot be written to. A full disk may have room later. */
  static async open(
    path: string,
    { system, series = [] }: Partial<Pick<Scenario, 'system' | 'series'>> = {},
  ): Promise<OutputFolder> {
    try {
      await mkdir(path, { recursive: true });
      const probe = join(path, `.probe-${process.pid}`);
      await writeFile(probe, '');
      await rm(probe);
    } catch (cause) {
      if (!['ENOSPC', 'EDQUOT'].includes(codeOf(cause) ?? ''))
        throw new InputError(
          `--out ${path}: cannot write there (${messageOf(cause)}); choose another folder`,
          {
            cause,
          },
        );
    }
    return new OutputFolder(path, system, smoothedAreas(series).length > 0);
  }

  get mark(): FolderMark {
    return { ...this.imbalances.mark, dispatch: this.dispatch.mark, frequency: this.frequency.mark };
  }

  /** A run of an earlier release has no `dispatch.csv`, which then begins where that run goes on. */
  async resume(saved: unknown): Promise<boolean> {
    const { dispatch, frequency, ...imbalances } = saved as FolderMark;
    this.imbalances.mark = imbalances;
    if (dispatch) this.dispatch.mark = dispatch;
    if (frequency) this.frequency.mark = frequency;
    // The next write reports a file that cannot be read.
    return this.imbalances.isIntact().catch(() => true);
  }

  /** Trouble with one file does not keep the rows from the others. */
  async write(results: readonly Results[]): Promise<void> {
    const { system, imbalances, dispatch, frequency } = this;
    const isRolling = results.some(({ time }) => time !== undefined);
    const outputs = system && isRolling && results.flatMap((own) => unitOutputs(system, own));
    const minutes = minuteRows(results.flatMap((own) => own.frequency ?? []));
    const outcomes = await Promise.allSettled([
      onFile(imbalances.path, imbalances.write(results.flatMap((own) => own.imbalances).map(asCells))),
      outputs &&
        onFile(
          dispatch.path,
          dispatch.write(outputs.map((row) => ({ ...asCells(row), unit: asText(row.unit) }))),
        ),
      minutes.length > 0 && onFile(frequency.path, frequency.write(minutes.map(asCells))),
    ]);
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  async forget(from: number): Promise<void> {
    for (const file of [this.imbalances, this.dispatch]) await onFile(file.path, file.forget(from));
    // The frame at `from` has the frequency of the sample before it.
    await onFile(this.frequency.path, this.frequency.forget(from - SAMPLE));
  }

  async writePlan(name: string, plan: Plan): Promise<void> {
    await this.writeText(name, planText(plan, this.system));
  }

  async writeDispatches(plans: Iterable<readonly [string, Plan]>): Promise<void> {
    for (const [schedule, plan] of plans)
      await this.writePlan(schedule === 'continuous' ? 'dispatch.json' : fileFor('dispatch', schedule), plan);
  }

  /** Returns the file's absolute path. An earlier file of that name stays whole until the new one is. */
  async writeText(name: string, text: string | Iterable<string>): Promise<string> {
    const file = join(this.target, name);
    await onFile(file, replaceFile(file, text));
    return file;
  }
}
