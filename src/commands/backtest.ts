import { join } from 'node:path';
import { buildId, jobKey } from '../backtest/build-id.js';
import type { DayResult } from '../backtest/compare.js';
import { jobCount } from '../backtest/concurrency.js';
import { checkBackend } from '../backtest/day-process.js';
import { dayFolder, dayReport, saveDay, savedSummary } from '../backtest/day-store.js';
import { type Day, daysBetween } from '../backtest/days.js';
import { type Inputs, inputReader, jobOf, lackOfData, scenarioOn } from '../backtest/inputs.js';
import type { Finished, Job, Runner, Task } from '../backtest/job.js';
import { localRunner } from '../backtest/local.js';
import { parsePairs } from '../backtest/pairs.js';
import { writeResults } from '../backtest/result-files.js';
import { type BacktestSummary, backtestSummary } from '../backtest/summary.js';
import { inVariant, loadVariants, type Variant, type VariantOptions } from '../backtest/variants.js';
import { OutputFolder } from '../metrics/files.js';
import { reportReplay } from '../report/write.js';
import type { RollingSummary } from '../results/summary.js';
import { InputError } from '../support/errors.js';
import { stringifyExact } from '../support/exact-json.js';
import { type Log, SILENT } from '../support/log.js';
import { HOUR, isoTime, SECOND } from '../support/time.js';
import { dataWarnings, longGaps } from './common/data-warnings.js';
import { folded } from './common/fold-warnings.js';
import { checkName, type RunOptions } from './common/options.js';

export interface BacktestOptions extends Omit<RunOptions, 'influx' | 'bucket' | 'org'>, VariantOptions {
  /** The first day and the last, such as 2019-01-31, in the scenario's zone. */
  readonly from: string;
  readonly to: string;
  /** Pairs of schedules, such as `steps15,steps60`. Each gives what the first saves against the second. */
  readonly compare?: readonly string[];
  /** How many days to replay at a time on this machine. By default one for each core. */
  readonly jobs?: number;
  /** Leaves the days to workers on this NATS server. */
  readonly nats?: string;
}

/** One day of one variant. Variants that come to the same job share its result. */
interface Cell {
  readonly variant: Variant & Inputs;
  readonly day: Day;
  /** Absent if the data does not serve. */
  readonly task?: Task;
  state?: { readonly summary: RollingSummary } | { readonly error: string };
}

function cellOf(variant: Cell['variant'], day: Day, options: Job['options'], build: string): Cell {
  const error = lackOfData(variant, day);
  if (error !== undefined) return { variant, day, state: { error } };
  const text = (): string => stringifyExact(jobOf(variant, day, options));
  return { variant, day, task: { key: jobKey(build, text()), text } };
}

/** A job reads no files, so its summary lacks what they leave in doubt. */
function withDataWarnings({ variant, day }: Cell, summary: RollingSummary): RollingSummary {
  const span = { from: day.start, to: day.end };
  const warnings = [...folded(dataWarnings(variant, span)), ...summary.warnings];
  return { ...summary, gaps: longGaps(variant.series, span), warnings };
}

/** The report that a replay of the day would write. The day counts even if that fails. */
async function reportDay(folder: OutputFolder, cell: Cell, finished: Finished, log: Log): Promise<void> {
  const { variant, day } = cell;
  const [scenario, summary] = [scenarioOn(variant.scenario, day), withDataWarnings(cell, finished.summary)];
  const { report, warnings } = await reportReplay(
    folder,
    scenario,
    summary,
    finished.frames,
    new Map(finished.dispatches),
  );
  if (report === undefined)
    log.warn({ day: day.date, variant: variant.name, reason: warnings.at(-1) }, 'a day has no report');
}

function resultOf(cell: Cell, out: string | undefined): DayResult {
  const { variant, day, task, state } = cell;
  const which = { variant: variant.name, day: day.date, hours: (day.end - day.start) / HOUR };
  if (!state) return { ...which, status: 'pending' };
  if ('error' in state) return { ...which, status: 'failed', error: state.error };
  const folder = task && dayFolder(day.date, task.key);
  return {
    ...which,
    status: 'finished',
    ...(out !== undefined && folder !== undefined && { folder, report: dayReport(out, folder) }),
    summary: withDataWarnings(cell, state.summary),
  };
}

async function runnerFor(options: BacktestOptions, build: string): Promise<Runner> {
  const { nats, jobs, backend, signal } = options;
  if (nats === undefined) {
    await checkBackend(backend);
    return localRunner(jobCount(jobs), signal);
  }
  if (jobs !== undefined) throw new InputError('--jobs does nothing with --nats; give it to each worker');
  return (await import('../backtest/nats/remote.js')).remoteRunner({ ...options, nats }, build);
}

/** Gives every cell its state, from `out` or by running it. Returns how many were there already. */
async function fillCells(cells: readonly Cell[], runner: Runner, options: BacktestOptions): Promise<number> {
  const { out, onProgress, log = SILENT } = options;
  const report = (): void => onProgress?.(cells.filter(({ state }) => state).length, cells.length);
  const pathOf = ({ day }: Cell, { key }: Task): string | undefined =>
    out === undefined ? undefined : join(out, dayFolder(day.date, key));
  const tasks = new Map<string, Task>();
  let reused = 0;
  for (const cell of cells) {
    if (!cell.task) continue;
    const path = pathOf(cell, cell.task);
    const summary = path === undefined ? undefined : await savedSummary(path);
    if (summary) [cell.state, reused] = [{ summary }, reused + 1];
    else tasks.set(cell.task.key, cell.task);
  }
  if (reused > 0) log.info({ reused, left: tasks.size }, 'resuming');
  report();
  if (tasks.size === 0) return reused;
  await runner([...tasks.values()], async (task, outcome) => {
    const own = cells.filter((cell) => cell.task?.key === task.key);
    const [{ day, variant }] = own;
    const path = pathOf(own[0], task);
    if ('error' in outcome)
      log.warn({ day: day.date, variant: variant.name, reason: outcome.error }, 'a day failed');
    else if (path !== undefined)
      await saveDay(path, variant.scenario, outcome, (folder) => reportDay(folder, own[0], outcome, log));
    for (const cell of own) cell.state = 'error' in outcome ? outcome : { summary: outcome.summary };
    report();
  });
  return reused;
}

/**
 * Replays each day of each variant of the scenario in that file, and compares the variants. With `out`, the days that
 * are finished there are not replayed again. A day that fails is in the summary, and throws nothing.
 */
export async function backtest(file: string, options: BacktestOptions): Promise<BacktestSummary> {
  const began = performance.now();
  const { from, to, out, backend = 'auto', gap, timeLimit } = options;
  const run = checkName('--run', options.run ?? `backtest-${isoTime(Date.now())}`);
  const loaded = loadVariants(file, options);
  const pairs = parsePairs(options.compare ?? [], loaded);
  const days = daysBetween(from, to, loaded[0].scenario.timezone);
  const build = buildId();
  const runner = await runnerFor(options, build);

  const span = { from: days[0].start, to: days[days.length - 1].end };
  const read = inputReader(span);
  const variants = loaded.map((variant) => ({
    ...variant,
    ...inVariant(variant, () => read(variant.scenario)),
  }));
  // Day by day, so that an interrupted backtest has days to compare.
  const cells = days.flatMap((day) =>
    variants.map((variant) => cellOf(variant, day, { backend, gap, timeLimit }, build)),
  );
  if (cells.every(({ task }) => !task))
    throw new InputError(`${file}: no day has data. ${from}: ${lackOfData(variants[0], days[0])}`);
  const folder = out === undefined ? undefined : await OutputFolder.open(out);
  const reused = await fillCells(cells, runner, options);

  const summary = backtestSummary(
    { run, from, to, days: days.length, seconds: (performance.now() - began) / SECOND, reused },
    variants,
    cells.map((cell) => resultOf(cell, out)),
    folded(variants.flatMap((variant) => dataWarnings(variant, span))),
    pairs,
  );
  return folder ? writeResults(folder, summary) : summary;
}
