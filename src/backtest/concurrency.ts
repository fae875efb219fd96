import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { InputError } from '../support/errors.js';

export function jobCount(jobs = availableParallelism()): number {
  if (Number.isInteger(jobs) && jobs > 0) return jobs;
  throw new InputError(`--jobs must be a whole number above zero, but is ${jobs}`);
}

/** Runs `count` of the lane side by side. One that fails stops the others, and is reported once all have ended. */
export async function concurrently(
  count: number,
  signal: AbortSignal | undefined,
  lane: (signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const failure = new AbortController();
  const stop = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal;
  setMaxListeners(0, stop);
  await Promise.all(Array.from({ length: count }, () => lane(stop).catch((error) => failure.abort(error))));
  failure.signal.throwIfAborted();
}
