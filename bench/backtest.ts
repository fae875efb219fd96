// A backtest's throughput on two cores, against the same backtest on one.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import type { BacktestSummary } from '../src/backtest/summary.js';
import { dayScenario, WORK } from './cases.js';
import { hydrotwin } from './hydrotwin.js';
import type { Part } from './part.js';

const [FROM, TO, DAYS] = ['2019-01-08', '2019-01-13', 6];

/** The cores that this process may use. Empty without `taskset`. */
function ownCores(): number[] {
  const { stdout } = spawnSync('taskset', ['-cp', String(process.pid)], { encoding: 'utf8' });
  return (stdout?.match(/[\d,-]+\s*$/)?.[0].split(',') ?? []).flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
}

export const backtest: Part = async function* ({ unit }) {
  yield ['Cores', 'Days', 'Time', 'Days a minute', 'Against one core'];
  const scenario = dayScenario(FROM, { replanMinutes: 30 }, DAYS);
  const cores = ownCores();
  if (cores.length === 1) throw new Error('The backtest part needs two cores.');
  const times: number[] = [];
  for (const jobs of [1, 2]) {
    // Left free, a single job would compile and collect garbage on the other core.
    const pinned = cores.length > 0 ? ['taskset', '-c', cores.slice(0, jobs).join()] : [];
    const flags = ['--from', FROM, '--to', TO, '--jobs', jobs, '--out', join(WORK, `backtest-${jobs}`)];
    const { result, seconds } = await hydrotwin<BacktestSummary>(['backtest', scenario], {
      flags,
      wrapper: pinned,
    });
    times.push(seconds);
    yield [
      pinned.length > 0 ? jobs : `${jobs}, not pinned`,
      result.jobs.finished,
      `${(seconds / unit).toFixed(1)} L (${seconds.toFixed(0)} s)`,
      ((60 * result.jobs.finished) / seconds).toFixed(1),
      (times[0] / seconds).toFixed(2),
    ];
  }
};
