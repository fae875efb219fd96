import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { total } from '../src/support/numbers.js';

export interface Measured<Result> {
  readonly result: Result;
  /** From the start of the process to its end. */
  readonly seconds: number;
  /** The resident memory of the process and its solvers together, five times a second. Empty without /proc. */
  readonly megabytes: readonly number[];
}

function residentMegabytes(pid: number | string): number {
  try {
    const own =
      Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) * 1024e-6;
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
    return own + total(children.map(residentMegabytes));
  } catch {
    return 0;
  }
}

export const ADDON_NODE = process.env.HYDROTWIN_ADDON_NODE || process.execPath;

/** Runs a node program that prints JSON. */
export async function measure<Result>(
  node: string,
  args: readonly string[],
  env: object = {},
): Promise<Measured<Result>> {
  const began = performance.now();
  const child = spawn(node, args, { env: { ...process.env, ...env } });
  const megabytes: number[] = [];
  const watch = setInterval(() => megabytes.push(residentMegabytes(child.pid ?? 0)), 200);
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  clearInterval(watch);
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${stderr}`);
  return {
    result: JSON.parse(stdout),
    seconds: (performance.now() - began) / 1000,
    megabytes: megabytes.filter(Boolean),
  };
}

/** Runs the built command, by way of `wrapper` if there is one. */
export function hydrotwin<Result>(
  backend: string,
  args: readonly (string | number)[],
  wrapper: readonly string[] = [],
): Promise<Measured<Result>> {
  const main = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
  const env = { HYDROTWIN_SOLVER_NODE: backend === 'addon' ? ADDON_NODE : '' };
  const [program, ...lead] = [...wrapper, process.execPath, main];
  return measure(program, [...lead, ...args.map(String), '--backend', backend, '--json'], env);
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** A table: its head, then its rows. */
export type Part = (bench: Bench) => AsyncGenerator<(string | number)[]>;
