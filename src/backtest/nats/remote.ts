// The backtest's end of the queue. A worker stores an outcome before it takes the job off the queue, so a job that has
// left the queue with no outcome was lost, however that came about, and is sent again.
import { createHash, randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { SILENT } from '../../support/log.js';
import { pause } from '../../support/pause.js';
import { MINUTE, SECOND } from '../../support/time.js';
import { type Outcome, parseOutcome, type Runner, type Task } from '../job.js';
import { objectName, type Queue } from './queue.js';
import { type QueueOptions, withQueue } from './session.js';

interface RemoteOptions extends QueueOptions {
  readonly out?: string;
}

const POLL = 250;
/** In polls. A job can be done and still be queued, if its worker died just then. */
const SWEEP_EVERY = 120;
const ROLL_CALL_EVERY = 5 * SECOND;

/** The same for a backtest that resumes, which thus finds what the workers did meanwhile. */
function backtestId(out: string | undefined): string {
  const place = out === undefined ? randomUUID() : `${hostname()}:${resolve(out)}`;
  return createHash('sha256').update(place).digest('hex').slice(0, 16);
}

/** Says when no worker is there, again every minute, and when one has come. */
async function watchWorkers(
  queue: Queue,
  { nats, log = SILENT }: RemoteOptions,
  signal: AbortSignal,
): Promise<void> {
  let [known, saidAt] = [-1, 0];
  for (; !signal.aborted; await pause(ROLL_CALL_EVERY, signal)) {
    const builds = await queue.workers();
    const workers = builds.filter((build) => build === queue.build).length;
    const otherBuilds = [...new Set(builds)].filter((build) => build !== queue.build);
    if (signal.aborted || (workers === known && (workers > 0 || Date.now() < saidAt + MINUTE))) continue;
    [known, saidAt] = [workers, Date.now()];
    if (workers > 0) log.info({ workers }, 'workers are present');
    else if (otherBuilds.length === 0)
      log.warn({ start: `hydrotwin worker --nats ${nats}` }, 'waiting for a worker');
    else
      log.warn({ build: queue.build, otherBuilds }, 'waiting for a worker; those present run another build');
  }
}

function outcomeOf(text: string): Outcome {
  try {
    const outcome = parseOutcome(text);
    if ('error' in outcome || outcome.summary.imbalanceMwh) return outcome;
  } catch {
    // Reported below.
  }
  return { error: 'what the worker stored is no result' };
}

async function seeThrough(
  queue: Queue,
  { out, signal }: RemoteOptions,
  ...[tasks, settle]: Parameters<Runner>
): Promise<void> {
  const { objects } = queue;
  const backtest = backtestId(out);
  const left = new Map(tasks.map((task) => [task.key, task]));
  // A worker passes over a job whose object is gone, so to delete that is to withdraw the job.
  const withdraw = (key: string): Promise<void> => objects.delete(objectName({ backtest, key }, 'job'));

  async function collectOrSend(task: Task, queued: boolean): Promise<void> {
    const ticket = { backtest, key: task.key };
    const [job, outcome] = [objectName(ticket, 'job'), objectName(ticket, 'outcome')];
    const text = await objects.get(outcome);
    if (text !== undefined) {
      await settle(task, outcomeOf(text));
      left.delete(task.key);
      await withdraw(task.key);
      await objects.delete(outcome);
      return;
    }
    if (!(queued && (await objects.has(job)))) await objects.put(job, task.text());
    if (!queued) await queue.add(ticket);
  }

  const earlier = await queue.keysOf(backtest);
  for (const key of earlier) if (!left.has(key)) await withdraw(key);
  for (const task of tasks) if (!signal?.aborted) await collectOrSend(task, earlier.has(task.key));
  for (let poll = 1; left.size > 0 && !signal?.aborted; poll++) {
    await pause(POLL, signal);
    const queued = await queue.keysOf(backtest);
    for (const task of left.values())
      if (!queued.has(task.key) || poll % SWEEP_EVERY === 0) await collectOrSend(task, queued.has(task.key));
  }
  for (const key of left.keys()) await withdraw(key);
}

/** Leaves the tasks to the workers on a NATS server, and waits for as long as that takes. */
export function remoteRunner(options: RemoteOptions, build: string): Runner {
  return (tasks, settle) =>
    withQueue(options, build, async (queue) => {
      const over = new AbortController();
      // Whatever trouble the watch meets with the server, the work meets too, and reports.
      watchWorkers(queue, options, over.signal).catch(() => undefined);
      await seeThrough(queue, options, tasks, settle).finally(() => over.abort());
    });
}
