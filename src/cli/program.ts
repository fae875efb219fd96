import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { check } from '../commands/check.js';
import type { ShadowOptions } from '../commands/shadow.js';
import { solve } from '../commands/solve.js';
import { loadScenario } from '../scenario/load.js';
import { parseRunTime } from '../scenario/local-time.js';
import { LATENESS_MINUTES, type Scenario } from '../scenario/scenario.js';
import { InputError } from '../support/errors.js';
import { addBacktestCommands } from './backtest.js';
import { type Console, openConsole, printSummary } from './console.js';
import { aboveZero, addCommonFlags, type CommonFlags, numberFlag } from './flags.js';
import { withExamples } from './help.js';
import { addImportCommand } from './import-command.js';
import { addInitCommands } from './init-command.js';
import { checkText, publishText, rollingText, solveText } from './tables.js';

interface ShadowFlags extends CommonFlags, Pick<ShadowOptions, 'nats' | 'clock' | 'lateness' | 'listen'> {
  readonly until?: string;
}

interface Job<Flags, Summary> {
  /** What the progress bar counts. */
  readonly unit: string;
  /** Being interrupted is its normal end. */
  readonly endless?: boolean;
  run(scenario: Scenario, options: Flags & Console): Promise<Summary> | Summary;
  text(summary: Summary): string;
}

function action<
  Flags extends CommonFlags,
  Summary extends { scenario: string; warnings?: readonly string[]; valid?: boolean },
>(job: Job<Flags, Summary>): (file: string, flags: Flags) => Promise<void> {
  return async (file, flags) => {
    const scenario = loadScenario(file);
    const console = openConsole(job.unit);
    let summary: Summary;
    try {
      summary = await job.run(scenario, { ...flags, ...console });
    } finally {
      console.close();
    }
    printSummary(summary, job.text, flags.json);
    if (summary.valid === false) throw new InputError('the plan is not valid');
    if (console.signal.aborted && !job.endless)
      throw new Error('interrupted; the results stop short of the end');
  };
}

function untilTime(text: string | undefined, { timezone }: Scenario): number | undefined {
  const time = text === undefined ? undefined : parseRunTime(text, timezone);
  if (typeof time === 'string') throw new InputError(`--until: ${time}`);
  return time;
}

const EXAMPLES = {
  solve: ['scenario.yaml', 'scenario.yaml --gap 0.001 --out plans --json'],
  replay: ['scenario.yaml', 'scenario.yaml --influx http://localhost:8086 --run trial'],
  shadow: [
    'scenario.yaml --nats nats://localhost:4222 --run live',
    'scenario.yaml --nats nats://localhost:4222 --clock events --until 2024-01-15T09:00',
  ],
  publish: ['scenario.yaml --nats nats://localhost:4222 --speed 60'],
  check: ['scenario.yaml', 'scenario.yaml --plan out/dispatch.json'],
};

export function createProgram(): Command {
  const { version, description } = createRequire(import.meta.url)('../../package.json');
  const program = new Command('hydrotwin').description(description).version(version).exitOverride();
  const command = (name: keyof typeof EXAMPLES, job: string, shown: 'all' | 'json' = 'all'): Command =>
    withExamples(
      addCommonFlags(
        program.command(name).description(job).argument('<scenario>', 'a YAML or JSON file'),
        shown,
      ),
      ...EXAMPLES[name].map((rest) => `${name} ${rest}`),
    );

  withExamples(program, 'init valley', 'replay valley/scenario.yaml', 'help replay');
  addInitCommands(program);
  addImportCommand(program);
  command('solve', 'make one plan over the horizon, knowing the load, and compare it with steps')
    .option(
      '--export-mps [file]',
      'also write the whole MILP for another solver (default: model.mps in --out)',
    )
    .action(
      action({
        unit: 'models',
        text: solveText,
        run(scenario, { out = 'out', exportMps, ...options }: CommonFlags & { exportMps?: string | true }) {
          return solve(scenario, {
            ...options,
            out,
            exportMps: exportMps === true ? join(out, 'model.mps') : exportMps,
          });
        },
      }),
    );
  // RxJS and the NATS client are slow to load, so only the commands that need them do.
  command('replay', 'run the rolling twin from start to end on files').action(
    action({
      unit: 'samples',
      text: rollingText,
      run: async (scenario, options) =>
        (await import('../commands/replay.js')).replay(scenario, { out: 'out', ...options }),
    }),
  );
  command('shadow', 'run the rolling twin on a live stream')
    .requiredOption('--nats <url>', 'the NATS server')
    .addOption(
      new Option('--clock <kind>', 'take time from the wall or from the messages')
        .choices(['wall', 'events'])
        .default('wall'),
    )
    .option('--until <time>', 'exit once all before this time is delivered')
    .option(
      '--lateness <minutes>',
      `how long to wait for a missing sample (default: the scenario's, or ${LATENESS_MINUTES})`,
      numberFlag('zero or more', (value) => value >= 0),
    )
    .option(
      '--listen <address>',
      'serve /healthz and /metrics on PORT or HOST:PORT; auto is 127.0.0.1:9464 if free, and off is none',
      'auto',
    )
    .action(
      action({
        unit: 'samples',
        endless: true,
        text: rollingText,
        run: async (scenario, options: ShadowFlags & Console) =>
          (await import('../commands/shadow.js')).shadow(scenario, {
            ...options,
            until: untilTime(options.until, scenario),
          }),
      }),
    );
  command('publish', 'send what replay would read to NATS', 'json')
    .requiredOption('--nats <url>', 'the NATS server')
    .option('--speed <factor>', 'pace the samples at this multiple of real time', aboveZero)
    .action(
      action({
        unit: 'messages',
        text: publishText,
        run: async (scenario, options: CommonFlags & Console & { nats: string }) =>
          (await import('../commands/publish.js')).publish(scenario, options),
      }),
    );
  command('check', 'validate a scenario, and say how each series was read', 'json')
    .option('--plan <file>', 'also validate this plan.json or dispatch.json')
    .action(
      action({
        unit: 'series',
        text: checkText,
        run: (scenario, options: CommonFlags & { plan?: string }) => check(scenario, options),
      }),
    );
  addBacktestCommands(program);
  return program;
}
