import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import type { Scenario } from '../../scenario/scenario.js';
import { InputError } from '../../support/errors.js';

/** `key` is where in the scenario the fault lies, such as `load.north.file`. */
export function scenarioError(scenario: Scenario, key: string, message: string): InputError {
  return new InputError(`${scenario.file}: ${key}: ${message}`);
}

/** The files that the paths and globs under `key` name, each glob's in the order of their names. */
export function filesOf(scenario: Scenario, key: string, patterns: string | readonly string[]): string[] {
  const cwd = resolve(dirname(scenario.file));
  const found = [patterns].flat().flatMap((pattern) => {
    const literal = resolve(cwd, pattern);
    const matches = existsSync(literal) ? [literal] : globSync(pattern, { cwd, absolute: true }).sort();
    if (matches.length > 0) return matches;
    throw scenarioError(
      scenario,
      `${key}.file`,
      `no file matches ${literal}; paths are relative to the scenario`,
    );
  });
  const nearby = (file: string): string =>
    relative('.', file).startsWith('..') ? file : relative('.', file);
  return [...new Set(found)].map(nearby);
}
