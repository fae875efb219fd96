// The commands and their flags. A command's code is imported when it runs, so that help loads none of it.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import type { ShadowOptions } from '../commands/shadow.js';
import { LATENESS_MINUTES } from '../scenario/lateness.js';
import { addBacktestCommands } from './backtest.js';
import type { Console } from './console.js';
import { aboveZero, addCommonFlags, type CommonFlags, numberFlag, withVariantFlags } from './flags.js';
import { withExamples } from './help.js';
import { addImportCommand } from './import-command.js';
import { addInitCommands } from './init-command.js';
import { addNextQuestions, orWithVariants } from './next-question.js';
import { action, timeFlag } from './scenario-action.js';

interface ShadowFlags
  extends CommonFlags,
    Pick<ShadowOptions, 'nats' | 'clock' | 'lateness' | 'listen' | 'rewind'> {
  readonly until?: string;
}

const EXAMPLES = {
  solve: [
    'scenario.yaml',
    'scenario.yaml --gap 0.001 --out plans --json',
    "scenario.yaml --vary 'inflow*=0.7'",
  ],
  replay: ['scenario.yaml', 'scenario.yaml --influx http://localhost:8086 --run trial'],
  shadow: [
    'scenario.yaml --nats nats://localhost:4222 --run live',
    'scenario.yaml --nats nats://localhost:4222 --clock events --until 2024-01-15T09:00',
  ],
  publish: ['scenario.yaml --nats nats://localhost:4222 --speed 60'],
  check: ['scenario.yaml', 'scenario.yaml --plan out/dispatch.json'],
};

const TRACE = ['--trace', 'print each move of every search, with what it found, on standard error'] as const;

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
  withVariantFlags(
    command('solve', 'make one plan over the horizon, knowing the load, and compare it with steps'),
  )
    .option(...TRACE)
    .option(
      '--export-mps [file]',
      'also write the MILP that the bound is of, for another solver (default: model.mps in --out)',
    )
    .action(
      orWithVariants(
        'solve',
        action({
          unit: 'models',
          text: async () => (await import('./tables.js')).solveText,
          async run(
            scenario,
            { out = 'out', exportMps, ...options }: CommonFlags & { exportMps?: string | true },
          ) {
            const { solve } = await import('../commands/solve.js');
            return solve(scenario, {
              ...options,
              out,
              exportMps: exportMps === true ? join(out, 'model.mps') : exportMps,
            });
          },
        }),
      ),
    );
  withVariantFlags(command('replay', 'run the rolling twin from start to end on files'))
    .option(...TRACE)
    .option(
      '--repeats <count>',
      'run it this many times with variations of the search, and give the spread of each saving',
      numberFlag('a whole number from 1', (value) => Number.isInteger(value) && value >= 1),
    )
    .action(
      orWithVariants(
        'replay',
        action({
          unit: 'samples',
          text: async () => (await import('./tables.js')).rollingText,
          run: async (scenario, options) =>
            (await import('../commands/replay.js')).replay(scenario, { out: 'out', ...options }),
        }),
      ),
    );
  command('shadow', 'run the rolling twin on a live stream')
    .option(...TRACE)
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
    .option('--rewind', 'if the run stands ahead of the wall clock, take it back to where it ran ahead')
    .option(
      '--listen <address>',
      'serve a live report, /healthz and /metrics on PORT or HOST:PORT; auto is 127.0.0.1:9464 if free, and off is none',
      'auto',
    )
    .action(
      action({
        unit: 'samples',
        endless: true,
        text: async () => (await import('./tables.js')).rollingText,
        run: async (scenario, options: ShadowFlags & Console) =>
          (await import('../commands/shadow.js')).shadow(scenario, {
            ...options,
            until: await timeFlag('--until', options.until, scenario),
          }),
      }),
    );
  command('publish', 'send what replay would read to NATS', 'json')
    .requiredOption('--nats <url>', 'the NATS server')
    .option('--speed <factor>', 'pace the samples at this multiple of real time', aboveZero)
    .action(
      action({
        unit: 'messages',
        text: async () => (await import('./tables.js')).publishText,
        run: async (scenario, options: CommonFlags & Console & { nats: string }) =>
          (await import('../commands/publish.js')).publish(scenario, options),
      }),
    );
  command('check', 'validate a scenario, and say how each series was read', 'json')
    .option('--plan <file>', 'also validate this plan.json or dispatch.json')
    .action(
      action({
        unit: 'series',
        text: async () => (await import('./check-text.js')).checkText,
        run: async (scenario, options: CommonFlags & { plan?: string }) =>
          (await import('../commands/check.js')).check(scenario, options),
      }),
    );
  addNextQuestions(program);
  addBacktestCommands(program);
  return program;
}
