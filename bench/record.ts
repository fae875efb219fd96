// The corpus: the requests that the search got in a set of runs. It holds published data, so it is recorded and not kept here.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import type { ScheduleRequest } from '../src/scheduler/search/scheduling.js';
import { dayLoads, dayScenario, ECONOMIC, ROLLING, WORK } from './cases.js';
import { fornebu } from './producer.js';
import { importRts } from './rts.js';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
/** Another checkout, built, which records the corpus and is what this one is compared with. */
export const BASELINE = resolve(process.env.HYDROTWIN_BASELINE ?? ROOT);
const FOLDER = resolve(process.env.HYDROTWIN_CORPUS ?? join(WORK, 'corpus'));

/** A module of a checkout's build. */
export function built<Module>(root: string, path: string): Promise<Module> {
  return import(pathToFileURL(join(root, 'dist', path)).href);
}

type Run = readonly ['solve' | 'replay', string];

const between = (day: string, from: string, to: string): object => ({
  start: `${day}T${from}`,
  end: `${day}T${to}`,
});

const RUNS: Readonly<Record<string, () => Run[]>> = {
  river: () => [
    ['replay', dayScenario('2019-01-24', { ...ROLLING, ...ECONOMIC })],
    ['replay', dayScenario('2019-04-20', { ...ROLLING, ...between('2019-04-20', '00:00', '08:00') })],
    ...['2019-01-01', '2019-01-15', '2018-07-10'].map((day): Run => ['solve', dayScenario(day)]),
  ],
  starts: () =>
    (['solve', 'replay'] as const).map((command) => [command, join(ROOT, 'scenarios/synthetic-day.yaml')]),
  scarcity: () => {
    const keys = {
      ...ROLLING,
      ...dayLoads('2019-01-15', 1, [560, 260]),
      ...between('2019-01-15', '14:00', '20:00'),
    };
    return [['replay', dayScenario('2019-01-15', keys)]];
  },
  rts: () => [
    ['replay', importRts({ date: '2020-03-11' }, between('2020-03-11', '00:00', '02:05')).scenario],
  ],
  fornebu: () =>
    (['solve', 'replay'] as const).map((command) => [command, fornebu({ end: '2023-01-20T02:05Z' })]),
  small: () => [1, 2, 3, 4, 5, 6, 7].map((n) => ['solve', join(ROOT, `test/cases/small-${n}/scenario.yaml`)]),
};

async function record(): Promise<void> {
  const api = await built<typeof import('../src/index.js')>(BASELINE, 'index.js');
  const { SolverPool } = await built<typeof import('../src/scheduler/solver-pool.js')>(
    BASELINE,
    'scheduler/solver-pool.js',
  );
  const { schedule } = SolverPool.prototype;
  mkdirSync(FOLDER, { recursive: true });
  for (const [group, runs] of Object.entries(RUNS)) {
    let count = 0;
    SolverPool.prototype.schedule = function (request) {
      if (request.goal !== 'price')
        writeFileSync(join(FOLDER, `${group}-${1e5 + count++}.v8`), serialize(request));
      return schedule.call(this, request);
    };
    for (const [command, file] of runs()) await api[command](api.loadScenario(file), { backend: 'wasm' });
  }
  SolverPool.prototype.schedule = schedule;
}

/** By group, each request as a function that reads it. They are recorded unless the folder is there. */
export async function corpusRequests(): Promise<Map<string, (() => ScheduleRequest)[]>> {
  if (!existsSync(FOLDER)) await record();
  const groups = new Map<string, (() => ScheduleRequest)[]>();
  for (const name of readdirSync(FOLDER).sort()) {
    const [group] = name.split('-');
    groups.set(group, [...(groups.get(group) ?? []), () => deserialize(readFileSync(join(FOLDER, name)))]);
  }
  return groups;
}
