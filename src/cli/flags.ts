import { type Command, InvalidArgumentError, Option } from 'commander';
import type { RunOptions } from '../commands/common/options.js';

export interface CommonFlags
  extends Pick<RunOptions, 'out' | 'backend' | 'gap' | 'timeLimit' | 'run' | 'influx' | 'bucket' | 'org'> {
  readonly json?: boolean;
  readonly trace?: boolean;
}

export function numberFlag(wanted: string, accepts: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? Number.NaN : Number(text);
    if (Number.isFinite(value) && accepts(value)) return value;
    throw new InvalidArgumentError(`It must be ${wanted}.`);
  };
}

/** For a flag that may be repeated. */
export function collected(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export const aboveZero = numberFlag('a number above zero', (value) => value > 0);

/**
 * Every command takes these, so that a script can pass one set to all. `shown` names those that act on it. A flag
 * that the command already has keeps its own help.
 */
export function addCommonFlags(command: Command, shown: 'all' | 'json'): Command {
  const fraction = numberFlag(
    'a fraction from 0 up to 1, such as 0.0028 for 0.28%',
    (value) => value >= 0 && value < 1,
  );
  const options = [
    new Option('--out <dir>', 'the folder for results (default for solve and replay: out)'),
    new Option('--backend <name>', 'the HiGHS build').choices(['auto', 'addon', 'wasm']).default('auto'),
    new Option(
      '--gap <fraction>',
      'how far a plan may be from optimal (default: 0.0028; 0 for a small solve)',
    ).argParser(fraction),
    new Option('--time-limit <seconds>', 'the most for one plan (default: 300; 120 when rolling)').argParser(
      aboveZero,
    ),
    new Option(
      '--run <name>',
      'the run tag in InfluxDB, and the name of a checkpoint (default: the command and the time)',
    ),
    new Option('--influx <url>', 'write the results to this InfluxDB; the token comes from INFLUX_TOKEN'),
    new Option('--bucket <name>', 'the bucket, or database').default('hydrotwin'),
    new Option('--org <name>', 'the organisation, for InfluxDB 2').default('hydrotwin'),
  ];
  const fresh = options.filter(({ long }) => !command.options.some((own) => own.long === long));
  for (const option of fresh) command.addOption(option.hideHelp(shown === 'json'));
  return command.option('--json', 'print the summary as JSON, and nothing else, on standard output');
}

export function withVariantFlags(command: Command): Command {
  return command
    .option(
      '--vary <key=values>',
      'a variant for each value, such as system.cables.ID.maxMw=50,100; repeat it for every combination',
      collected,
    )
    .option('--variants <file>', 'named variants, in YAML: NAME: { KEY: VALUE, ... }');
}

/** Takes the common flags, and shows in its help those that act on it. */
export function withCommonFlags(command: Command, acting: readonly string[]): Command {
  const own = command.options.length;
  for (const option of addCommonFlags(command, 'all').options.slice(own)) {
    option.hideHelp(!acting.includes(option.name()));
    if (option.name() === 'out') option.description = 'the folder for results (default: out)';
  }
  return command;
}
