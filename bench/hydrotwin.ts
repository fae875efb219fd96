// Runs the built command.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { RollingSummary, SolveSummary } from '../src/index.js';
import type { BackendChoice } from '../src/solver/backend.js';
import { WORK } from './cases.js';
import { type Measured, measureJson } from './measure.js';
import type { Bench } from './part.js';

export const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
export const ADDON_NODE = process.env.HYDROTWIN_ADDON_NODE || process.execPath;
export const NO_ADDON = 'the addon does not load';

type Args = readonly (string | number)[];

export interface Settings {
  /** `wasm` unless given. */
  readonly backend?: BackendChoice;
  readonly flags?: Args;
  /** The seconds after which it is killed. */
  readonly patience?: number;
  /** A command that runs it. */
  readonly wrapper?: readonly string[];
}

export function builds({ addon }: Bench): BackendChoice[] {
  return addon ? ['wasm', 'addon'] : ['wasm'];
}

export function hydrotwin<Result>(
  args: Args,
  { backend = 'wasm', flags = [], patience, wrapper = [] }: Settings = {},
): Promise<Measured<Result>> {
  const env = { HYDROTWIN_SOLVER_NODE: backend === 'wasm' ? '' : ADDON_NODE };
  const [program, ...rest] = [...wrapper, process.execPath, MAIN, ...args, ...flags].map(String);
  return measureJson(program, [...rest, '--backend', backend, '--json'], { env, patience });
}

export function solve(scenario: string, settings?: Settings): Promise<Measured<SolveSummary>> {
  return hydrotwin(['solve', scenario, '--out', join(WORK, 'out')], settings);
}

export async function replay(scenario: string, settings?: Settings): Promise<Measured<RollingSummary>> {
  const run = await hydrotwin<RollingSummary>(['replay', scenario, '--out', join(WORK, 'out')], settings);
  if (run.result.violations !== 0) throw new Error(`invalid dispatch: ${run.result.warnings.join(' ')}`);
  return run;
}
