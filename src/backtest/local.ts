import { messageOf } from '../support/errors.js';
import { concurrently } from './concurrency.js';
import { runInProcess } from './day-process.js';
import { failureText, parseOutcome, type Runner } from './job.js';

/** Does `jobs` tasks at a time on this machine. */
export function localRunner(jobs: number, signal?: AbortSignal): Runner {
  return (tasks, settle) => {
    const waiting = [...tasks];
    return concurrently(Math.min(jobs, tasks.length), signal, async (stop) => {
      for (let task = waiting.shift(); task && !stop.aborted; task = waiting.shift()) {
        const text = await runInProcess(task.text(), 'auto', stop).catch((error) =>
          failureText(messageOf(error)),
        );
        if (text === undefined) return;
        const outcome = parseOutcome(text);
        // Ctrl-C can kill a solver that is just starting, which is no fault of the day's.
        if (!(stop.aborted && 'error' in outcome)) await settle(task, outcome);
      }
    });
  };
}
