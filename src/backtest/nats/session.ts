import { Link } from '../../streams/nats/connection.js';
import type { Log } from '../../support/log.js';
import { Shutdown } from '../../support/shutdown.js';
import { Queue } from './queue.js';

export interface QueueOptions {
  /** The NATS server's URL. */
  readonly nats: string;
  readonly log?: Log;
  readonly signal?: AbortSignal;
}

/** Connects for the length of the work. Once the signal has come, a server that is away is not waited for long. */
export async function withQueue(
  { nats, log, signal }: QueueOptions,
  build: string,
  work: (queue: Queue) => Promise<void>,
): Promise<void> {
  const link = await Link.open(nats, log);
  const shutdown = new Shutdown(signal);
  shutdown.allCut.addEventListener('abort', () => void link.close());
  try {
    await work(await Queue.open(link, build));
  } catch (error) {
    if (!shutdown.allCut.aborted) throw error;
  } finally {
    await link.close();
    shutdown.dispose();
  }
}
