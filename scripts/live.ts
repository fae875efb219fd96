// `npm run live`: starts NATS and InfluxDB, publishes a scenario at speed, and shadows it.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Command } from 'commander';
import { provideServers } from './server-packages.js';
import { freePort, type InfluxServer, influxServer, natsServer, type Server } from './servers.js';

const program = new Command('npm run live --')
  .argument('[scenario]', 'a scenario with files and an end', 'scenarios/synthetic-day.yaml')
  .option('--speed <factor>', 'multiples of real time', '1000')
  .option('--out <dir>', 'the folder for result files', 'out/live')
  .option('--keep', 'leave the servers running afterwards, until Ctrl-C')
  .parse();
const [scenario] = program.processedArgs as [string];
const { speed, out, keep } = program.opts<{ speed: string; out: string; keep?: boolean }>();

const commands: ChildProcess[] = [];
const stop = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop.abort());
stop.signal.addEventListener('abort', () => {
  for (const command of commands) command.kill('SIGTERM');
});

/** Runs a command to its end, and stops the other if it fails. It hears of Ctrl-C once, from here. */
async function hydrotwin(...args: string[]): Promise<void> {
  if (stop.signal.aborted) return;
  const command = spawn(process.execPath, ['dist/cli/main.js', ...args], {
    stdio: ['ignore', 'inherit', args[0] === 'shadow' ? 'inherit' : 'pipe'],
    detached: true,
  });
  commands.push(command);
  // Two progress bars would overwrite each other.
  const said = command.stderr ? text(command.stderr) : '';
  const [status] = await once(command, 'exit');
  if (status === 0 || stop.signal.aborted) return;
  process.stderr.write(await said);
  process.exitCode = status ?? 1;
  stop.abort();
}

async function printSavings(influx: InfluxServer): Promise<void> {
  const query = 'SELECT sum(savedMwh) FROM imbalance GROUP BY schedule';
  console.log(`From InfluxDB: ${query}`);
  for (const { schedule, sum } of await influx.query(query))
    console.log(`  saved against ${schedule}: ${Number(sum).toFixed(2)} MWh`);
}

provideServers();
const data = mkdtempSync(join(tmpdir(), 'hydrotwin-live-'));
const servers: Server[] = [];
try {
  const nats = await natsServer(data, { detached: true });
  servers.push(nats);
  const influx = await influxServer(data, { detached: true });
  servers.push(influx);
  console.log(`NATS is at ${nats.url}, and InfluxDB at ${influx.url} with the database hydrotwin.`);
  const view = `127.0.0.1:${await freePort()}`;
  console.log(`Watch the run at http://${view}/ while it lasts.`);
  await Promise.all([
    hydrotwin(
      'shadow',
      scenario,
      '--nats',
      nats.url,
      '--influx',
      influx.url,
      '--clock',
      'events',
      '--run',
      'live',
      '--listen',
      view,
      '--out',
      out,
    ),
    hydrotwin('publish', scenario, '--nats', nats.url, '--speed', speed),
  ]);
  if (!process.exitCode) await printSavings(influx);
  if (keep && !stop.signal.aborted) {
    console.log('The servers run until Ctrl-C, and their data goes with them.');
    await once(stop.signal, 'abort');
  }
} finally {
  await Promise.all(servers.map((server) => server.stop()));
  rmSync(data, { recursive: true, force: true });
}
