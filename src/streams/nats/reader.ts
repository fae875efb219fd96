import { AckPolicy, type ConsumerInfo, DeliverPolicy, nanos, type StreamInfo } from 'nats';
import type { Log } from '../../support/log.js';
import { DAY } from '../../support/time.js';
import type { Link } from './connection.js';
import { type Delivered, pull } from './pull.js';
import { REFUSAL, unless } from './refusals.js';

/** The last message that was read, and when the stream stored it. */
export interface Position {
  readonly sequence: number;
  readonly storedAt: number;
}

export const BEGINNING: Position = { sequence: 0, storedAt: 0 };

const BATCH = 128;
/** The server removes the consumer of a run that has been given up. */
const ABANDONED = 30 * DAY;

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
  private consumer?: ConsumerInfo;
  private delivered = 0;
  private unacknowledged?: Delivered;

  constructor(
    private readonly settings: ReaderSettings,
    public position: Position,
  ) {}

  /** The next messages. There are none only if the whole stream has been read. */
  async backlog(): Promise<Delivered[]> {
    // One message alone may be of any size.
    for (let most = BATCH; ; most = 1) {
      const pending = await this.pending();
      const messages = pending > 0 ? await this.fetch(Math.min(pending, most)) : [];
      if (pending === 0 || messages.length > 0) return messages;
      // The server's count can include messages that have been deleted.
      if ((await this.firstUnread()) === Infinity) return [];
    }
  }

  /** The next message, if one comes within a second. */
  async next(): Promise<Delivered[]> {
    return this.fetch(1);
  }

  /** Acknowledges all that has been read. Call it once the effect of that is safe. */
  acknowledge(): void {
    if (!this.settings.link.connection.isClosed()) this.unacknowledged?.acknowledge();
    this.unacknowledged = undefined;
  }

  private async pending(): Promise<number> {
    const { link, stream } = this.settings;
    for (;;) {
      // One that has expired or does not answer is quicker replaced than waited for.
      const info = this.consumer
        ? await link.manager.consumers.info(stream, this.consumer.name).catch(() => undefined)
        : await this.replaceConsumer();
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

  private async fetch(count: number): Promise<Delivered[]> {
    const { link, stream } = this.settings;
    const messages: Delivered[] = [];
    if (!this.consumer) return messages;
    const { name, config } = this.consumer;
    for (const message of await pull(link, stream, name, Math.min(count, config.max_batch || count))) {
      if (message.delivery !== this.delivered + 1 || (await this.skipped(message.sequence))) break;
      this.delivered++;
      if (message.sequence <= this.position.sequence) continue;
      messages.push(message);
      this.unacknowledged = message;
      this.position = { sequence: message.sequence, storedAt: message.storedAt };
    }
    return messages;
  }

  private checkPosition({ state, created }: StreamInfo): void {
    const { stream, log } = this.settings;
    const { sequence } = this.position;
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

  /** The old ones go first, since the stream may allow only one. */
  private async replaceConsumer(): Promise<ConsumerInfo> {
    const { link, stream, prefix, checkOwner } = this.settings;
    const { consumers } = link.manager;
    const info = await link.settled(
      () => link.streamInfo(stream),
      ({ state }) => state.last_seq >= this.position.sequence,
    );
    await checkOwner();
    this.checkPosition(info);
    const config = {
      durable_name: `${prefix}${Date.now().toString(36)}${process.pid.toString(36)}`,
      deliver_policy: DeliverPolicy.StartSequence,
      opt_start_seq: this.position.sequence + 1,
      ack_policy: AckPolicy.All,
      ack_wait: nanos(DAY),
      max_ack_pending: -1,
      inactive_threshold: Math.min(
        nanos(ABANDONED),
        info.config.consumer_limits?.inactive_threshold || Infinity,
      ),
    };
    const consumer = await link.persist(`replace the run's consumer on the stream ${stream}`, async () => {
      for await (const { name } of consumers.list(stream))
        if (name.startsWith(prefix) && name !== config.durable_name)
          await consumers.delete(stream, name).catch(unless(REFUSAL.noConsumer));
      return consumers.add(stream, config);
    });
    [this.consumer, this.delivered, this.unacknowledged] = [consumer, 0, undefined];
    return consumer;
  }
}
