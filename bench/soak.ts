// A shadow on a careless feed, under random faults of itself, its servers and its disk, must store what an undisturbed replay stores.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, linkSync, mkdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { provideCurrentNats, provideServers } from '../scripts/server-packages.js';
import { type InfluxServer, influxServer, natsCluster, natsServer, type Server } from '../scripts/servers.js';
import { seededRandom } from '../src/support/random.js';
import { WORK } from './cases.js';
import { hydrotwin, MAIN } from './hydrotwin.js';
import { type Part, type Row, row } from './part.js';
import { soakFeed } from './soak-feed.js';
import { soakScenario } from './soak-scenario.js';

const FAULTS = Number(process.env.HYDROTWIN_FAULTS ?? 200);
const SEED = Number(process.env.HYDROTWIN_SEED ?? 1);
/** In milliseconds: the most that a fault lasts, and that passes before the next. One in twenty outlasts a request. */
const [BRIEF, LONG, BETWEEN] = [1200, 8000, 800];
/** The feed is paced so that it outlasts the faults. */
const SECONDS_PER_FAULT = 1.9;
const HOURS = 48;
const FILES = ['imbalance.csv', 'dispatch.csv'];

/** A command under a supervisor, which starts it again only after a kill. To end by itself with an error is a failure. */
class Supervised implements Server {
  readonly url = '';
  readonly done: Promise<void>;
  private child?: ChildProcess;
  private settle: (error?: Error) => void = () => undefined;

  constructor(private readonly args: readonly string[]) {
    this.done = new Promise((resolve, reject) => {
      this.settle = (error) => (error ? reject(error) : resolve());
    });
    this.done.catch(() => undefined);
  }

  async start(): Promise<void> {
    let said = '';
    const child = spawn(process.execPath, [MAIN, ...this.args], { stdio: ['ignore', 'ignore', 'pipe'] });
    this.child = child;
    child.stderr.on('data', (text) => {
      said = (said + text).slice(-1500);
    });
    child.on('close', (status) => {
      if (this.child !== child) return;
      this.settle(
        status === 0
          ? undefined
          : new Error(`${this.args[0]} ended by itself: ${said.trim().split('\n').reverse().join('\n')}`),
      );
    });
  }

  async stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    const { child } = this;
    this.child = undefined;
    if (child?.kill(signal)) await once(child, 'exit');
  }

  signal(name: NodeJS.Signals): void {
    this.child?.kill(name);
  }
}

/** By measurement, tags and time: the fields. Those that tell of the process instead of the twin are left out. */
async function pointsOf(influx: InfluxServer, run: string): Promise<Map<string, string>> {
  const points = new Map<string, string>();
  for (const { name } of await influx.query('SHOW MEASUREMENTS')) {
    if (name === 'timing' || name === 'intake') continue;
    const tags = (await influx.query(`SHOW TAG KEYS FROM "${name}"`)).map(({ tagKey }) => String(tagKey));
    for (const { run: _, ...point } of await influx.query(`SELECT * FROM "${name}" WHERE run = '${run}'`))
      points.set(JSON.stringify([name, point.time, tags.map((tag) => point[tag])]), JSON.stringify(point));
  }
  return points;
}

function lengthOfFault(random: () => number): number {
  return random() < 0.05 ? LONG : BRIEF * random();
}

/** Puts a device that is always full in the place of one file for a while. The name is never missing meanwhile. */
async function fillDisk(folder: string, random: () => number): Promise<void> {
  const file = join(folder, FILES[Math.floor(FILES.length * random())]);
  linkSync(file, `${file}.kept`);
  symlinkSync('/dev/full', `${file}.full`);
  renameSync(`${file}.full`, file);
  await sleep(lengthOfFault(random));
  renameSync(`${file}.kept`, file);
}

/** Kills, pauses or stops servers together for a while. */
async function disturb(servers: readonly Server[], random: () => number): Promise<void> {
  const signal = (['SIGKILL', 'SIGSTOP', 'SIGTERM'] as const)[Math.floor(3 * random())];
  await Promise.all(servers.map((one) => (signal === 'SIGSTOP' ? one.signal(signal) : one.stop(signal))));
  await sleep(lengthOfFault(random));
  await Promise.all(servers.map((one) => (signal === 'SIGSTOP' ? one.signal('SIGCONT') : one.start())));
}

function requireSameLines(soaked: string, calm: string): void {
  const [got, wanted] = [soaked, calm].map((file) => readFileSync(file, 'utf8').split('\n'));
  const line = [...wanted, undefined].findIndex((text, k) => text !== got[k]);
  if (line >= 0)
    throw new Error(
      `${basename(soaked)}, line ${line + 1}: ${got[line]}, but the replay has ${wanted[line]}`,
    );
}

async function soakOn(name: string, open: (data: string) => Promise<Server[]>): Promise<Row> {
  const data = join(WORK, `soak-${name}`);
  mkdirSync(data);
  const [nodes, influx, scenario] = [await open(data), await influxServer(data), soakScenario(data, HOURS)];
  const [url, sink] = [nodes.map((node) => node.url).join(), ['--influx', influx.url]];
  const [calmOut, out] = [join(data, 'calm'), join(data, 'out')];
  const twin = new Supervised([
    'shadow',
    scenario,
    '--nats',
    url,
    ...sink,
    '--out',
    out,
    '--clock',
    'events',
    '--run',
    'soak',
    '--backend',
    'wasm',
  ]);
  const speed = (3600 * HOURS) / (FAULTS * SECONDS_PER_FAULT);
  const stopFeed = new AbortController();
  try {
    await hydrotwin(['replay', scenario, ...sink, '--run', 'calm', '--out', calmOut]);
    await twin.start();
    const feed = soakFeed(scenario, url, { speed, random: seededRandom(SEED + 1), signal: stopFeed.signal });
    let [faults, over] = [0, false];
    const ended = Promise.all([twin.done, feed]).finally(() => {
      over = true;
    });
    ended.catch(() => undefined);
    while (!over && !FILES.every((file) => existsSync(join(out, file)))) await sleep(100);
    const random = seededRandom(SEED);
    const quorum = nodes.length > 1 ? [nodes.slice(1)] : [];
    const targets = [[twin], [twin], [influx], ...nodes.map((node) => [node]), ...quorum];
    for (; faults < FAULTS && !over; faults++) {
      const servers = targets.at(Math.floor((targets.length + 1) * random()));
      await (servers ? disturb(servers, random) : fillDisk(out, random));
      await sleep(BETWEEN * random());
    }
    await ended;
    const [calm, soaked] = [await pointsOf(influx, 'calm'), await pointsOf(influx, 'soak')];
    const lost = [...calm.keys()].filter((key) => !soaked.has(key)).length;
    const changed = [...soaked].filter(([key, point]) => calm.get(key) !== point).length;
    if (faults < FAULTS || lost + changed > 0)
      throw new Error(`${lost} points lost and ${changed} changed, in ${faults} of ${FAULTS} faults`);
    for (const file of FILES) requireSameLines(join(out, file), join(calmOut, file));
    return [faults, calm.size, lost, changed];
  } finally {
    stopFeed.abort();
    await Promise.all([twin, influx, ...nodes].map((one) => one.stop('SIGKILL')));
  }
}

const SERVERS: Readonly<Record<string, (data: string) => Promise<Server[]>>> = {
  single: async (data) => [await natsServer(data)],
  cluster: (data) => natsCluster(data, provideCurrentNats()),
};

export function soak(name: keyof typeof SERVERS): Part {
  return async function* () {
    provideServers();
    yield ['NATS', 'Faults', 'Points', 'Lost', 'Changed'];
    yield await row([name], () => soakOn(name, SERVERS[name]));
  };
}
