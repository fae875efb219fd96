import { concatMap, EMPTY, filter, map, mergeScan, type OperatorFunction, pipe } from 'rxjs';
import type { Sink } from '../metrics/sink.js';
import type { Frame } from '../streams/events.js';
import { initialState, type TwinState } from './state.js';
import { type StepResults, step, type Twin } from './step.js';

/**
 * Frames in, results out, one step at a time. Frames that come faster than the solver works queue up, which costs
 * a few numbers each. After `signal`, the step under way finishes and the queue is let go.
 */
export function runTwin(twin: Twin, signal?: AbortSignal): OperatorFunction<Frame, StepResults> {
  const seed: [TwinState, StepResults?] = [initialState(twin.scenario)];
  return pipe(
    mergeScan(([state], frame: Frame) => (signal?.aborted ? EMPTY : step(twin, state, frame)), seed, 1),
    map(([, results]) => results),
    filter((results) => results !== undefined),
  );
}

/** Passes each result on once the sink has stored it. The twin does not wait for a sink that is down. */
export function deliverTo(sink: Sink | undefined): OperatorFunction<StepResults, StepResults> {
  return concatMap(async (results) => {
    await sink?.write(results);
    return results;
  });
}
