import {
  type ConnectionOptions,
  connect,
  credsAuthenticator,
  type JetStreamManager,
  type NatsConnection,
} from 'nats';
import { messageOf, ServiceError } from '../../errors.js';
import type { Scenario } from '../../scenario/scenario.js';
import { serviceUrl } from '../../service-url.js';
import { readText } from '../../text-file.js';
import { subjectOf, subjectPrefix, token } from './messages.js';

export interface ScenarioStream {
  readonly connection: NatsConnection;
  readonly manager: JetStreamManager;
  readonly name: string;
}

function credentials(): ConnectionOptions {
  const { NATS_CREDS, NATS_TOKEN, NATS_USER, NATS_PASSWORD } = process.env;
  if (!NATS_CREDS)
    return { token: NATS_TOKEN || undefined, user: NATS_USER || undefined, pass: NATS_PASSWORD || undefined };
  try {
    const text = NATS_CREDS.includes('-----BEGIN') ? NATS_CREDS : readText(NATS_CREDS).text;
    return { authenticator: credsAuthenticator(Buffer.from(text)) };
  } catch {
    throw new ServiceError('NATS_CREDS must be the path of a readable .creds file, or its contents');
  }
}

async function streamName(manager: JetStreamManager, scenario: Scenario): Promise<string> {
  const [existing] = await manager.streams.names(subjectOf(scenario, scenario.series[0])).next();
  if (existing) return existing;
  const name = `hydrotwin-${encodeURIComponent(token(scenario.name))}`.replaceAll('%', '_');
  return (await manager.streams.add({ name, subjects: [`${subjectPrefix(scenario)}.>`] })).config.name;
}

/** Connects, and finds the stream that holds the scenario's subjects or creates one. It reconnects for ever. */
export async function openStream(url: string, scenario: Scenario): Promise<ScenarioStream> {
  const secrets = 'NATS_CREDS, NATS_TOKEN, or NATS_USER and NATS_PASSWORD';
  const servers = url
    .split(',')
    .map((server) => serviceUrl('--nats', server.trim(), ['nats', 'tls'], secrets));
  const tls = servers.some(({ protocol }) => protocol === 'tls:') ? { tls: {} } : {};
  const options = {
    servers: servers.map(({ host }) => host),
    name: 'hydrotwin',
    maxReconnectAttempts: -1,
    reconnectTimeWait: 500,
  };
  const connection = await connect({ ...options, ...tls, ...credentials() }).catch((cause: unknown) => {
    throw new ServiceError(`NATS at ${url} cannot be reached or refused the login: ${messageOf(cause)}`, {
      cause,
    });
  });
  try {
    const manager = await connection.jetstreamManager();
    return { connection, manager, name: await streamName(manager, scenario) };
  } catch (cause) {
    await connection.close();
    throw new ServiceError(
      `NATS at ${url} gave no stream (${messageOf(cause)}); is JetStream on (nats-server -js)?`,
      { cause },
    );
  }
}
