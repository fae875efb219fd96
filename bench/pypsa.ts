// Hydrotwin beside PyPSA: the optima of random networks, and the time that a country takes.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { importWatercourse } from '../src/import/import.js';
import { DATA, GAP, WORK } from './cases.js';
import { inUnits, money, peak, percent } from './cells.js';
import { replay, solve } from './hydrotwin.js';
import { type Measured, measure } from './measure.js';
import { type Part, row } from './part.js';
import { rewrite } from './rts.js';

const PYTHON = process.env.HYDROTWIN_PYTHON ?? 'python3';
const SCRIPT = fileURLToPath(new URL('./pypsa_networks.py', import.meta.url));
const SKIPPED = `Skipped: ${PYTHON} has no PyPSA. Install pypsa 1.1.2, and name its Python in HYDROTWIN_PYTHON.`;
const NETWORKS = 40;
const SCIGRID = join(DATA, 'pypsa/scigrid-de');
/** Optima that differ by more than this share are a fault. */
const EQUAL = 1e-4;
const NONE = { continuous: false, steps60: false, steps15: false };

function hasPypsa(): Promise<boolean> {
  return measure(PYTHON, ['-c', 'import pypsa']).then(
    () => true,
    () => false,
  );
}

/** Runs a script that prints JSON. The solver prints too, so that is on the last line. */
async function python<Result>(script: string, ...args: (string | number)[]): Promise<Measured<Result>> {
  const run = await measure(PYTHON, [script, ...args.map(String)]);
  return { ...run, result: JSON.parse(run.result.trim().split('\n').at(-1) as string) };
}

/** By network. */
function optima(...args: (string | number)[]): Promise<Measured<Record<string, number | null>>> {
  return python(SCRIPT, ...args);
}

/** The scenario of a network with one schedule: `only`, or else the one that PyPSA solves. */
function imported(source: string, only?: string, smooth = false, keys: object = {}): string {
  const { scenario = '', assumptions } = importWatercourse(source, {
    out: join(WORK, 'pypsa'),
    force: true,
    smooth,
  });
  const name = only ?? String(assumptions.find(({ key }) => key === "PyPSA's schedule")?.value);
  rewrite<{ schedules?: object }>(scenario, (own) => ({
    ...own,
    schedules: { ...NONE, [name]: {}, ...own.schedules },
    ...keys,
  }));
  return scenario;
}

export const pypsaOptima: Part = async function* () {
  yield ['Network', 'PyPSA', 'Hydrotwin', 'Difference'];
  if (!(await hasPypsa())) return yield [SKIPPED];
  const folder = join(WORK, 'networks');
  mkdirSync(folder, { recursive: true });
  const { result } = await optima('random', folder, process.env.HYDROTWIN_SEED ?? 1, NETWORKS);
  for (const [name, theirs] of Object.entries(result))
    yield theirs === null
      ? [name, 'has no solution']
      : await row([name, theirs.toFixed(2)], async () => {
          const { objective } = (await solve(imported(join(folder, name)), { flags: ['--gap', 0] })).result;
          if (Math.abs(objective / theirs - 1) > EQUAL) throw new Error(`Hydrotwin finds ${objective}`);
          return [objective.toFixed(2), percent(objective / theirs - 1, 5)];
        });
};

export const scigrid: Part = async function* (bench) {
  yield ['Work', 'Time', 'Memory', 'Objective'];
  const cells = ({ seconds, megabytes }: Measured<unknown>): string[] => [
    inUnits(bench, seconds),
    peak(megabytes),
  ];
  yield (await hasPypsa())
    ? await row(['PyPSA'], async () => {
        const run = await optima('solve', SCIGRID);
        return [...cells(run), money(run.result[SCIGRID] as number)];
      })
    : [SKIPPED];
  for (const [label, only, smooth] of [
    ['Hourly steps', 'steps60', false],
    ['Curves, on smoothed load', 'continuous', true],
  ] as const)
    yield await row([label], async () => {
      const run = await solve(imported(SCIGRID, only, smooth));
      return [...cells(run), money(run.result.objective)];
    });
  yield await row(["The slowest step of an hour's replay in curves"], async () => {
    const scenario = imported(SCIGRID, 'continuous', true, { end: '2011-01-01T01:00' });
    const { result, megabytes } = await replay(scenario, { flags: ['--time-limit', 600] });
    return [inUnits(bench, result.slowestStepSeconds), peak(megabytes)];
  });
};

const ROLLING_SCRIPT = fileURLToPath(new URL('./pypsa_rolling.py', import.meta.url));
const PLANS = 80;

/** A dozen units in 15-minute steps, each plan looking 24 hours ahead. Both tools get the same gap. */
export const pypsaRolling: Part = async function* (bench) {
  yield ['Tool', 'Processor time', "PyPSA's over this", 'Cost of the executed steps'];
  if (!(await hasPypsa())) return yield [SKIPPED];
  const folder = join(WORK, 'fleet');
  await python(ROLLING_SCRIPT, 'save', folder, PLANS);
  const theirs = await python<number>(ROLLING_SCRIPT, 'roll', folder, PLANS, GAP);
  yield ['PyPSA', inUnits(bench, theirs.processorSeconds), '', money(theirs.result)];
  const scenario = imported(folder, 'steps15');
  rewrite<{ horizon?: object }>(scenario, (own) => ({
    ...own,
    end: `2030-03-04T${PLANS / 4}:00`,
    horizon: { ...own.horizon, hours: 24 },
  }));
  const { processorSeconds, result } = await replay(scenario, { flags: ['--gap', GAP] });
  const ratio = (theirs.processorSeconds / processorSeconds).toFixed(1);
  yield ['Hydrotwin', inUnits(bench, processorSeconds), ratio, money(result.cost)];
};

/** A PyPSA network of a day: a ring of buses with chords, each with a load, a plant and a wind farm. */
function ringNetwork(count: number): string {
  const [buses, hours] = [count, 24].map((length) => Array.from({ length }, (_, n) => n));
  const series = (name: string, value: (bus: number, hour: number) => number): unknown[][] => [
    ['', ...buses.map((b) => `${name}${b}`)],
    ...hours.map((h) => [h, ...buses.map((b) => value(b, h).toFixed(3))]),
  ];
  const line = (b: number, step: number): unknown[] => [
    `${b}+${step}`,
    b,
    (b + step) % count,
    10 + (b % 7),
    150,
  ];
  const tables = {
    buses: [['name', 'v_nom'], ...buses.map((b) => [b, 380])],
    snapshots: [['', 'snapshot'], ...hours.map((h) => [h, `2030-01-07 ${String(h).padStart(2, '0')}:00:00`])],
    lines: [
      ['name', 'bus0', 'bus1', 'x', 's_nom'],
      ...buses.flatMap((b) => [line(b, 1), ...(b % 2 ? [line(b, 5)] : [])]),
    ],
    loads: [['name', 'bus'], ...buses.map((b) => [`load${b}`, b])],
    generators: [
      ['name', 'bus', 'p_nom', 'marginal_cost'],
      ...buses.flatMap((b) => [
        [`plant${b}`, b, 160, 20 + ((b * 37) % 41)],
        [`wind${b}`, b, 120, 0],
      ]),
    ],
    'loads-p_set': series('load', (b, h) => 100 + 40 * Math.sin(h / 4 + b / 50)),
    'generators-p_max_pu': series('wind', (b, h) => 0.5 + 0.4 * Math.sin(h / 3 + b)),
  };
  const folder = join(WORK, `ring${count}`);
  mkdirSync(folder, { recursive: true });
  for (const [name, rows] of Object.entries(tables))
    writeFileSync(join(folder, `${name}.csv`), rows.join('\n'));
  return folder;
}

/** Hourly steps. Each size has ten times the areas, lines, units and columns of the one before. */
export const networkSizes: Part = async function* (bench) {
  yield ['Buses', 'Time', 'Outside the solver', 'Times the one before', 'Memory'];
  let before = Number.NaN;
  for (const count of [10, 100, 1000])
    yield await row([count], async () => {
      const { seconds, megabytes, result } = await solve(imported(ringNetwork(count), 'steps60'));
      const outside = seconds - result.models.steps60.seconds;
      const ratio = Number.isNaN(before) ? '' : (outside / before).toFixed(1);
      before = outside;
      return [inUnits(bench, seconds), inUnits(bench, outside), ratio, peak(megabytes)];
    });
};
