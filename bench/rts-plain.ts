// RTS-GMLC on a winter day without reserves, small enough to hand to other solvers whole.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { DATA, writeScenario } from './cases.js';

export const PLAIN_DAY = '2020-01-20';

const CASE = join(DATA, '../cases/rts-winter');

/** With `keys` over its own. */
export function plainRts(keys: object = {}): string {
  const own: Record<'load' | 'renewable', Record<string, object>> = parse(
    readFileSync(join(CASE, 'scenario.yaml'), 'utf8'),
  );
  const located = (sources: Record<string, object>): object =>
    Object.fromEntries(
      Object.entries(sources).map(([id, source]) => [id, { ...source, file: join(CASE, 'series.csv') }]),
    );
  return writeScenario({
    ...own,
    system: join(CASE, 'system.yaml'),
    load: located(own.load),
    renewable: located(own.renewable),
    ...keys,
  });
}
