import { catchError, EMPTY, from, identity, mergeMap, noop, type OperatorFunction, tap } from 'rxjs';
import { causalForecaster, perfectForecaster } from '../forecast/forecaster.js';
import type { DataEvent } from '../inputs/events.js';
import { HISTORY } from '../inputs/history.js';
import type { Plan } from '../plan/plan.js';
import type { StepResults } from '../results/results.js';
import { RunTotals } from '../results/run-totals.js';
import type { RollingSummary } from '../results/summary.js';
import { framedCount, type Scenario } from '../scenario/scenario.js';
import type { SolverPool } from '../scheduler/solver-pool.js';
import { alignFrames } from '../streams/align-frames.js';
import type { Log } from '../support/log.js';
import { SECOND } from '../support/time.js';
import { dispatchesOf } from './dispatch.js';
import { gapOf, logFallback, runTwin, type TwinSettings, twinOf } from './pipeline.js';
import { initialState, type ResumedState, type TwinState } from './state.js';

/** A stretch of the past, as the twin gets it. */
export interface Recording {
  readonly scenario: Scenario & { readonly end: number };
  /** In time order, history included. */
  readonly events: Iterable<DataEvent>;
  /** Per series: the samples that a perfect forecast sees, by their start. */
  readonly future: readonly ReadonlyMap<number, number>[];
  /** Replays it with this variation of the search. */
  readonly seed?: number;
  /** Stops here, as a run that goes on to the scenario's end stands then. */
  readonly until?: number;
  readonly resumed?: ResumedState;
}

export interface Replayed {
  readonly frames: readonly StepResults[];
  readonly summary: RollingSummary;
  /** By schedule. */
  readonly dispatches: ReadonlyMap<string, Plan>;
  /** After the last frame. */
  readonly state: TwinState;
  /** What ended it early. All else then covers the frames before. */
  readonly failures: readonly unknown[];
}

/** The pipeline of `replay` and of a backtest's day. `deliver` gets each frame's results as they come. */
export async function replayEvents(
  { scenario, events, future, seed, until = scenario.end, resumed }: Recording,
  scheduler: SolverPool,
  settings: TwinSettings & { readonly run: string; readonly log?: Log; readonly signal?: AbortSignal },
  deliver: OperatorFunction<StepResults, unknown> = identity,
): Promise<Replayed> {
  const { name, start, forecast } = scenario;
  const began = performance.now();
  const backend = await scheduler.start();
  const forecaster =
    forecast === 'perfect' ? perfectForecaster(scenario, future) : causalForecaster(scenario);
  const totals = new RunTotals(scenario, gapOf(settings));
  const frames: StepResults[] = [];
  const failures: unknown[] = [];
  let state = initialState(scenario);
  await from(events)
    .pipe(
      alignFrames({
        seriesCount: framedCount(scenario),
        from: start - HISTORY,
        start,
        to: until,
        lateness: 0,
      }),
      runTwin(twinOf(scenario, scheduler, forecaster, settings, seed), settings.signal, state, resumed),
      tap((move) => {
        [state] = move;
      }),
      mergeMap(([, results]) => (results ? [results] : [])),
      tap((results) => {
        totals.add(results);
        // A whole plan for every hour is too much to keep, and the totals have summed the forecasts' errors.
        frames.push({ ...results, lookAhead: undefined, forecastErrors: undefined });
        logFallback(results, settings.log);
      }),
      // An error would overtake the results that still wait for a sink.
      catchError((error) => {
        failures.push(error);
        return EMPTY;
      }),
      deliver,
    )
    .forEach(noop)
    .catch((error) => failures.push(error));
  const { plans: dispatches, violations } = dispatchesOf(scenario, frames, resumed?.schedules[0].openedAt);
  const head = { scenario: name, run: settings.run, backend, seconds: (performance.now() - began) / SECOND };
  return { frames, summary: { ...head, ...totals.summary(violations) }, dispatches, state, failures };
}
