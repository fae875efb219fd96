// The work queue. A message is a bare subject, `hydrotwin_backtest.jobs.BUILD.BACKTEST.KEY`, which names two objects.
import { AckPolicy, type Consumer, type JsMsg, millis, nanos, RetentionPolicy } from 'nats';
import type { Link } from '../../streams/nats/connection.js';
import { provision, warnIfAlone } from '../../streams/nats/provision.js';
import { apiCode, isUnanswered, REFUSAL, unless } from '../../streams/nats/refusals.js';
import { SECOND } from '../../support/time.js';
import { KEPT, Objects } from './objects.js';

/** No scenario's stream or subject can have this name, since theirs go on with a hyphen or a dot. */
export const STREAM = 'hydrotwin_backtest';
const ROLL_CALL = `${STREAM}.workers`;
/** How long a worker may be silent before its job goes to another. */
const ACK_WAIT = 20 * SECOND;

/** One job of one backtest. */
export interface Ticket {
  readonly backtest: string;
  readonly key: string;
}

export function objectName({ backtest, key }: Ticket, what: 'job' | 'outcome'): string {
  return `${backtest}/${key}/${what}`;
}

export function ticketOf(subject: string): Ticket {
  const [backtest, key] = subject.split('.').slice(-2);
  return { backtest, key };
}

/** The jobs of one build. Another build's could come out differently, so they are for its own workers. */
export class Queue {
  private readonly prefix: string;

  private constructor(
    readonly link: Link,
    readonly objects: Objects,
    readonly build: string,
  ) {
    this.prefix = `${STREAM}.jobs.${build}`;
  }

  /** Creates what the server lacks, and leaves what it has as its operator set it. */
  static async open(link: Link, build: string): Promise<Queue> {
    const { streams } = link.manager;
    const config = {
      name: STREAM,
      subjects: [`${STREAM}.jobs.>`],
      retention: RetentionPolicy.Workqueue,
      max_age: nanos(KEPT),
    };
    await provision(
      link,
      `open the stream ${STREAM}`,
      async ({ replicas, maxBytes }) =>
        (await streams.info(STREAM).catch(unless(REFUSAL.noStream))) ??
        streams.add({ ...config, num_replicas: replicas, max_bytes: maxBytes }),
    );
    await warnIfAlone(link, STREAM);
    return new Queue(link, await Objects.open(link), build);
  }

  async add({ backtest, key }: Ticket): Promise<void> {
    await this.link.persist('queue a job', () => this.link.store(`${this.prefix}.${backtest}.${key}`));
  }

  /** The keys of a backtest's jobs that wait or are being done. */
  async keysOf(backtest: string): Promise<Set<string>> {
    const { state } = await this.link.persist('read the queue', () =>
      this.link.manager.streams.info(STREAM, { subjects_filter: `${this.prefix}.${backtest}.*` }),
    );
    return new Set(Object.keys(state.subjects ?? {}).map((subject) => ticketOf(subject).key));
  }

  /** A job, if one comes within a second, and how long the server waits for a sign of life from its worker. */
  take(): Promise<{ readonly message: JsMsg; readonly ackWait: number } | undefined> {
    return this.link.persist('take a job', async () => {
      const consumer = await this.consumer();
      const { config } = await consumer.info(true);
      const message = await consumer.next({ expires: SECOND });
      return message ? { message, ackWait: millis(config.ack_wait ?? nanos(ACK_WAIT)) } : undefined;
    });
  }

  /** Answers `workers` for as long as the connection lasts. */
  announce(): void {
    this.link.connection.subscribe(ROLL_CALL, {
      callback: (error, call) => error ?? call.respond(this.build),
    });
  }

  /** The build of each worker that answers. The queue cannot tell a busy worker from a dead one. */
  workers(): Promise<string[]> {
    return this.link.persist('look for workers', async () => {
      const builds: string[] = [];
      try {
        for await (const answer of await this.link.connection.requestMany(ROLL_CALL, '', { maxWait: SECOND }))
          builds.push(answer.string());
      } catch (error) {
        if (!isUnanswered(error)) throw error;
      }
      return builds;
    });
  }

  private async consumer(): Promise<Consumer> {
    const { client, manager } = this.link;
    try {
      return await client.consumers.get(STREAM, this.build);
    } catch (error) {
      if (apiCode(error) !== REFUSAL.noConsumer) throw error;
    }
    await manager.consumers.add(STREAM, {
      durable_name: this.build,
      filter_subject: `${this.prefix}.>`,
      ack_policy: AckPolicy.Explicit,
      ack_wait: nanos(ACK_WAIT),
      max_ack_pending: -1,
    });
    return client.consumers.get(STREAM, this.build);
  }
}
