// RTS-GMLC as `import` writes it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { importWatercourse } from '../src/import/import.js';
import type { RtsSettings } from '../src/import/rts/import.js';
import { DATA, WORK } from './cases.js';

export const RTS_DATA = join(DATA, 'rts-gmlc/RTS_Data');

/** The middle of each season. */
export const RTS_DAYS = {
  winter: '2020-01-15',
  spring: '2020-04-15',
  summer: '2020-07-15',
  autumn: '2020-10-15',
} as const;
export type Season = keyof typeof RTS_DAYS;

export function rewrite<Value>(file: string, change: (value: Value) => Value): void {
  writeFileSync(file, stringify(change(parse(readFileSync(file, 'utf8')))));
}

/** The paths of the system and of the scenario, which has `keys` over its own. */
export function importRts(settings: RtsSettings, keys: object = {}): { system: string; scenario: string } {
  const { file, scenario = '' } = importWatercourse(RTS_DATA, {
    ...settings,
    out: join(WORK, 'rts'),
    force: true,
  });
  rewrite<object>(scenario, (own) => ({ ...own, ...keys }));
  return { system: file, scenario };
}

export function rtsScenario(season: Season, keys: object = {}): string {
  return importRts({ date: RTS_DAYS[season] }, keys).scenario;
}
