import type { Command } from 'commander';

/** Ends the command's `--help` with examples, each given without the leading `hydrotwin`. */
export function withExamples(command: Command, ...examples: string[]): Command {
  const lines = examples.map((example) => `  hydrotwin ${example}`);
  return command.addHelpText('after', ['', lines.length > 1 ? 'Examples:' : 'Example:', ...lines].join('\n'));
}

/** A path as one word of a command that the user may paste. */
export function shellWord(path: string): string {
  return /^[\p{L}\d_./:\\-]+$/u.test(path) ? path : `"${path}"`;
}
