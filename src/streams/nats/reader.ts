import { AckPolicy, type Consumer, DeliverPolicy, type JsMsg, nanos } from 'nats';
import { ServiceError } from '../../support/errors.js';
import type { Log } from '../../support/log.js';
import { DAY, SECOND } from '../../support/time.js';
import { apiCode, type Link } from './connection.js';

/** The last message that was read, and when the stream stored it. */
export interface Position {
  readonly sequence: number;
  readonly storedAt: number;
}

export const BEGINNING: Position = { sequence: 0, storedAt: 0 };

const BATCH = 128;
const CONSUMER_NOT_FOUND = 10014;
/** The server removes the consumer of a run that has been given up. */
const ABANDONED = 30 * DAY;

export function storedAt(message: JsMsg): number {
  return Math.floor(message.info.timestampNanos / 1e6);
}

export interface ReaderSettings {
  readonly link: Link;
  readonly stream: string;
  /** What the names of this run's consumers begin with. */
  readonly prefix: string;
  readonly log: Log;
  /** Throws unless this process still owns the run. */
  readonly checkOwner: () => Promise<void>;
}

/**
 * Reads a stream in order from a position, no faster than it is asked to. The position is the truth: whenever a
 * delivery may have been lost, a new durable consumer begins there and replaces the old.
 */
export class Reader {
  private consumer?: Consumer;
  private delivered = 0;
  private unacknowledged?: JsMsg;
  private copiesPending = false;

  constructor(
    private readonly settings: ReaderSettings,
    public position: Position,
  ) {}

  /** The next messages. There are none only if the whole stream has been read. */
  async backlog(): Promise<JsMsg[]> {
    for (;;) {
      const pending = await this.pending();
      const messages = pending > 0 ? await this.fetch(Math.min(pending, BATCH)) : [];
      if (pending === 0 || messages.length > 0) return messages;
      // The server's count can include messages that have been deleted.
      if ((await this.firstUnread()) === Infinity) return [];
    }
  }

  /** The next message, if one comes within a second. */
  async next(): Promise<JsMsg[]> {
    return this.fetch(1);
  }

  /** Whether the server has copied all that a site's own streams hold. */
  async sourcesAreRead(): Promise<boolean> {
    if (!this.copiesPending) return true;
    const { link, stream } = this.settings;
    const { sources = [] } = await link.streamInfo(stream);
    return sources.every(({ lag, active }) => lag === 0 && active >= 0);
  }

  /** Acknowledges all that has been read. Call it once the effect of that is safe. */
  acknowledge(): void {
    if (!this.settings.link.connection.isClosed()) this.unacknowledged?.ack();
    this.unacknowledged = undefined;
  }

  private async pending(): Promise<number> {
    const { link, stream } = this.settings;
    for (;;) {
      const consumer = this.consumer ?? (await this.replaceConsumer());
      const info = await link.persist(`read the stream ${stream}`, () =>
        consumer.info().catch((error: unknown) => {
          if (apiCode(error) !== CONSUMER_NOT_FOUND) throw error;
        }),
      );
      if (
        info?.delivered.consumer_seq === this.delivered &&
        !(await this.skipped(info.delivered.stream_seq + 1))
      )
        return info.num_pending;
      this.consumer = undefined;
    }
  }

  private async firstUnread(): Promise<number> {
    const { link, stream } = this.settings;
    return (await link.firstMessage(stream, this.position.sequence + 1))?.seq ?? Infinity;
  }

  /** Whether a message before `sequence` is unread. On NATS 2.9, purging one subject moves consumers past others. */
  private async skipped(sequence: number): Promise<boolean> {
    return sequence > this.position.sequence + 1 && (await this.firstUnread()) < sequence;
  }

  private async fetch(count: number): Promise<JsMsg[]> {
    const messages: JsMsg[] = [];
    const batch = await this.consumer?.fetch({ max_messages: count, expires: SECOND }).catch(() => undefined);
    if (!batch) return messages;
    // A server that goes away does not end the request.
    const timer = setTimeout(() => batch.stop(), 3 * SECOND);
    try {
      for await (const message of batch) {
        if (message.info.deliverySequence !== this.delivered + 1 || (await this.skipped(message.seq))) break;
        this.delivered++;
        if (message.seq <= this.position.sequence) continue;
        messages.push(message);
        this.unacknowledged = message;
        this.position = { sequence: message.seq, storedAt: storedAt(message) };
      }
    } catch {
      this.consumer = undefined;
    } finally {
      clearTimeout(timer);
      batch.stop();
    }
    return messages;
  }

  private async checkPosition(): Promise<void> {
    const { link, stream, log } = this.settings;
    const { state, created, sources } = await link.streamInfo(stream);
    const { sequence } = this.position;
    this.copiesPending = Boolean(sources?.length);
    if (sequence === 0) return;
    if (state.last_seq < sequence || Date.parse(created) > this.position.storedAt) {
      log.warn(
        { stream },
        'the stream is not the one that was read before; reading it from its first message',
      );
      this.position = BEGINNING;
    } else if (state.first_seq > sequence + 1) {
      log.warn(
        { stream, from: sequence + 1, to: state.first_seq - 1 },
        'the stream dropped messages before they were read',
      );
    }
  }

  private async replaceConsumer(): Promise<Consumer> {
    const { link, stream, prefix, checkOwner } = this.settings;
    const { consumers } = link.manager;
    await checkOwner();
    await this.checkPosition();
    const name = `${prefix}${Date.now().toString(36)}${process.pid.toString(36)}`;
    const config = {
      durable_name: name,
      deliver_policy: DeliverPolicy.StartSequence,
      opt_start_seq: this.position.sequence + 1,
      ack_policy: AckPolicy.All,
      ack_wait: nanos(DAY),
      max_ack_pending: -1,
      inactive_threshold: nanos(ABANDONED),
    };
    const consumer = await link.persist(`create a consumer on the stream ${stream}`, async () => {
      await consumers.add(stream, config);
      return link.client.consumers.get(stream, name);
    });
    await link
      .persist(`remove the run's old consumers from the stream ${stream}`, async () => {
        for await (const old of consumers.list(stream))
          if (old.name.startsWith(prefix) && old.name !== name) await consumers.delete(stream, old.name);
      })
      .catch((error: unknown) => {
        if (!(error instanceof ServiceError && apiCode(error.cause) === CONSUMER_NOT_FOUND)) throw error;
      });
    [this.consumer, this.delivered, this.unacknowledged] = [consumer, 0, undefined];
    return consumer;
  }
}
