// The commands that go on from a run: `table`, `fork`, `explain`, and `--vary` on `solve` and `replay`.
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import type { VariantOptions } from '../backtest/variants.js';
import type { TableOptions } from '../commands/table.js';
import { codeOf, InputError } from '../support/errors.js';
import type { Console } from './console.js';
import { aboveZero, type CommonFlags, withCommonFlags } from './flags.js';
import { withExamples } from './help.js';
import { action, timeFlag } from './scenario-action.js';

type Action<Flags> = (file: string, flags: Flags) => Promise<void>;

const SCENARIO = ['<scenario>', 'a YAML or JSON file'] as const;
const TEXTS = (): Promise<typeof import('./what-if-text.js')> => import('./what-if-text.js');

/** The action of `solve` or `replay`, unless the flags ask for variants. */
export function orWithVariants<Flags extends CommonFlags>(
  command: 'solve' | 'replay',
  plain: Action<Flags>,
): Action<Flags & VariantOptions & { exportMps?: unknown }> {
  const varied = action({
    unit: command === 'solve' ? 'models' : 'samples',
    text: async () => (await TEXTS()).whatIfText,
    run: async ({ file }, options: CommonFlags & Console) =>
      (await import('../commands/what-if.js')).whatIf(file, { out: 'out', ...options, command }),
  });
  return (file, flags) => {
    if ((flags.vary ?? flags.variants) === undefined) return plain(file, flags);
    if (flags.exportMps) throw new InputError('--export-mps writes one model, so it cannot go with variants');
    return varied(file, flags);
  };
}

async function printTable(file: string, options: TableOptions): Promise<void> {
  const parts = (await import('../commands/table.js')).table(file, options);
  await pipeline(Readable.from(parts), process.stdout, { end: false }).catch((error: unknown) => {
    if (codeOf(error) !== 'EPIPE') throw error;
  });
}

export function addNextQuestions(program: Command): void {
  const table = program
    .command('table')
    .description('print a plan or a dispatch as CSV, with a row for each period and unit')
    .argument('<file>', 'a plan.json or dispatch.json')
    .option('--minutes <length>', 'the length of a period (default: 15)', aboveZero)
    .option('--timezone <zone>', 'the zone of the times, such as Europe/Oslo (default: UTC)');
  withExamples(
    table.action(printTable),
    'table out/plan.json --minutes 60 --timezone Europe/Oslo > plan.csv',
  );

  const fork = program
    .command('fork')
    .description("write a scenario that starts from a replay's or a running shadow's state")
    .argument(...SCENARIO)
    .requiredOption('--out <dir>', 'the folder for the fork')
    .option('--at <time>', 'replay up to this time, and fork there')
    .option('--nats <url>', 'fork the latest checkpoint of a shadow on this NATS server')
    .option('--run <name>', "the shadow's run")
    .option('--force', 'replace a fork that the folder holds');
  withCommonFlags(fork, ['backend', 'gap', 'time-limit', 'json']).action(
    action({
      unit: 'samples',
      text: async () => (await TEXTS()).forkText,
      run: async (scenario, options: CommonFlags & Console & { out: string; at?: string }) =>
        (await import('../commands/fork.js')).fork(scenario, {
          ...options,
          at: await timeFlag('--at', options.at, scenario),
        }),
    }),
  );
  withExamples(
    fork,
    'fork scenario.yaml --at 2024-01-15T16:00 --out at-four',
    'fork scenario.yaml --nats nats://localhost:4222 --run live --out now',
  );

  const explain = program
    .command('explain')
    .description('solve again without one start or stop, and say what that would cost and break')
    .argument(...SCENARIO)
    .requiredOption('--unit <id>', 'a thermal unit, plant, generator or pump')
    .requiredOption('--at <time>', 'about when it starts or stops')
    .option('--schedule <name>', 'the schedule in which it does (default: the main one)')
    .option('--replay', 'explain what replay does, instead of solve');
  withCommonFlags(explain, ['backend', 'gap', 'time-limit', 'json']).action(
    action({
      unit: 'steps',
      text: async () => (await TEXTS()).explanationText,
      run: async (
        scenario,
        { out: _, influx: _url, ...options }: CommonFlags & Console & { unit: string; at: string },
      ) =>
        (await import('../commands/explain.js')).explain(scenario, {
          ...options,
          at: (await timeFlag('--at', options.at, scenario)) as number,
        }),
    }),
  );
  withExamples(explain, 'explain scenario.yaml --unit gas --at 2024-01-15T06:00');
}
