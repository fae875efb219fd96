import { type OperatorFunction, pipe, tap } from 'rxjs';
import { WriteQueue } from '../metrics/write-queue.js';
import { withRepeats } from '../results/repeats.js';
import type { StepResults } from '../results/results.js';
import type { RollingSummary } from '../results/summary.js';
import type { Scenario } from '../scenario/scenario.js';
import { schedulesOf } from '../scenario/schedules.js';
import { SolverPool } from '../scheduler/solver-pool.js';
import { InputError, messageOf } from '../support/errors.js';
import { SILENT } from '../support/log.js';
import { SAMPLE } from '../support/time.js';
import { type Recording, replayEvents } from '../twin/replay-events.js';
import { dataWarnings, longGaps } from './common/data-warnings.js';
import { folded } from './common/fold-warnings.js';
import { type RunOptions, reportProgress } from './common/options.js';
import { openOutputs } from './common/outputs.js';
import { readToReplay } from './common/recording.js';

export interface ReplayOptions extends RunOptions {
  /** Runs it this many times, each with another variation of the search, to measure the spread. Only the first is written. */
  readonly repeats?: number;
}

/** The summaries of the runs after the first. An interrupted run is left out, since it covers less than the others. */
async function repeatsOf(
  recordingOf: (seed: number) => Recording,
  scheduler: SolverPool,
  { repeats = 1, ...settings }: ReplayOptions & { readonly run: string },
  progressOf: (seed: number) => OperatorFunction<StepResults, StepResults>,
): Promise<RollingSummary[]> {
  const summaries: RollingSummary[] = [];
  for (let seed = 1; seed < repeats && !settings.signal?.aborted; seed++) {
    const { summary, failures } = await replayEvents(
      recordingOf(seed),
      scheduler,
      settings,
      progressOf(seed),
    );
    if (failures.length > 0)
      throw new Error(`repeat ${seed + 1} failed: ${messageOf(failures[0])}`, { cause: failures[0] });
    if (!settings.signal?.aborted) summaries.push(summary);
  }
  return summaries;
}

async function replayWith(
  scheduler: SolverPool,
  scenario: Scenario,
  options: ReplayOptions,
): Promise<RollingSummary> {
  const { start, end } = scenario;
  const { repeats = 1 } = options;
  if (!Number.isInteger(repeats) || repeats < 1)
    throw new InputError(`repeats: must be a whole number from 1, but is ${repeats}`);
  if (end === undefined) throw new InputError(`${scenario.file}: end: is missing; a replay needs it`);
  const { recordingOf, warnings, ...read } = readToReplay(scenario, end);

  const outputs = await openOutputs('replay', scenario, options);
  const { run, folder, influx } = outputs;
  const queues = [folder, influx].flatMap((sink) =>
    sink ? new WriteQueue(sink, options.log ?? SILENT) : [],
  );
  const settings = { ...options, run };
  const [length, allEnd] = [end - start, start + repeats * (end - start)];
  const progressOf = (seed: number): OperatorFunction<StepResults, StepResults> =>
    tap(({ time }) => reportProgress(options, start, seed * length + time + SAMPLE, allEnd));
  reportProgress(options, start, start, allEnd);
  const deliver = pipe(
    tap((results: StepResults) => {
      for (const queue of queues) queue.add(results);
    }),
    progressOf(0),
  );
  const replaying = replayEvents(recordingOf(0), scheduler, settings, deliver).then(async (first) => {
    if (first.failures.length > 0) return first;
    try {
      const others = await repeatsOf(recordingOf, scheduler, settings, progressOf);
      return others.length > 0 ? { ...first, summary: withRepeats(first.summary, others) } : first;
    } catch (error) {
      // The first run is whole, so its files are still written.
      return { ...first, failures: [error] };
    }
  });
  const { frames, summary: rolling, dispatches, failures } = await replaying.finally(() => scheduler.close());
  await outputs.attempt(folder?.writeDispatches(dispatches));
  options.onPlans?.(dispatches);
  const span = { from: start, to: start + frames.length * SAMPLE };
  let summary: RollingSummary = {
    ...rolling,
    gaps: longGaps(read.series, span),
    warnings: [...warnings, ...folded(dataWarnings(read, span)), ...rolling.warnings],
  };
  if (folder) {
    const { reportReplay } = await import('../report/write.js');
    summary = await reportReplay(
      folder,
      scenario,
      summary,
      frames,
      dispatches,
      failures.map(messageOf).at(0),
    );
  }
  for (const queue of queues) await outputs.attempt(queue.finish());
  if (failures.length === 0) return outputs.conclude(summary);
  if (summary.report) options.log?.warn({ report: summary.report }, 'wrote a report of the run so far');
  throw failures[0];
}

/** The rolling twin over [start, end), from files. */
export async function replay(scenario: Scenario, options: ReplayOptions = {}): Promise<RollingSummary> {
  const scheduler = new SolverPool(options.backend);
  // The solvers load while the series are read. If they cannot, that is reported where they are first needed.
  scheduler.start(schedulesOf(scenario).length).catch(() => undefined);
  try {
    return await replayWith(scheduler, scenario, options);
  } finally {
    scheduler.close();
  }
}
