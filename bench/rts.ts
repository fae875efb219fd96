// Scenarios for RTS-GMLC on a winter and a summer day.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { DAY, isoTime } from '../src/support/time.js';
import { DATA, WORK, writeScenario } from './cases.js';
import { rtsSeries } from './rts-series.js';

export const RTS_DAYS = { winter: '2020-01-20', summer: '2020-07-15' } as const;
export type Season = keyof typeof RTS_DAYS;

const WINTER_CASE = join(DATA, '../cases/rts-winter');
/** As in the winter case's own series. */
const [DAYS_BEFORE, DAYS_AFTER] = [16, 2];

type Sources = Readonly<Record<string, { readonly column: string }>>;

function seriesFile(season: Season, columns: readonly string[]): string {
  if (season === 'winter') return join(WINTER_CASE, 'series.csv');
  const [file, start] = [join(WORK, `rts-${season}.csv`), Date.parse(RTS_DAYS[season])];
  const [from, to] = [start - DAYS_BEFORE * DAY, start + (1 + DAYS_AFTER) * DAY];
  if (!existsSync(file)) writeFileSync(file, rtsSeries(join(DATA, 'rts-gmlc'), columns, from, to));
  return file;
}

/** The winter case's system and settings for that season's day, with `keys` over them. */
export function rtsScenario(season: Season, keys: object = {}): string {
  const winter: { load: Sources; renewable: Sources } = parse(
    readFileSync(join(WINTER_CASE, 'scenario.yaml'), 'utf8'),
  );
  const file = seriesFile(
    season,
    Object.values({ ...winter.load, ...winter.renewable }).map(({ column }) => column),
  );
  const fromFile = (sources: Sources): object =>
    Object.fromEntries(Object.entries(sources).map(([id, source]) => [id, { ...source, file }]));
  const start = Date.parse(RTS_DAYS[season]);
  return writeScenario({
    ...winter,
    name: `rts-${season}`,
    system: join(WINTER_CASE, 'system.yaml'),
    start: isoTime(start).slice(0, 16),
    end: isoTime(start + DAY).slice(0, 16),
    load: fromFile(winter.load),
    renewable: fromFile(winter.renewable),
    ...keys,
  });
}
