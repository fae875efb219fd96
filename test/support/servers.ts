import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratch, writeFiles } from './files.js';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function listens(port) {
  return new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(Boolean(socket.destroy())));
    socket.on('error', () => resolve(false));
  });
}

/** A real server on loopback that can be stopped, and started again with its data. */
async function server(command, args, port) {
  let child: ChildProcess;
  const handle = {
    async start() {
      let output = '';
      child = spawn(command, args, { stdio: ['ignore', 'ignore', 'pipe'] });
      child.stderr.on('data', (text) => {
        output = (output + text).slice(-2000);
      });
      while (!(await listens(port))) {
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

export async function startNats(extra = ['-js']) {
  const port = await freePort();
  const handle = await server(
    'nats-server',
    ['-a', '127.0.0.1', '-p', `${port}`, '-sd', scratch(), ...extra],
    port,
  );
  return { ...handle, url: `nats://127.0.0.1:${port}` };
}

export async function startInflux({ auth = false } = {}) {
  const [port, rpcPort, data] = [await freePort(), await freePort(), scratch()];
  const folder = writeFiles({
    'influxdb.conf': `reporting-disabled = true
reporting-enabled = false
bind-address = "127.0.0.1:${rpcPort}"
[meta]
dir = "${data}/meta"
[data]
dir = "${data}/data"
wal-dir = "${data}/wal"
[monitor]
store-enabled = false
[http]
bind-address = "127.0.0.1:${port}"
auth-enabled = ${auth}
log-enabled = false
`,
  });
  const handle = await server('influxd', ['run', '-config', join(folder, 'influxdb.conf')], port);
  const url = `http://127.0.0.1:${port}`;
  /** The rows of an InfluxQL query, as objects. */
  async function query(q, parameters = {}) {
    const search = new URLSearchParams({ q, db: 'hydrotwin', ...parameters });
    const { results, error } = await (await fetch(`${url}/query?${search}`, { method: 'POST' })).json();
    if (error) throw new Error(error);
    const { columns, values = [] } = results[0].series?.[0] ?? {};
    return values.map((row) => Object.fromEntries(row.map((value, i) => [columns[i], value])));
  }
  return { ...handle, url, query };
}
