// RTS-GMLC as `import` writes it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { importWatercourse } from '../src/import/import.js';
import type { RtsSettings } from '../src/import/rts/import.js';
import { readCells } from '../src/import/rts/source.js';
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

/** PLEXOS's published runs: without and with the limits of the branches. */
export type PlexosRun = 'noTX' | 'allTX';

/** The days of those runs. */
export const PLEXOS_DAYS = { date: '2020-07-05', days: 14 };

/** By column: a value for each hour. */
export function published(run: PlexosRun, name: string): Map<string, number[]> {
  const folder = join(RTS_DATA, 'FormattedData/PLEXOS/PLEXOS_Solution/DAY_AHEAD Solution Files', run);
  const [head, ...rows] = readCells(join(folder, `PLEXOS_DA_solution_${name}.csv`));
  return new Map(head.slice(1).map((id, n) => [id, rows.map((row) => Number(row[n + 1]))]));
}
