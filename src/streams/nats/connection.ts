import {
  connect,
  ErrorCode,
  Events,
  type JetStreamClient,
  type JetStreamManager,
  type NatsConnection,
  NatsError,
  type StoredMsg,
  type StreamInfo,
} from 'nats';
import { messageOf, ServiceError } from '../../support/errors.js';
import { type Log, SILENT } from '../../support/log.js';
import { pause } from '../../support/pause.js';
import { serviceUrl } from '../../support/service-url.js';
import { loginOptions, NATS_SECRETS } from './login.js';

/** JetStream's own number for a refusal. */
export function apiCode(error: unknown): number | undefined {
  return error instanceof NatsError ? error.api_error?.err_code : undefined;
}

/** JetStream is starting, or has no leader. */
const UNAVAILABLE = 10008;
const NO_MESSAGE = 10037;

function passes(error: unknown): boolean {
  if (!(error instanceof NatsError)) return false;
  if (error.api_error) return apiCode(error) === UNAVAILABLE;
  return [ErrorCode.Timeout, ErrorCode.NoResponders, ErrorCode.Disconnect].includes(error.code as ErrorCode);
}

/** A connection to JetStream that reconnects for ever. */
export class Link {
  connected = true;
  /** When the connection last came back. */
  reconnectedAt = -Infinity;
  readonly client: JetStreamClient;
  private closing = false;

  private constructor(
    readonly connection: NatsConnection,
    readonly manager: JetStreamManager,
    readonly log: Log,
  ) {
    this.client = connection.jetstream();
    void this.watch();
  }

  static async open(url: string, log = SILENT): Promise<Link> {
    const servers = url
      .split(',')
      .map((server) => serviceUrl('--nats', server.trim(), ['nats', 'tls'], NATS_SECRETS));
    const connection = await connect({
      servers: servers.map(({ host }) => host),
      name: 'hydrotwin',
      maxReconnectAttempts: -1,
      reconnectTimeWait: 500,
      // A peer that vanished without a word is noticed within a minute.
      pingInterval: 20_000,
      ...loginOptions(servers),
    }).catch((cause: unknown) => {
      throw new ServiceError(`NATS at ${url} cannot be reached or refused the login: ${messageOf(cause)}`, {
        cause,
      });
    });
    try {
      return new Link(connection, await connection.jetstreamManager(), log);
    } catch (cause) {
      await connection.close();
      throw new ServiceError(
        `NATS at ${url} gave no stream (${messageOf(cause)}); is JetStream on (nats-server -js)?`,
        { cause },
      );
    }
  }

  /** The most bytes in one message, less room for its headers. */
  get maxPayload(): number {
    return (this.connection.info?.max_payload ?? 1_048_576) - 1024;
  }

  /**
   * Makes a request until the server answers it. It may thus be made twice. A server that is there but finds nobody
   * to answer for a minute has lost the stream, which waiting does not mend.
   */
  async persist<Result>(what: string, request: () => Promise<Result>): Promise<Result> {
    for (let unanswered = 0; ; await pause(250)) {
      if (this.closing || this.connection.isClosed()) {
        const cause = this.closing ? undefined : await this.connection.closed();
        throw new ServiceError(`NATS could not ${what}: ${messageOf(cause ?? 'the connection was closed')}`, {
          cause,
        });
      }
      if (!this.connected) continue;
      try {
        return await request();
      } catch (cause) {
        if (!(cause instanceof NatsError)) throw cause;
        unanswered = cause.code === ErrorCode.NoResponders && !cause.api_error ? unanswered + 1 : 0;
        if (unanswered > 240)
          throw new ServiceError(`NATS could not ${what}: no stream answers; was it deleted?`, { cause });
        if (!passes(cause) && !this.connection.isClosed())
          throw new ServiceError(`NATS could not ${what}: ${cause.api_error?.description ?? cause.message}`, {
            cause,
          });
      }
    }
  }

  streamInfo(stream: string): Promise<StreamInfo> {
    return this.persist(`read the stream ${stream}`, () => this.manager.streams.info(stream));
  }

  /** The stream's first message from a sequence on whose subject matches the filter. */
  firstMessage(stream: string, from: number, filter = '>'): Promise<StoredMsg | undefined> {
    const request = { seq: from, next_by_subj: filter };
    return this.persist(`read the stream ${stream}`, () =>
      this.manager.streams
        .getMessage(stream, request)
        .catch((error: unknown) => (apiCode(error) === NO_MESSAGE ? undefined : Promise.reject(error))),
    );
  }

  async close(): Promise<void> {
    this.closing = true;
    await this.connection.close();
  }

  private async watch(): Promise<void> {
    for await (const { type } of this.connection.status()) {
      if (type === Events.Disconnect && !this.closing) {
        this.connected = false;
        this.log.warn({}, 'NATS is away; waiting for it');
      } else if (type === Events.Reconnect) {
        [this.connected, this.reconnectedAt] = [true, Date.now()];
        this.log.info({}, 'NATS is back');
      }
    }
  }
}
