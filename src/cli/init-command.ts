import { Argument, type Command } from 'commander';
import type { InitSummary } from '../init/init.js';
import type { SchemaKind } from '../init/schema-line.js';
import { InputError } from '../support/errors.js';
import { addCommonFlags, type CommonFlags } from './flags.js';
import { shellWord, withExamples } from './help.js';
import { printSummary } from './print-summary.js';

function initText({ scenario, files }: InitSummary): string {
  const next = ['check', 'solve', 'replay'].map((name) => `  hydrotwin ${name} ${shellWord(scenario)}`);
  return ['Wrote:', ...files.map((file) => `  ${file}`), 'Next:', ...next].join('\n');
}

/** `init`, and `schema`, which renews its schemas after an upgrade. */
export function addInitCommands(program: Command): void {
  const init = program
    .command('init')
    .description('write a commented scenario that works, with its data and JSON Schemas for editors')
    .argument('[folder]', 'where to write; no file is overwritten (default: the current folder)');
  withExamples(addCommonFlags(init, 'json'), 'init', 'init valley').action(
    async (folder: string | undefined, { out, json }: CommonFlags) => {
      if (folder !== undefined && out !== undefined)
        throw new InputError('give the folder either as an argument or with --out');
      const summary = (await import('../init/init.js')).init(folder ?? out ?? '.');
      printSummary(summary, initText, json);
    },
  );

  const schema = program
    .command('schema')
    .description('print the JSON Schema of a scenario or a system')
    .addArgument(new Argument('[kind]', 'which file').choices(['scenario', 'system']).default('scenario'));
  withExamples(addCommonFlags(schema, 'json'), 'schema system > system.schema.json').action(
    async (kind: SchemaKind) => {
      process.stdout.write((await import('../init/json-schemas.js')).schemaText(kind));
    },
  );
}
