import { concatMap, EMPTY, mergeScan, type OperatorFunction } from 'rxjs';
import type { Sink } from '../metrics/sink.js';
import type { Frame } from '../streams/events.js';
import { initialState, type TwinState } from './state.js';
import { type StepResults, step, type Twin } from './step.js';

/** The state after a frame, and its results unless it was history. */
export type Move = [TwinState, StepResults?];

/**
 * Frames in, moves out, one step at a time. Frames that come faster than the solver works queue up, which costs
 * a few numbers each. After `signal`, the step under way finishes and the queue is let go.
 */
export function runTwin(
  twin: Twin,
  signal?: AbortSignal,
  from = initialState(twin.scenario),
): OperatorFunction<Frame, Move> {
  return mergeScan(
    ([state]: Move, frame: Frame) => (signal?.aborted ? EMPTY : step(twin, state, frame)),
    [from],
    1,
  );
}

/** Passes each result on once the sink has stored it. The twin does not wait for a sink that is down. */
export function deliverTo(sink: Sink | undefined): OperatorFunction<StepResults, StepResults> {
  return concatMap(async (results) => {
    await sink?.write([results]);
    return results;
  });
}
