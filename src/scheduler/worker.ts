// The solver's process. `SolverProcess` is its other end.

import type { BackendChoice, BackendName } from '../solver/backend.js';
import { openBackend } from '../solver/open.js';
import { InputError, messageOf } from '../support/errors.js';
import { type PackedRequest, RecentPlans } from './recent-plans.js';
import { type Schedule, type ScheduleResult, schedule } from './schedule.js';

export type WorkerMessage =
  | { readonly type: 'ready'; readonly backend: BackendName }
  | { readonly type: 'interim'; readonly result: Schedule }
  | { readonly type: 'done'; readonly result: ScheduleResult }
  | { readonly type: 'error'; readonly message: string; readonly input: boolean };

/** Resolves once the message has left, which a long one does only while this thread is free. */
function send(message: WorkerMessage): Promise<void> {
  return new Promise((resolve) => {
    if (process.connected) process.send?.(message, () => resolve());
    else resolve();
  });
}

function report(error: unknown): void {
  send({ type: 'error', message: messageOf(error), input: error instanceof InputError });
}

// Ctrl-C and a service manager's stop reach the whole process group. The parent decides when this process ends.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
process.on('disconnect', () => process.exit());

openBackend(process.argv[2] as BackendChoice).then((backend) => {
  const recent = new RecentPlans();
  process.on('message', (request: PackedRequest) => {
    const onInterim = (result: Schedule): Promise<void> => send({ type: 'interim', result });
    schedule(backend, recent.unpack(request), onInterim).then((result) => {
      recent.add(result);
      return send({ type: 'done', result });
    }, report);
  });
  send({ type: 'ready', backend: backend.name });
}, report);
