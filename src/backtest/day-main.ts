// The process that replays one day. `day-process.ts` is its other end.

import { SolverPool } from '../scheduler/solver-pool.js';
import type { BackendChoice } from '../solver/backend.js';
import { messageOf } from '../support/errors.js';
import { parseExact, stringifyExact } from '../support/exact-json.js';
import { SECOND } from '../support/time.js';
import { replayEvents } from '../twin/replay-events.js';
import { type Finished, failureText, type Job } from './job.js';

let solver: SolverPool | undefined;

async function replayJob({ scenario, options, events, future }: Job, solver: SolverPool): Promise<Finished> {
  const recording = { scenario, events, future: future.map((samples) => new Map(samples)) };
  const settings = { ...options, run: 'backtest' };
  const { frames, summary, dispatches, failures } = await replayEvents(recording, solver, settings);
  if (failures.length > 0) throw failures[0];
  if (dispatches.size === 0) throw new Error('no sample of load was usable, so nothing was planned');
  return { summary, frames, dispatches: [...dispatches] };
}

async function answer(text: string): Promise<string> {
  try {
    const job = parseExact(text) as Job;
    const { backend = 'auto' } = job.options;
    // The other cores have days of their own.
    solver = new SolverPool(backend === 'auto' ? (process.argv[2] as BackendChoice) : backend, 1);
    return stringifyExact(await replayJob(job, solver));
  } catch (error) {
    return failureText(messageOf(error));
  }
}

// The parent says when to end, by hanging up or by dying. A busy solver would notice neither.
process.on('SIGINT', () => undefined).on('SIGTERM', () => undefined);
process.on('exit', () => solver?.close());
process.on('disconnect', () => {
  // To exit at once would leave the solver as a zombie, which nobody reaps in a container.
  solver?.close();
  setTimeout(() => process.exit(), SECOND).unref();
});
process.once('message', async (text: string) => {
  // The parent may have gone while this process was loading.
  if (!process.connected) return;
  process.send?.(await answer(text), undefined, undefined, () => undefined);
});
