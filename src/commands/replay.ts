import { concatMap, type OperatorFunction, pipe, tap } from 'rxjs';
import { HISTORY } from '../inputs/history.js';
import type { Sink } from '../metrics/sink.js';
import type { StepResults } from '../results/results.js';
import type { RollingSummary } from '../results/summary.js';
import type { Scenario } from '../scenario/scenario.js';
import { SolverPool } from '../scheduler/solver-pool.js';
import { neededToReplay } from '../streams/files/needed.js';
import { readAllSeries } from '../streams/files/series.js';
import { fileEvents, readUpdates } from '../streams/files/source.js';
import { InputError, messageOf } from '../support/errors.js';
import { SAMPLE } from '../support/time.js';
import { replayEvents } from '../twin/replay-events.js';
import { dataWarnings, longGaps } from './common/data-warnings.js';
import { type RunOptions, reportProgress } from './common/options.js';
import { openOutputs } from './common/outputs.js';

/** Passes each result on once the sink has stored it. The twin does not wait for a sink that is down. */
function deliverTo(sink: Sink | undefined): OperatorFunction<StepResults, StepResults> {
  return concatMap(async (results) => {
    await sink?.write([results]);
    return results;
  });
}

/** The rolling twin over [start, end), from files. */
export async function replay(scenario: Scenario, options: RunOptions = {}): Promise<RollingSummary> {
  const { start, end, series, forecast } = scenario;
  if (end === undefined) throw new InputError(`${scenario.file}: end: is missing; a replay needs it`);
  if (forecast === 'given' && series.every((spec) => spec.forecast?.file === undefined))
    throw new InputError(
      `${scenario.file}: forecast: is given, but no series names a forecast file; add load.AREA.forecast, or use learned`,
    );
  const all = readAllSeries(scenario, start, end, neededToReplay(scenario, { from: start, to: end }));
  const events = fileEvents(
    all,
    readUpdates(scenario, all, { from: start - HISTORY, to: end }),
    start - HISTORY,
    end,
  );
  const future = all.map((read) => read?.values ?? new Map());

  const { run, folder, influx } = await openOutputs('replay', scenario, options);
  const scheduler = new SolverPool(options.backend);
  const progress = tap(({ time }: StepResults) => reportProgress(options, start, time + SAMPLE, end));
  const deliver = pipe(deliverTo(folder), deliverTo(influx), progress);
  reportProgress(options, start, start, end);
  const recording = { scenario: { ...scenario, end }, events, future };
  const replaying = replayEvents(recording, scheduler, { ...options, run }, deliver);
  const { frames, summary: rolling, dispatches, failures } = await replaying.finally(() => scheduler.close());
  await folder?.writeDispatches(dispatches);
  const span = { from: start, to: start + frames.length * SAMPLE };
  let summary: RollingSummary = {
    ...rolling,
    gaps: longGaps(all, span),
    warnings: [...dataWarnings(scenario, all, span), ...rolling.warnings],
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
  if (failures.length === 0) return summary;
  if (summary.report) options.log?.warn({ report: summary.report }, 'wrote a report of the run so far');
  throw failures[0];
}
