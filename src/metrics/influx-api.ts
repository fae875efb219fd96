import { InfluxDB, setLogger, type WriteApi } from '@influxdata/influxdb-client';
import { messageOf, ServiceError } from '../support/errors.js';
import { serviceUrl } from '../support/service-url.js';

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

async function request(base: string, path: string, init: RequestInit, stop?: AbortSignal): Promise<Response> {
  const timeout = new AbortController();
  const abort = (): void => timeout.abort(new Error('no answer'));
  const timer = setTimeout(abort, TIMEOUT);
  stop?.addEventListener('abort', abort);
  try {
    const response = await fetch(base + path, { ...init, signal: timeout.signal });
    await response.arrayBuffer();
    return response;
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

/** Asks the server for its version, and returns a writer for that version that never retries or drops by itself. */
export async function openWriteApi(target: InfluxTarget, stop?: AbortSignal): Promise<WriteApi> {
  const { bucket, org, token } = target;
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
  const legacy = minor !== undefined && Number(minor) < 8;
  const headers = login(minor !== undefined && hasUser);
  const [db, rp = ''] = bucket.split('/');
  if (minor !== undefined) {
    // A user who may write but not create gets a refusal here, which matters only if the first write fails too.
    const q = `CREATE DATABASE "${db.replace(/[\\"]/g, '\\$&')}"`;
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
