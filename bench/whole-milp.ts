// The continuous schedule's whole MILP in general solvers, beside Hydrotwin's own search.
import { existsSync } from 'node:fs';
import { ALONE, dayScenario, GAP } from './cases.js';
import { cbc, hasCbc, type Reached } from './cbc.js';
import { inUnits, money, percent } from './cells.js';
import { ADDON_NODE, NO_ADDON, solve } from './hydrotwin.js';
import { type Measured, measureJson, Overrun } from './measure.js';
import { type Bench, type Part, type Row, row } from './part.js';
import { PLAIN_DAY, plainRts } from './rts-plain.js';
import { HIGHS_ALONE } from './unit.js';

/** In L: each solver's own time limit, and where one that overruns it is killed. */
const [LIMIT, PATIENCE] = [30, 45];
const RIVER_DAY = '2019-01-15';

/** What it reached on a scenario, or why it cannot run here. */
type Solver = (bench: Bench, scenario: string) => Promise<Measured<Reached> | string>;

/** The file is written before the search, which is cut short and so may well end without a plan. */
async function exported(scenario: string): Promise<string> {
  const mps = `${scenario}.mps`;
  if (existsSync(mps)) return mps;
  await solve(scenario, { flags: ['--export-mps', mps, '--time-limit', 1] }).catch((error) => {
    if (!existsSync(mps)) throw error;
  });
  return mps;
}

function highs(build: 'wasm' | 'addon'): Solver {
  return async ({ unit, addon }, scenario) => {
    if (build === 'addon' && !addon) return NO_ADDON;
    const args = [HIGHS_ALONE, build, await exported(scenario), GAP, LIMIT * unit].map(String);
    return measureJson<Reached>(build === 'addon' ? ADDON_NODE : process.execPath, args, {
      patience: PATIENCE * unit,
    });
  };
}

const withCbc: Solver = async ({ unit }, scenario) =>
  hasCbc() ? cbc(await exported(scenario), GAP, LIMIT * unit, PATIENCE * unit) : 'not installed';

const own: Solver = ({ unit }, scenario) =>
  solve(scenario, { flags: ['--gap', GAP, '--time-limit', LIMIT * unit], patience: PATIENCE * unit });

async function outcome(bench: Bench, solver: Solver, scenario: string): Promise<Row> {
  try {
    const run = await solver(bench, scenario);
    if (typeof run === 'string') return [run];
    const { objective, gap } = run.result;
    return [inUnits(bench, run.seconds), objective === null ? 'no plan' : money(objective), percent(gap)];
  } catch (error) {
    if (error instanceof Overrun) return [`killed at ${inUnits(bench, error.seconds)}`, 'no plan', 'none'];
    throw error;
  }
}

function comparing(solvers: Readonly<Record<string, Solver>>): Part {
  return async function* (bench) {
    yield ['System', 'Solver', 'Time', 'Objective', 'Gap'];
    const systems = {
      [`Nea-Nidelva, ${RIVER_DAY}`]: () => dayScenario(RIVER_DAY, ALONE),
      [`RTS-GMLC, ${PLAIN_DAY}`]: () => plainRts(ALONE),
    };
    for (const [system, write] of Object.entries(systems)) {
      const scenario = write();
      for (const [name, solver] of Object.entries(solvers))
        yield row([system, name], () => outcome(bench, solver, scenario));
    }
  };
}

export const milp = comparing({ Hydrotwin: own, 'HiGHS, `wasm`': highs('wasm'), CBC: withCbc });
export const milpAddon = comparing({ 'HiGHS, `addon`': highs('addon') });
