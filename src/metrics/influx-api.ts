import { InfluxDB, setLogger, type WriteApi } from '@influxdata/influxdb-client';
import { messageOf, ServiceError } from '../support/errors.js';
import { serviceUrl } from '../support/service-url.js';
import { isoTime } from '../support/time.js';

export interface InfluxTarget {
  readonly url: string;
  /** For InfluxDB 1, `database` or `database/retention-policy`. */
  readonly bucket: string;
  readonly org: string;
  /** For InfluxDB 1, `user:password`. */
  readonly token?: string;
}

/** The most points to hand over between two flushes. */
export const BATCH = 5000;
const TIMEOUT = 10_000;

/** The server is there, and will not have us. */
export class Refusal extends ServiceError {}

/** Checks the settings without the server, and returns its address. */
export function influxBase({ url, token }: InfluxTarget): string {
  const base = serviceUrl('--influx', url, ['http', 'https'], 'INFLUX_TOKEN').href.replace(/\/$/, '');
  if (token && /[^ -~]/.test(token))
    throw new ServiceError('INFLUX_TOKEN holds a line break or another character that no header can carry');
  return base;
}

interface Answer extends Pick<Response, 'ok' | 'status' | 'headers'> {
  readonly text: string;
}

async function request(base: string, path: string, init: RequestInit, stop?: AbortSignal): Promise<Answer> {
  const timeout = new AbortController();
  const abort = (): void => timeout.abort(new Error('no answer'));
  const timer = setTimeout(abort, TIMEOUT);
  stop?.addEventListener('abort', abort);
  try {
    const response = await fetch(base + path, { ...init, signal: timeout.signal });
    const { ok, status, headers } = response;
    return { ok, status, headers, text: await response.text() };
  } catch (cause) {
    throw new ServiceError(
      `InfluxDB at ${base} cannot be reached: ${messageOf((cause as Error).cause ?? cause)}`,
      { cause },
    );
  } finally {
    clearTimeout(timer);
    stop?.removeEventListener('abort', abort);
  }
}

interface Server {
  readonly base: string;
  /** Of InfluxDB 1: its minor version. */
  readonly minor?: string;
  /** The login, in the form that this version takes. */
  readonly headers: Record<string, string>;
}

async function identify(target: InfluxTarget, stop?: AbortSignal): Promise<Server> {
  const { token } = target;
  const base = influxBase(target);
  // Every InfluxDB 1 takes `Basic`, while `Token` needs 1.8 and a password without spaces.
  const login = (basic: boolean): Record<string, string> =>
    token ? { authorization: basic ? `Basic ${btoa(token)}` : `Token ${token}` } : {};
  const hasUser = Boolean(token?.includes(':'));
  const ping = await request(base, '/ping', { headers: login(hasUser) }, stop);
  const passing = ping.status >= 500 || [408, 429].includes(ping.status);
  if (!ping.ok)
    throw new (passing ? ServiceError : Refusal)(
      `InfluxDB at ${base} answers ${ping.status} to /ping${passing ? '' : '; check the URL and INFLUX_TOKEN'}`,
    );
  const minor = /^v?1\.(\d+)/.exec(ping.headers.get('x-influxdb-version') ?? '')?.[1];
  return { base, minor, headers: login(minor !== undefined && hasUser) };
}

function quoted(name: string): string {
  return `"${name.replace(/[\\"]/g, '\\$&')}"`;
}

/** The latest time that InfluxDB can store. */
const END_OF_TIME = '2262-04-11T00:00:00Z';

/** Deletes the points with these tags from a time on. Returns the server's answer if it refuses, as InfluxDB 3 does. */
export async function deletePoints(
  target: InfluxTarget,
  tags: Readonly<Record<string, string>>,
  from: number,
  stop?: AbortSignal,
): Promise<string | undefined> {
  const { bucket, org } = target;
  const { base, minor, headers } = await identify(target, stop);
  const matching = (term: (key: string) => string): string => Object.keys(tags).map(term).join(' AND ');
  const post = (path: string, body: URLSearchParams | Blob): Promise<Answer> =>
    request(base, path, { method: 'POST', headers, body }, stop);
  let answer: Answer;
  if (minor === undefined) {
    const predicate = matching((key) => `${key}=${quoted(tags[key])}`);
    const json = JSON.stringify({ start: isoTime(from), stop: END_OF_TIME, predicate });
    const body = new Blob([json], { type: 'application/json' });
    answer = await post(`/api/v2/delete?${new URLSearchParams({ org, bucket })}`, body);
  } else {
    const q = `DELETE WHERE ${matching((key) => `${key} = $${key}`)} AND time >= '${isoTime(from)}'`;
    const [db] = bucket.split('/');
    answer = await post('/query', new URLSearchParams({ db, q, params: JSON.stringify(tags) }));
  }
  // InfluxDB 1 reports a statement's error with status 200.
  return answer.ok && !answer.text.includes('"error"') ? undefined : `${answer.status} ${answer.text.trim()}`;
}

/** Asks the server for its version, and returns a writer for that version that never retries or drops by itself. */
export async function openWriteApi(target: InfluxTarget, stop?: AbortSignal): Promise<WriteApi> {
  const { bucket, org } = target;
  const { base, minor, headers } = await identify(target, stop);
  const legacy = minor !== undefined && Number(minor) < 8;
  const [db, rp = ''] = bucket.split('/');
  if (minor !== undefined) {
    // A user who may write but not create gets a refusal here, which matters only if the first write fails too.
    const q = `CREATE DATABASE ${quoted(db)}`;
    const body = new URLSearchParams({ q });
    const { status } = await request(base, '/query', { method: 'POST', headers, body }, stop);
    if ([502, 503, 504].includes(status))
      throw new ServiceError(`InfluxDB at ${base} answers ${status} to /query`);
  }

  // Every failure also rejects `flush`, and is reported from there.
  setLogger({ error: () => undefined, warn: () => undefined });
  const api = new InfluxDB({ url: base, timeout: TIMEOUT, headers }).getWriteApi(org, bucket, 'ms', {
    // A full batch would be sent by the client itself, which reports no failure.
    batchSize: BATCH + 1,
    flushInterval: 0,
    maxRetries: 0,
  });
  if (legacy) api.path = `/write?${new URLSearchParams({ db, rp, precision: 'ms' })}`;
  return api;
}
