import type { JsMsg } from 'nats';
import { buildId } from '../backtest/build-id.js';
import { concurrently, jobCount } from '../backtest/concurrency.js';
import { checkBackend, runInProcess } from '../backtest/day-process.js';
import { failureText, parseOutcome } from '../backtest/job.js';
import { objectName, type Queue, ticketOf } from '../backtest/nats/queue.js';
import { type QueueOptions, withQueue } from '../backtest/nats/session.js';
import type { BackendChoice } from '../solver/backend.js';
import { messageOf } from '../support/errors.js';
import { SILENT } from '../support/log.js';

export interface WorkerOptions extends QueueOptions {
  /** How many days to replay at a time. By default one for each core. */
  readonly jobs?: number;
  /** For the jobs whose backtest leaves it at `auto`. */
  readonly backend?: BackendChoice;
}

export interface WorkerSummary {
  readonly build: string;
  readonly finished: number;
  readonly failed: number;
}

/** A job that has taken down this many processes would take down the next one too. */
const ATTEMPTS = 3;

/** Does one job, up to storing its outcome, and says what became of it. */
async function attempt(
  queue: Queue,
  message: JsMsg,
  { backend, log = SILENT }: WorkerOptions,
  stop: AbortSignal,
): Promise<'finished' | 'failed' | 'passed' | 'again'> {
  const { objects } = queue;
  const ticket = ticketOf(message.subject);
  const { deliveryCount } = message.info;
  // A worker may have died between storing the outcome and saying so.
  if (message.redelivered && (await objects.get(objectName(ticket, 'outcome'))) !== undefined)
    return 'passed';
  let text: string | undefined;
  if (deliveryCount > ATTEMPTS) {
    text = failureText(`given up after ${ATTEMPTS} attempts, in the last of which its worker died`);
  } else {
    const job = await objects.get(objectName(ticket, 'job'));
    if (job === undefined) return 'passed';
    log.info({ ...ticket, attempt: deliveryCount }, 'began a job');
    try {
      text = await runInProcess(job, backend, stop);
    } catch (error) {
      log.warn({ ...ticket, reason: messageOf(error) }, 'lost a job');
      if (deliveryCount < ATTEMPTS) return 'again';
      text = failureText(`given up after ${ATTEMPTS} attempts, in the last of which ${messageOf(error)}`);
    }
  }
  const outcome = text === undefined ? undefined : parseOutcome(text);
  if (text === undefined || !outcome || (stop.aborted && 'error' in outcome)) {
    // As a new message, so that being stopped does not count among the job's attempts.
    await queue.add(ticket);
    return 'passed';
  }
  await objects.put(objectName(ticket, 'outcome'), text);
  if ('error' in outcome) log.warn({ ...ticket, reason: outcome.error }, 'a job failed');
  else log.info(ticket, 'finished a job');
  return 'error' in outcome ? 'failed' : 'finished';
}

/** Replays days for every backtest on the server, until the signal. The days under way then go back to the queue. */
export async function worker(options: WorkerOptions): Promise<WorkerSummary> {
  const { backend, signal, log = SILENT } = options;
  const jobs = jobCount(options.jobs);
  const summary = { build: buildId(), finished: 0, failed: 0 };
  await checkBackend(backend);
  await withQueue(options, summary.build, async (queue) => {
    const { link } = queue;
    queue.announce();
    log.info({ build: summary.build, jobs }, 'waiting for jobs');
    signal?.addEventListener('abort', () =>
      log.info({}, 'stopping; the jobs under way go back to the queue'),
    );
    await concurrently(jobs, signal, async (stop) => {
      while (!stop.aborted) {
        const taken = await queue.take();
        if (!taken) continue;
        const { message, ackWait } = taken;
        const alive = setInterval(() => link.connection.isClosed() || message.working(), ackWait / 5);
        const fate = await attempt(queue, message, options, stop).finally(() => clearInterval(alive));
        if (fate === 'finished' || fate === 'failed') summary[fate]++;
        // If this is lost, the job comes again and is found done.
        if (fate === 'again') message.nak();
        else message.ack();
        await link.persist('take an acknowledgement', () => link.connection.flush());
      }
    });
  });
  return summary;
}
