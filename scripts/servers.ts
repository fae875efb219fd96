// A real NATS and InfluxDB 1 on free loopback ports, for `npm run live` and the tests.
import { type ChildProcess, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Server {
  readonly url: string;
  /** Starts it again, with its data. */
  start(): Promise<void>;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

export type Row = Record<string, unknown>;

export interface InfluxServer extends Server {
  /** The rows of an InfluxQL query, each with the tags of its series. */
  query(q: string, parameters?: Record<string, string>): Promise<Row[]>;
}

interface Answer {
  readonly error?: string;
  readonly results?: { error?: string; series?: { tags?: Row; columns: string[]; values?: unknown[][] }[] }[];
}

const CACHE = resolve('.cache/servers');
const PACKAGES = { 'nats-server': 'nats-server', influxd: 'influxdb' };

/** Unpacks Debian's packages with apt state of its own, so it needs no root and installs no service. */
function fetchPackages(packages: readonly string[]): void {
  const work = mkdtempSync(join(tmpdir(), 'hydrotwin-apt-'));
  mkdirSync(join(work, 'lists/partial'), { recursive: true });
  mkdirSync(CACHE, { recursive: true });
  const apt = ['-qq', '-o', `Dir::State::Lists=${work}/lists`, '-o', `Dir::Cache=${work}`];
  try {
    // One unreachable source fails the update, although the download may well work.
    spawnSync('apt-get', [...apt, 'update']);
    execFileSync('apt-get', [...apt, 'download', ...packages], { cwd: work, stdio: 'pipe' });
    for (const deb of readdirSync(work).filter((file) => file.endsWith('.deb')))
      execFileSync('dpkg', ['-x', join(work, deb), CACHE]);
  } catch (cause) {
    throw new Error(
      `Could not fetch ${packages.join(' and ')} with apt. Put nats-server and influxd 1.x on PATH; see docs/internals/development.md.`,
      { cause },
    );
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/** Puts both servers on PATH, fetching those that are not there. */
export function provideServers(): void {
  const folders = [
    ...(process.env.PATH ?? '').split(delimiter),
    join(CACHE, 'usr/bin'),
    join(CACHE, 'usr/sbin'),
  ];
  process.env.PATH = folders.join(delimiter);
  const missing = Object.entries(PACKAGES).filter(
    ([command]) => !folders.some((folder) => existsSync(join(folder, command))),
  );
  if (missing.length > 0) fetchPackages(missing.map(([, name]) => name));
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

function listens(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(Boolean(socket.destroy())));
    socket.on('error', () => resolve(false));
  });
}

/** `detached` keeps it out of the terminal's process group, so that Ctrl-C leaves it for its starter to stop. */
async function server(command: string, args: string[], url: string, detached: boolean): Promise<Server> {
  let child: ChildProcess;
  const handle: Server = {
    url,
    async start() {
      let output = '';
      child = spawn(command, args, { stdio: ['ignore', 'ignore', 'pipe'], detached });
      child.stderr?.on('data', (text) => {
        output = (output + text).slice(-2000);
      });
      while (!(await listens(Number(new URL(url).port)))) {
        if (child.exitCode !== null) throw new Error(`${command} ended: ${output}`);
        await sleep(50);
      }
    },
    async stop(signal = 'SIGTERM') {
      if (child.kill(signal)) await once(child, 'exit');
    },
  };
  await handle.start();
  return handle;
}

export async function natsServer(data: string, { flags = ['-js'], detached = false } = {}): Promise<Server> {
  const port = await freePort();
  return server(
    'nats-server',
    ['-a', '127.0.0.1', '-p', `${port}`, '-sd', data, ...flags],
    `nats://127.0.0.1:${port}`,
    detached,
  );
}

export async function influxServer(
  data: string,
  { auth = false, detached = false } = {},
): Promise<InfluxServer> {
  const [port, rpcPort, config] = [await freePort(), await freePort(), join(data, 'influxdb.conf')];
  const folder = (name: string): string => JSON.stringify(join(data, name));
  writeFileSync(
    config,
    `reporting-disabled = true
reporting-enabled = false
bind-address = "127.0.0.1:${rpcPort}"
[meta]
dir = ${folder('meta')}
[data]
dir = ${folder('data')}
wal-dir = ${folder('wal')}
[monitor]
store-enabled = false
[http]
bind-address = "127.0.0.1:${port}"
auth-enabled = ${auth}
log-enabled = false
`,
  );
  const handle = await server('influxd', ['run', '-config', config], `http://127.0.0.1:${port}`, detached);
  return {
    ...handle,
    async query(q, parameters = {}) {
      const search = new URLSearchParams({ q, db: 'hydrotwin', ...parameters });
      const { results = [], error } = (await (
        await fetch(`${handle.url}/query?${search}`, { method: 'POST' })
      ).json()) as Answer;
      const failure = error ?? results[0].error;
      // The twin makes the database, and may not have done so yet.
      if (failure && !failure.startsWith('database not found')) throw new Error(`${failure}: ${q}`);
      return (results[0].series ?? []).flatMap(({ tags, columns, values = [] }) =>
        values.map((row) => ({ ...tags, ...Object.fromEntries(row.map((value, i) => [columns[i], value])) })),
      );
    },
  };
}
