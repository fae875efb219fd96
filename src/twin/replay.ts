import { catchError, EMPTY, filter, from, lastValueFrom, map, tap } from 'rxjs';
import { InputError, messageOf } from '../errors.js';
import { causalForecaster, perfectForecaster } from '../forecast/forecaster.js';
import { HISTORY } from '../forecast/history.js';
import type { Scenario } from '../scenario/scenario.js';
import { SolverProcess } from '../scheduler/solver-process.js';
import { alignFrames } from '../streams/align-frames.js';
import { readAllSeries } from '../streams/files/series.js';
import { fileEvents, readUpdates } from '../streams/files/source.js';
import { SAMPLE, SECOND } from '../time.js';
import { dataWarnings, longGaps } from './data-report.js';
import { openOutputs, type RunOptions } from './options.js';
import { deliverTo, runTwin } from './pipeline.js';
import { finishDispatch, logFallback, reportProgress, rollingSummary, twinOf } from './rolling.js';
import type { StepResults } from './step.js';
import { type RollingSummary, Tally } from './tally.js';

/** The rolling twin over [start, end), from files. */
export async function replay(scenario: Scenario, options: RunOptions = {}): Promise<RollingSummary> {
  const { start, end, series, forecast } = scenario;
  if (end === undefined) throw new InputError(`${scenario.file}: end: is missing; a replay needs it`);
  if (forecast === 'given' && series.every((spec) => spec.forecast?.file === undefined))
    throw new InputError(
      `${scenario.file}: forecast: is given, but no series names a forecast file; add load.AREA.forecast, or use learned`,
    );
  const all = readAllSeries(scenario, start, end);
  const events = fileEvents(all, readUpdates(scenario, all), start - HISTORY, end);
  const forecaster =
    forecast === 'perfect'
      ? perfectForecaster(
          scenario,
          all.map((read) => read?.values ?? new Map()),
        )
      : causalForecaster(scenario);

  const began = performance.now();
  const { run, folder, influx } = await openOutputs('replay', scenario, options);
  const scheduler = new SolverProcess(options.backend);
  const backend = await scheduler.start();
  const tally = new Tally(scenario);
  const frames: StepResults[] = [];
  const failures: unknown[] = [];
  reportProgress(options, start, start, end);
  try {
    const delivered = from(events).pipe(
      alignFrames({ seriesCount: series.length, from: start - HISTORY, start, to: end, lateness: 0 }),
      runTwin(twinOf(scenario, scheduler, forecaster, options), options.signal),
      map(([, results]) => results),
      filter((results) => results !== undefined),
      tap((results) => {
        tally.add(results);
        // A whole plan for every hour is too much to keep.
        frames.push({ ...results, lookAhead: undefined });
        logFallback(results, options.log);
      }),
      // An error would overtake the results that still wait for a sink.
      catchError((error) => {
        failures.push(error);
        return EMPTY;
      }),
      deliverTo(folder),
      deliverTo(influx),
      tap(({ time }) => reportProgress(options, start, time + SAMPLE, end)),
    );
    await lastValueFrom(delivered, { defaultValue: undefined });
  } catch (error) {
    failures.push(error);
  } finally {
    scheduler.close();
  }
  const executed = frames.flatMap(({ operation }) => operation ?? []);
  const violations = await finishDispatch(scenario, executed, folder);
  const seconds = (performance.now() - began) / SECOND;
  const totals = rollingSummary({ scenario: scenario.name, run, backend, seconds }, tally, violations);
  const span = { from: start, to: start + frames.length * SAMPLE };
  let summary: RollingSummary = {
    ...totals,
    gaps: longGaps(all, span),
    warnings: [...dataWarnings(scenario, all, span), ...totals.warnings],
  };
  if (folder) {
    const { reportReplay } = await import('../report/write.js');
    summary = await reportReplay(folder, scenario, summary, frames, failures.map(messageOf).at(0));
  }
  if (failures.length === 0) return summary;
  if (summary.report) options.log?.warn({ report: summary.report }, 'wrote a report of the run so far');
  throw failures[0];
}
