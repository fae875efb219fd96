import { basename, dirname, join } from 'node:path';
import { InputError } from '../support/errors.js';
import { writeNewFiles } from '../support/new-files.js';
import { schemaText } from './json-schemas.js';
import { SCHEMA_FILES } from './schema-line.js';
import { SCENARIO, SYSTEM, starterSeries } from './starter.js';

export interface InitSummary {
  /** The scenario's path. */
  readonly scenario: string;
  /** Every path that was written. */
  readonly files: readonly string[];
}

/** Writes a scenario with all that it needs. `target` is a folder, or the scenario's own path if it ends in `.yaml`. */
export function init(target: string): InitSummary {
  const [folder, name] = /\.ya?ml$/i.test(target)
    ? [dirname(target), basename(target)]
    : [target, 'scenario.yaml'];
  if (name.toLowerCase() === 'system.yaml')
    throw new InputError(`${target}: that is the name of the system's file; give the scenario another`);
  const texts = [
    [name, SCENARIO],
    ['system.yaml', SYSTEM],
    ['load.csv', starterSeries()],
    [SCHEMA_FILES.scenario, schemaText('scenario')],
    [SCHEMA_FILES.system, schemaText('system')],
  ];
  const files = new Map(texts.map(([file, text]) => [join(folder, file), text]));
  writeNewFiles(files, { cure: 'name another folder, as in: hydrotwin init valley' });
  return { scenario: join(folder, name), files: [...files.keys()] };
}
