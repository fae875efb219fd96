import {
  connect,
  ErrorCode,
  Events,
  type JetStreamClient,
  type JetStreamManager,
  type JetStreamPublishOptions,
  type NatsConnection,
  NatsError,
  type Payload,
  type PubAck,
  type StoredMsg,
  type StreamInfo,
} from 'nats';
import { messageOf, ServiceError } from '../../support/errors.js';
import { type Log, SILENT } from '../../support/log.js';
import { pause } from '../../support/pause.js';
import { serviceUrl } from '../../support/service-url.js';
import { SECOND } from '../../support/time.js';
import { loginOptions, NATS_SECRETS } from './login.js';
import { isUnanswered, prospectOf, REFUSAL, reasonOf, refusal, unless } from './refusals.js';

const BETWEEN_ATTEMPTS = 250;

/** A server that starts beside the twin is up by then, while a wrong address should not be waited on for ever. */
const FIRST_CONTACT = 10 * SECOND;

async function dial(url: string, log: Log): Promise<NatsConnection> {
  const servers = url
    .split(',')
    .map((server) => serviceUrl('--nats', server.trim(), ['nats', 'tls'], NATS_SECRETS));
  const options = {
    servers: servers.map(({ host }) => host),
    name: 'hydrotwin',
    maxReconnectAttempts: -1,
    reconnectTimeWait: 500,
    timeout: 10 * SECOND,
    // A node that is frozen, or vanished without a word, is left within 15 seconds.
    pingInterval: 5 * SECOND,
    ...loginOptions(servers),
  };
  for (let tries = 0, until = Date.now() + FIRST_CONTACT; ; tries++, await pause(BETWEEN_ATTEMPTS)) {
    try {
      return await connect(options);
    } catch (cause) {
      const away = cause instanceof NatsError && cause.code === ErrorCode.ConnectionRefused;
      if (!away || Date.now() >= until)
        throw new ServiceError(`NATS at ${url} cannot be reached or refused the login: ${messageOf(cause)}`, {
          cause,
        });
      if (tries === 0) log.warn({ url }, 'NATS is not up; waiting a little for it');
    }
  }
}

/** A connection to JetStream that reconnects for ever. */
export class Link {
  connected = true;
  /** When the connection last came back, or JetStream answered again. */
  recoveredAt = -Infinity;
  readonly client: JetStreamClient;
  readonly clustered: boolean;
  /** The most bytes in one message, with its headers. */
  readonly maxPayload: number;
  private closing = false;
  /** Why each request that is being tried again last failed. */
  private readonly troubles = new Map<symbol, string>();

  private constructor(
    readonly connection: NatsConnection,
    readonly manager: JetStreamManager,
    readonly log: Log,
    private readonly patience: number,
  ) {
    this.client = connection.jetstream();
    this.clustered = Boolean(connection.info?.cluster);
    this.maxPayload = connection.info?.max_payload ?? 1_048_576;
    void this.watch();
  }

  /** `patience` is how many milliseconds a request is tried for. */
  static async open(url: string, log = SILENT, patience = Infinity): Promise<Link> {
    const connection = await dial(url, log);
    const manager = await connection.jetstreamManager({ checkAPI: false });
    try {
      await manager.getAccountInfo();
    } catch (cause) {
      // A cluster without a leader is waited for, by the first request that needs it.
      if (!(connection.info?.jetstream && cause instanceof NatsError && prospectOf(cause) === 'passing')) {
        await connection.close();
        throw new ServiceError(
          `NATS at ${url} gave no stream (${messageOf(cause)}); is JetStream on (nats-server -js)?`,
          { cause },
        );
      }
    }
    return new Link(connection, manager, log, patience);
  }

  /** Why work on NATS stands still, if it does. */
  get trouble(): string | undefined {
    return this.connected ? [...this.troubles.values()][0] : 'NATS is away';
  }

  /** For this long, a node that is catching up may deny what is there. */
  private get doubt(): number {
    return (this.clustered ? 15 : 2) * SECOND;
  }

  /** Makes a request until it succeeds, or fails in a way that waiting cannot cure. It may thus be made twice. */
  async persist<Result>(what: string, request: () => Promise<Result>): Promise<Result> {
    const [key, deadline] = [Symbol(), Date.now() + this.patience];
    const failure = (reason: string, cause?: unknown): ServiceError =>
      new ServiceError(`NATS could not ${what}: ${reason}`, { cause });
    try {
      for (let sureAt = Date.now(); ; await pause(BETWEEN_ATTEMPTS)) {
        if (this.closing || this.connection.isClosed()) {
          const cause = this.closing ? undefined : await this.connection.closed();
          throw failure(messageOf(cause ?? 'the connection was closed'), cause);
        }
        if (!this.connected && Date.now() >= deadline) throw failure('the server is away');
        if (!this.connected) continue;
        try {
          const result = await request();
          if (this.troubles.delete(key) && this.troubles.size === 0) this.recover('JetStream answers again');
          return result;
        } catch (cause) {
          if (!(cause instanceof NatsError)) throw cause;
          if (this.connection.isClosed()) continue;
          const [prospect, now] = [prospectOf(cause), Date.now()];
          sureAt = prospect === 'passing' ? now : Math.max(sureAt, this.recoveredAt);
          if (prospect === 'final' || now >= Math.min(deadline, sureAt + this.doubt))
            throw failure(reasonOf(cause), cause);
          this.note(key, `NATS cannot ${what}: ${reasonOf(cause)}`);
        }
      }
    } finally {
      this.troubles.delete(key);
    }
  }

  /** Asks until the answer is `plausible`, or has stood for longer than a node takes to catch up. */
  async settled<Result>(ask: () => Promise<Result>, plausible: (answer: Result) => boolean): Promise<Result> {
    for (const began = Date.now(); ; await pause(BETWEEN_ATTEMPTS)) {
      const answer = await ask();
      if (
        plausible(answer) ||
        !this.clustered ||
        Date.now() >= Math.max(began, this.recoveredAt) + this.doubt
      )
        return answer;
    }
  }

  /** One attempt, for `persist`. A stream without a leader and a deleted one are equally silent, so it asks which. */
  async store(subject: string, data?: Payload, options?: Partial<JetStreamPublishOptions>): Promise<PubAck> {
    try {
      return await this.client.publish(subject, data, options);
    } catch (error) {
      if (!isUnanswered(error) || (await this.manager.streams.names(subject).next()).length > 0) throw error;
      throw refusal(404, REFUSAL.noStream, 'no stream holds its subject; was it deleted?');
    }
  }

  streamInfo(stream: string): Promise<StreamInfo> {
    return this.persist(`read the stream ${stream}`, () => this.manager.streams.info(stream));
  }

  /** The streams that hold any subject that the filter matches. */
  holdersOf(filter: string): Promise<string[]> {
    return this.persist('look for a stream', () => this.manager.streams.names(filter).next());
  }

  /** The most bytes that the stream takes in one message, with its headers. */
  async roomIn(stream: string): Promise<number> {
    const { max_msg_size: size } = (await this.streamInfo(stream)).config;
    return Math.min(this.maxPayload, size > 0 ? size : Infinity);
  }

  /** The stream's first message from a sequence on whose subject matches the filter. */
  firstMessage(stream: string, from: number, filter = '>'): Promise<StoredMsg | undefined> {
    const request = { seq: from, next_by_subj: filter };
    return this.persist(`read the stream ${stream}`, () =>
      this.manager.streams.getMessage(stream, request).catch(unless(REFUSAL.noMessage)),
    );
  }

  async close(): Promise<void> {
    this.closing = true;
    await this.connection.close();
  }

  private note(key: symbol, reason: string): void {
    if (this.trouble === undefined)
      this.log.warn({ reason }, 'JetStream is not taking requests; trying again');
    this.troubles.set(key, reason);
  }

  private recover(news: string): void {
    this.recoveredAt = Date.now();
    this.log.info({}, news);
  }

  private async watch(): Promise<void> {
    for await (const { type } of this.connection.status()) {
      if (type === Events.Disconnect && !this.closing) {
        this.connected = false;
        this.log.warn({}, 'NATS is away; waiting for it');
      } else if (type === Events.Reconnect) {
        this.connected = true;
        this.recover('NATS is back');
      }
    }
  }
}
