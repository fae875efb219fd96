// A real NATS and InfluxDB 1 on free loopback ports, for `npm run live`, the tests and the benchmark.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Server {
  readonly url: string;
  /** Starts it again, with its data. */
  start(): Promise<void>;
  stop(signal?: NodeJS.Signals): Promise<void>;
  /** For one that does not end it, such as SIGSTOP. */
  signal(name: NodeJS.Signals): void;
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

/**
 * Kills the server when this process ends, however it ends. A shell waits on a pipe from this process, and the
 * operating system closes that pipe even after a SIGKILL, when no handler of ours could run.
 */
function killWithThisProcess(server: ChildProcess): void {
  const guard = spawn('sh', ['-c', `read -r line; kill -KILL ${server.pid}`], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  // Once the server has ended, its id may be given to another process.
  server.once('exit', () => guard.kill('SIGKILL'));
}

/** `detached` keeps it out of the terminal's process group, so that Ctrl-C leaves it for its starter to stop. */
async function server(command: string, args: string[], url: string, detached: boolean): Promise<Server> {
  let child: ChildProcess;
  const handle: Server = {
    url,
    async start() {
      let output = '';
      child = spawn(command, args, { stdio: ['ignore', 'ignore', 'pipe'], detached });
      await once(child, 'spawn');
      killWithThisProcess(child);
      child.stderr?.on('data', (text) => {
        output = (output + text).slice(-2000);
      });
      while (!(await listens(Number(new URL(url).port)))) {
        if (child.exitCode !== null) throw new Error(`${command} ended: ${output}`);
        await sleep(50);
      }
    },
    async stop(signal = 'SIGTERM') {
      if (!child.kill(signal)) return;
      child.kill('SIGCONT');
      await once(child, 'exit');
    },
    signal: (name) => void child.kill(name),
  };
  await handle.start();
  return handle;
}

export async function natsServer(
  data: string,
  { flags = ['-js'], detached = false, command = 'nats-server' } = {},
): Promise<Server> {
  const port = await freePort();
  const args = ['-a', '127.0.0.1', '-p', `${port}`, '-sd', data, ...flags];
  return server(command, args, `nats://127.0.0.1:${port}`, detached);
}

/** Three nodes, named `node0` to `node2`. They may not have a leader yet. */
export async function natsCluster(data: string, command = 'nats-server'): Promise<Server[]> {
  const routes: string[] = [];
  while (routes.length < 3) routes.push(`nats://127.0.0.1:${await freePort()}`);
  const nodes: Server[] = [];
  for (const [i, route] of routes.entries()) {
    const flags = [
      '-js',
      '-n',
      `node${i}`,
      '--cluster_name',
      'site',
      '--cluster',
      route,
      '--routes',
      `${routes}`,
    ];
    nodes.push(await natsServer(join(data, `node${i}`), { flags, command }));
  }
  return nodes;
}

export async function influxServer(
  data: string,
  { auth = false, detached = false, maxSeries = 1_000_000 } = {},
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
max-series-per-database = ${maxSeries}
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
