// The time and memory of one program, with the processes that it starts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { total } from '../src/support/numbers.js';
import { SECOND } from '../src/support/time.js';

export interface Measured<Result> {
  readonly result: Result;
  /** From the start of the process to its end. */
  readonly seconds: number;
  /** What it and its solvers used of all cores, to within a fifth of a second each. Zero without /proc. */
  readonly processorSeconds: number;
  /** The resident memory of the process and its solvers together, five times a second. Empty without /proc. */
  readonly megabytes: readonly number[];
}

export interface Conditions {
  readonly env?: Readonly<Record<string, string>>;
  /** The seconds after which it is killed. */
  readonly patience?: number;
}

export class Overrun extends Error {
  constructor(readonly seconds: number) {
    super(`killed after ${seconds.toFixed(0)} s`);
  }
}

/** Empty if the process has ended, or there is no /proc. */
function procFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

function withDescendants(pid: number): number[] {
  const children = procFile(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number);
  return [pid, ...children.flatMap(withDescendants)];
}

function residentMegabytes(pid: number): number {
  return Number(/VmRSS:\s*(\d+)/.exec(procFile(pid, 'status'))?.[1] ?? 0) * 1024e-6;
}

/** The processor time of one process so far. Linux gives it in hundredths of a second. */
function usedSeconds(pid: number): number {
  const [user = 0, system = 0] =
    procFile(pid, 'stat').split(') ').at(-1)?.split(' ').slice(11, 13).map(Number) ?? [];
  return (user + system) / 100;
}

function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has just ended by itself.
  }
}

/** Runs a program, whose result is what it prints. */
export async function measure(
  program: string,
  args: readonly string[],
  { env, patience }: Conditions = {},
): Promise<Measured<string>> {
  const began = performance.now();
  const child = spawn(program, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const family = (): number[] => (child.pid && child.exitCode === null ? withDescendants(child.pid) : []);
  const megabytes: number[] = [];
  const used = new Map<number, number>();
  const watch = setInterval(() => {
    const pids = family();
    megabytes.push(total(pids.map(residentMegabytes)));
    for (const pid of pids) used.set(pid, Math.max(used.get(pid) ?? 0, usedSeconds(pid)));
  }, 200);
  let overran = false;
  function giveUp(): void {
    overran = true;
    family().forEach(kill);
  }
  const limit = patience === undefined ? undefined : setTimeout(giveUp, patience * SECOND);
  try {
    const [stdout, stderr, [status, signal]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    const seconds = (performance.now() - began) / SECOND;
    if (overran) throw new Overrun(seconds);
    if (status !== 0)
      throw new Error(`${stderr.trim() || `ended with ${status ?? signal}`}\n${program} ${args.join(' ')}`);
    return {
      result: stdout,
      seconds,
      processorSeconds: total([...used.values()]),
      megabytes: megabytes.filter(Boolean),
    };
  } finally {
    clearInterval(watch);
    clearTimeout(limit);
  }
}

/** Runs a program that prints JSON. */
export async function measureJson<Result>(
  program: string,
  args: readonly string[],
  conditions?: Conditions,
): Promise<Measured<Result>> {
  const run = await measure(program, args, conditions);
  return { ...run, result: JSON.parse(run.result) };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
