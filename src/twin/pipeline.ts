import { EMPTY, mergeScan, type OperatorFunction } from 'rxjs';
import type { Forecaster } from '../forecast/forecaster.js';
import type { Frame } from '../inputs/events.js';
import type { StepResults } from '../results/results.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Scheduler } from '../scheduler/solver-process.js';
import { DEFAULT_GAP } from '../scheduler/solver-process.js';
import type { BackendChoice } from '../solver/backend.js';
import { type Log, SILENT } from '../support/log.js';
import { isoTime } from '../support/time.js';
import type { SearchTrace } from './replan.js';
import { initialState, type ResumedState, type TwinState } from './state.js';
import { type Move, step, type Twin } from './step.js';

/**
 * Frames in, moves out, one step at a time. Frames that come faster than the solver works queue up, which costs
 * a few numbers each. After `signal`, the step under way finishes and the queue is let go. `resumed` takes effect at
 * the scenario's start.
 */
export function runTwin(
  twin: Twin,
  signal?: AbortSignal,
  from = initialState(twin.scenario),
  resumed?: ResumedState,
): OperatorFunction<Frame, Move> {
  const stateAt = (state: TwinState, { time }: Frame): TwinState =>
    resumed && time === twin.scenario.start ? { ...state, ...resumed } : state;
  return mergeScan(
    ([state]: Move, frame: Frame) => (signal?.aborted ? EMPTY : step(twin, stateAt(state, frame), frame)),
    [from],
    1,
  );
}

export interface TwinSettings {
  readonly backend?: BackendChoice;
  readonly gap?: number;
  /** Seconds for one plan. */
  readonly timeLimit?: number;
  /** Is told of the moves that the search tried for each plan. */
  readonly onTrace?: (trace: SearchTrace) => void;
}

/** Well inside the five minutes between two plans. */
const STEP_SECONDS = 120;

export function gapOf({ gap }: TwinSettings): number {
  return gap ?? DEFAULT_GAP;
}

export function twinOf(
  scenario: Scenario,
  scheduler: Scheduler,
  forecaster: Forecaster,
  { gap, timeLimit, onTrace }: TwinSettings,
  seed?: number,
): Twin {
  return { scenario, scheduler, forecaster, gap, seconds: timeLimit ?? STEP_SECONDS, seed, onTrace };
}

export function logFallback({ replanning, rivals = [] }: StepResults, log: Log = SILENT): void {
  for (const { schedule, replanning: own } of [{ schedule: undefined, replanning }, ...rivals])
    if (own?.fallback)
      log.warn({ at: isoTime(own.time), schedule, reason: own.fallback }, 'kept the previous plan');
}
