import { catchError, EMPTY, fromEvent, lastValueFrom, NEVER, type Observable, takeUntil, tap } from 'rxjs';
import { InputError } from '../errors.js';
import type { Forecaster } from '../forecast/forecaster.js';
import { HISTORY } from '../forecast/learned.js';
import { SILENT } from '../log.js';
import { joinPlans } from '../plan/splice.js';
import type { Scenario } from '../scenario/scenario.js';
import { SolverProcess } from '../scheduler/solver-process.js';
import { validatePlan } from '../simulator/validator/validate.js';
import { type Alignment, alignFrames } from '../streams/align-frames.js';
import type { StreamEvent } from '../streams/events.js';
import { isoTime, SAMPLE, SECOND } from '../time.js';
import { conditionsOf, describeViolation } from './conditions.js';
import { type Outputs, openOutputs, type RunOptions } from './options.js';
import { deliverTo, runTwin } from './pipeline.js';
import type { Executed } from './state.js';
import type { StepResults } from './step.js';
import { counted } from './summary.js';
import { type RollingSummary, Tally } from './tally.js';

/** All in which `replay` and `shadow` differ. */
export interface Feed extends Pick<Alignment, 'to' | 'lateness' | 'onIgnored'> {
  readonly command: 'replay' | 'shadow';
  readonly events: Observable<StreamEvent>;
  readonly forecaster: Forecaster;
}

/** Well inside the five minutes between two plans. */
const STEP_SECONDS = 120;

export function refuseGivenForecast(scenario: Scenario): void {
  if (scenario.forecast !== 'given') return;
  throw new InputError(
    `${scenario.file}: forecast: this release cannot read an operator's forecast; use learned or perfect`,
  );
}

/** Writes the stitched dispatch, and returns what the validator finds in it. */
async function finishDispatch(
  scenario: Scenario,
  executed: readonly Executed[],
  { folder }: Outputs,
): Promise<string[]> {
  if (executed.length === 0) return [];
  const dispatch = joinPlans(executed.map(({ piece }) => piece));
  await folder?.writePlan('dispatch.json', dispatch);
  const inflow = scenario.system.hydro.map((_, m) => executed.map(({ inflowM3s }) => inflowM3s[m]));
  return validatePlan(conditionsOf(scenario, inflow, dispatch.knots[0]), dispatch).map(describeViolation);
}

/** Runs the twin on a feed until that ends. */
export async function roll(scenario: Scenario, feed: Feed, options: RunOptions): Promise<RollingSummary> {
  const began = performance.now();
  const { start, series } = scenario;
  const { log = SILENT, signal } = options;
  const outputs = await openOutputs(feed.command, scenario, options);
  const scheduler = new SolverProcess(options.backend);
  const backend = await scheduler.start();
  const twin = {
    scenario,
    scheduler,
    forecaster: feed.forecaster,
    gap: options.gap,
    seconds: options.timeLimit ?? STEP_SECONDS,
  };
  const tally = new Tally(scenario);
  const bounded = feed.to < Infinity;
  // The dispatch grows by a few megabytes a day, which a long shadow cannot afford unless it is asked to.
  const kept = bounded && (feed.command === 'replay' || outputs.folder !== undefined);
  const executed: Executed[] = [];
  const progress = (done: number): void =>
    options.onProgress?.((done - start) / SAMPLE, bounded ? (feed.to - start) / SAMPLE : undefined);

  function record(results: StepResults): void {
    const { replanning } = results;
    tally.add(results);
    if (kept && results.executed) executed.push(results.executed);
    if (replanning?.fallback)
      log.warn({ at: isoTime(replanning.time), reason: replanning.fallback }, 'kept the previous plan');
  }

  progress(start);
  const failures: unknown[] = [];
  let violations: string[];
  try {
    const delivered = feed.events.pipe(
      takeUntil(signal ? fromEvent(signal, 'abort') : NEVER),
      alignFrames({ ...feed, seriesCount: series.length, from: start - HISTORY, start }),
      runTwin(twin, signal),
      tap(record),
      // An error would overtake the results that still wait for a sink.
      catchError((error) => {
        failures.push(error);
        return EMPTY;
      }),
      deliverTo(outputs.folder),
      deliverTo(outputs.influx),
      tap(({ frame }) => progress(frame.time + SAMPLE)),
    );
    if (!signal?.aborted) await lastValueFrom(delivered, { defaultValue: undefined });
    if (failures.length > 0) throw failures[0];
  } finally {
    scheduler.close();
    violations = await finishDispatch(scenario, executed, outputs);
  }
  const { warnings, ...totals } = tally.summary();
  return {
    scenario: scenario.name,
    run: outputs.run,
    backend,
    seconds: (performance.now() - began) / SECOND,
    ...totals,
    violations: kept ? violations.length : undefined,
    warnings: [
      ...warnings,
      ...counted(
        violations.length,
        `The dispatch breaks ${violations.length} limits, first ${violations[0]}.`,
      ),
    ],
  };
}
