import { fork } from 'node:child_process';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SolverProcess } from '../scheduler/solver-process.js';
import type { BackendChoice } from '../solver/backend.js';

export const DAY_MAIN = fileURLToPath(new URL(`./day-main${extname(import.meta.url)}`, import.meta.url));

/**
 * Does a job in a process of its own, so that it has a core, starts from nothing that another day left, and takes
 * nothing else down. Gives the outcome's text, or nothing if the signal came first. It rejects if the process dies.
 * `backend` serves a job that leaves the choice open.
 */
export function runInProcess(
  job: string,
  backend: BackendChoice = 'auto',
  signal?: AbortSignal,
): Promise<string | undefined> {
  if (signal?.aborted) return Promise.resolve(undefined);
  return new Promise((resolve, reject) => {
    const child = fork(DAY_MAIN, [backend], {
      execArgv: DAY_MAIN.endsWith('.ts') ? ['--import', 'tsx'] : [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    let outcome: string | undefined;
    const hangUp = (): void => {
      if (child.connected) child.disconnect();
    };
    signal?.addEventListener('abort', hangUp);
    child.on('message', (text: string) => {
      outcome = text;
      hangUp();
    });
    child.on('error', reject).on('exit', (status, killedBy) => {
      signal?.removeEventListener('abort', hangUp);
      if (outcome !== undefined || signal?.aborted) resolve(outcome);
      else reject(new Error(`the day's process ended (${killedBy ?? `status ${status}`})`));
    });
    // If this cannot be sent, the exit says why.
    if (child.pid !== undefined) child.send(job, () => undefined);
  });
}

/** A back end that does not load is bad input, rather than a failure of every day. */
export async function checkBackend(backend: BackendChoice | undefined): Promise<void> {
  if (backend !== 'addon') return;
  const solver = new SolverProcess(backend);
  await solver.start().finally(() => solver.close());
}
