// The commands `backtest` and `worker`.

import type { Command } from 'commander';
import type { BacktestOptions } from '../commands/backtest.js';
import { InputError } from '../support/errors.js';
import { plural } from '../support/plural.js';
import { type CommonFlags, collected, numberFlag, withCommonFlags, withVariantFlags } from './flags.js';
import { withExamples } from './help.js';
import { printSummary } from './print-summary.js';

type BacktestFlags = CommonFlags &
  Pick<BacktestOptions, 'from' | 'to' | 'vary' | 'variants' | 'compare' | 'jobs' | 'nats'>;

interface WorkerFlags extends CommonFlags {
  readonly nats: string;
  readonly jobs?: number;
}

const JOBS = [
  '--jobs <count>',
  'how many days to replay at a time (default: one for each core)',
  numberFlag('a whole number above zero', (value) => Number.isInteger(value) && value > 0),
] as const;

async function runBacktest(file: string, { out = 'out', ...flags }: BacktestFlags): Promise<void> {
  if (flags.influx !== undefined)
    throw new InputError('--influx: a backtest writes files alone; to see a day in InfluxDB, replay it');
  const { backtest } = await import('../commands/backtest.js');
  const { backtestText } = await import('./backtest-text.js');
  const { openConsole } = await import('./console.js');
  const console = openConsole('replays');
  const summary = await backtest(file, { ...flags, out, ...console }).finally(console.close);
  printSummary(summary, backtestText, flags.json);
  const { pending, failed } = summary.jobs;
  if (pending > 0)
    throw new Error(`interrupted with ${plural(pending, 'replay')} to go; the same command resumes`);
  if (failed > 0)
    throw new Error(
      `${failed} of ${plural(summary.results.length, 'replay')} failed; the same command tries those again`,
    );
}

async function runWorker(flags: WorkerFlags): Promise<void> {
  const { worker } = await import('../commands/worker.js');
  const { openConsole } = await import('./console.js');
  const console = openConsole('replays');
  const { out, gap, timeLimit, run, influx } = flags;
  const ignored = Object.entries({ out, gap, 'time-limit': timeLimit, run, influx })
    .filter(([, value]) => value !== undefined)
    .map(([flag]) => `--${flag}`);
  if (ignored.length > 0)
    console.log.warn({ flags: ignored }, 'ignoring flags that each backtest sets for its own jobs');
  const summary = await worker({ ...flags, ...console }).finally(console.close);
  printSummary(
    summary,
    ({ finished, failed }) => `${plural(finished, 'replay')} finished and ${failed} failed`,
    flags.json,
  );
}

export function addBacktestCommands(program: Command): void {
  const backtest = program
    .command('backtest')
    .description('replay many days, and variants of the scenario, and compare them')
    .argument('<scenario>', 'a YAML or JSON file')
    .requiredOption('--from <date>', "the first day, such as 2019-01-01, in the scenario's zone")
    .requiredOption('--to <date>', 'the last day, which is included');
  withVariantFlags(backtest)
    .option(
      '--compare <schedule,other>',
      'what one schedule saves against another, such as steps15,steps60; it may be repeated',
      collected,
    )
    .option(...JOBS)
    .option('--nats <url>', 'leave the days to the workers on this NATS server');
  withCommonFlags(backtest, ['out', 'backend', 'gap', 'time-limit', 'json']).action(runBacktest);
  withExamples(
    backtest,
    'backtest scenario.yaml --from 2019-01-01 --to 2019-01-31 --vary forecast=perfect,learned',
  ).addHelpText(
    'after',
    "\nEach day opens in the system's initial state. The same command resumes from --out.",
  );

  const worker = program
    .command('worker')
    .description('replay days for the backtests on a NATS server, until it is stopped')
    .requiredOption('--nats <url>', 'the NATS server')
    .option(...JOBS);
  withCommonFlags(worker, ['backend', 'json']).action(runWorker);
  withExamples(worker, 'worker --nats nats://localhost:4222 --jobs 4');
}
