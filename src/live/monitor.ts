import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { InputError, messageOf, ServiceError } from '../support/errors.js';
import type { Log } from '../support/log.js';
import { pause } from '../support/pause.js';
import { SECOND } from '../support/time.js';
import { healthOf, type Status } from './health.js';
import { registryOf } from './prometheus.js';
import { Watchers } from './watchers.js';

export interface Address {
  readonly host: string;
  readonly port: number;
  /** Any free port will do if this one is taken. */
  readonly loose?: boolean;
}

/** What a browser is shown. */
export interface View {
  /** The page at `/`. The last one is written once the run has ended. */
  page(isLast?: boolean): Promise<string>;
  /** The plan ahead as CSV in parts, unless there is none yet. Throws an `InputError` for a length that is no use. */
  table(minutes?: number): Iterable<string> | undefined;
  /** What `/events` says of the run. */
  status(status: Status): object;
}

/** Sends `ending` to the browsers that watch, with the last page, and closes the server. `signal` cuts that short. */
export type StopServing = (ending: object, signal: AbortSignal) => Promise<void>;

const LOOPBACK = '127.0.0.1';
/** How long the end of the process waits for the last page to be written, and then for it to be sent. */
const LAST_PAGE_PATIENCE = 10 * SECOND;
const SENDING_PATIENCE = 2 * SECOND;

function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[?::1\]?)(:\d+)?$/i.test(host);
}

/** `auto` is port 9464 on loopback, or a free one beside another twin. */
export function parseListen(text: string): Address | undefined {
  if (text === 'off') return undefined;
  if (text === 'auto') return { host: LOOPBACK, port: 9464, loose: true };
  const [, bracketed, plain, port] = /^(?:(?:\[(.+)\]|([^:]*)):)?(\d{1,5})$/.exec(text) ?? [];
  if (port === undefined || Number(port) > 65_535)
    throw new InputError('--listen must be PORT, HOST:PORT, auto or off');
  return { host: bracketed ?? (plain || LOOPBACK), port: Number(port) };
}

/** On loopback, a web page could otherwise read the view by pointing a name of its own at this machine. */
function isForeign({ headers }: IncomingMessage, host: string): boolean {
  return isLoopback(host) && !isLoopback(headers.host ?? host);
}

function sendPage({ headers }: IncomingMessage, response: ServerResponse, text: string): void {
  const etag = `"${createHash('sha1').update(text).digest('hex')}"`;
  const known = headers['if-none-match']?.includes(etag);
  response
    .writeHead(known ? 304 : 200, {
      'content-type': 'text/html; charset=utf-8',
      'cache-control': 'no-cache',
      etag,
    })
    .end(known ? undefined : text);
}

async function sendTable(response: ServerResponse, view: View, minutes: string | null): Promise<void> {
  const parts = view.table(minutes === null ? undefined : Number(minutes));
  if (!parts) {
    response.writeHead(503, { 'content-type': 'text/plain' }).end('There is no plan yet.\n');
    return;
  }
  response.writeHead(200, {
    'content-type': 'text/csv; charset=utf-8',
    'content-disposition': 'attachment; filename="plan.csv"',
    'cache-control': 'no-cache',
  });
  // A reader that leaves halfway is no fault of the twin's.
  await pipeline(Readable.from(parts), response).catch(() => undefined);
}

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  host: string,
  status: () => Status,
  view: View,
  watchers: Watchers,
): Promise<void> {
  const { url = '', method } = request;
  const [path, query] = url.split('?');
  if (method !== 'GET' && method !== 'HEAD') {
    response.writeHead(405, { allow: 'GET, HEAD' }).end();
  } else if (['/', '/events', '/plan.csv'].includes(path) && isForeign(request, host)) {
    response
      .writeHead(403, { 'content-type': 'text/plain' })
      .end('The view is for this machine: ask for it as localhost, or give --listen another address.\n');
  } else if (path === '/') {
    sendPage(request, response, await view.page());
  } else if (path === '/events' && method === 'GET') {
    watchers.add(response);
  } else if (path === '/plan.csv') {
    await sendTable(response, view, new URLSearchParams(query).get('minutes'));
  } else if (path === '/healthz') {
    const health = healthOf(status(), Date.now());
    response
      .writeHead(health.status === 'failing' ? 503 : 200, { 'content-type': 'application/json' })
      .end(`${JSON.stringify(health)}\n`);
  } else if (path === '/metrics') {
    const registry = registryOf(status());
    const text = await registry.metrics();
    response.writeHead(200, { 'content-type': registry.contentType }).end(text);
  } else {
    response
      .writeHead(404, { 'content-type': 'text/plain' })
      .end('Try /, /plan.csv, /healthz or /metrics.\n');
  }
}

/** The result, or nothing if the work fails, takes longer than that, or is cut short. */
async function within<Result>(
  patience: number,
  signal: AbortSignal,
  work: Promise<Result>,
): Promise<Result | undefined> {
  const done = new AbortController();
  const late = pause(patience, AbortSignal.any([signal, done.signal])).then(() => undefined);
  return Promise.race([work.catch(() => undefined), late]).finally(() => done.abort());
}

/** Serves the view, `/healthz` and `/metrics`. Returns the way to stop. */
export async function serveStatus(
  { host, port, loose }: Address,
  status: () => Status,
  view: View,
  log: Log,
): Promise<StopServing> {
  const watchers = new Watchers(() => view.status(status()));
  const server = createServer((request, response) => {
    answer(request, response, host, status, view, watchers).catch((error: unknown) =>
      response
        .writeHead(error instanceof InputError ? 400 : 500, { 'content-type': 'text/plain' })
        .end(messageOf(error)),
    );
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    if (!loose)
      throw new ServiceError(
        `--listen: cannot listen on ${host}:${port} (${messageOf(cause)}); choose another address`,
        { cause },
      );
    await once(server.listen(0, host), 'listening');
  }
  const url = `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
  log.info({ url }, 'serving the view, /healthz and /metrics');
  return async (ending, signal) => {
    const page = watchers.count > 0 ? await within(LAST_PAGE_PATIENCE, signal, view.page(true)) : undefined;
    await within(SENDING_PATIENCE, signal, watchers.end({ ...ending, page }));
    server.close().closeAllConnections();
  };
}
