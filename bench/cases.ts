import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DAY, isoTime, timesBetween } from '../src/support/time.js';
import { COPIES, largeSystem } from './large-system.js';

export const DATA = resolve(process.env.HYDROTWIN_DATA ?? '../shared/data');
/** The paper's MILP, equation by equation. Its LP relaxation is the unit of time. */
export const LITERAL = resolve(
  process.env.HYDROTWIN_LITERAL ?? join(DATA, '../cases/paper-day/literal.mps.gz'),
);
if (!existsSync(DATA) || !existsSync(LITERAL)) {
  throw new Error(
    'The benchmark needs HYDROTWIN_DATA and HYDROTWIN_LITERAL; see docs/internals/performance.md.',
  );
}

export const WORK = mkdtempSync(join(tmpdir(), 'hydrotwin-bench-'));
process.on('exit', () => rmSync(WORK, { recursive: true, force: true }));

export const GAP = 0.0028;
/** The peaks of the paper's day, in the hydro and the thermal area. */
export const PEAKS_MW: readonly number[] = [450, 160];

// Keys to lay over a scenario.
export const FINE = { horizon: { fine: { stepMinutes: 15, hours: 2 } } };
export const ROLLING = { ...FINE, forecast: 'learned' };
export const ALONE = { schedules: { steps60: false, steps15: false } };
export const ECONOMIC = {
  tracking: 'economic',
  balancing: { upPerMwh: 30, downPerMwh: 20, referencePerMwh: 36 },
};
export const WHOLE_FOLDERS = {
  load: {
    hydro: { file: join(DATA, 'nyiso/pal/*'), column: 'MILLWD', peakMw: PEAKS_MW[0] },
    thermal: { file: join(DATA, 'caiso/*'), column: 'Net demand', peakMw: PEAKS_MW[1] },
  },
};

function daysFrom(day: string, offset: number, count: number): string[] {
  const first = Date.parse(day) + offset * DAY;
  return timesBetween(first, first + count * DAY, DAY).map((time) => isoTime(time).slice(0, 10));
}

export const ALL_DAYS = [
  ...daysFrom('2019-01-01', 0, 31),
  ...daysFrom('2018-07-08', 0, 10),
  ...daysFrom('2019-04-13', 0, 10),
];

/** The files of the run, of the 15 days before it and of the two days after, as far as they exist. */
function loads(day: string, days: number, zone: string, peaksMw: readonly number[]): object[] {
  const stamps = daysFrom(day, -15, days + 17).map((date) => date.replaceAll('-', ''));
  const files = (name: (stamp: string) => string): string[] =>
    stamps.map((stamp) => join(DATA, name(stamp))).filter(existsSync);
  return [
    { file: files((stamp) => `nyiso/pal/${stamp}pal.csv`), column: zone, peakMw: peaksMw[0] },
    {
      file: files((stamp) => `caiso/CAISO-netdemand-${stamp}.csv`),
      column: 'Net demand',
      peakMw: peaksMw[1],
    },
  ];
}

/** The `load` key for those days, scaled to other peaks if any are given. */
export function dayLoads(day: string, days: number, peaksMw = PEAKS_MW): object {
  const [hydro, thermal] = loads(day, days, 'MILLWD', peaksMw);
  return { load: { hydro, thermal } };
}

let written = 0;

export function writeScenario(scenario: object): string {
  const file = join(WORK, `${written++}.json`);
  writeFileSync(file, JSON.stringify(scenario));
  return file;
}

/** The paper's system from that day on, scaled as the paper's day is. */
export function dayScenario(day: string, keys: object = {}, days = 1): string {
  return writeScenario({
    version: 1,
    name: day,
    system: fileURLToPath(new URL('../scenarios/nea-nidelva.yaml', import.meta.url)),
    timezone: 'America/New_York',
    start: `${day}T00:00`,
    end: `${daysFrom(day, days, 1)[0]}T00:00`,
    forecast: 'perfect',
    ...dayLoads(day, days),
    ...keys,
  });
}

const ZONES = [
  'MILLWD',
  'CAPITL',
  'CENTRL',
  'DUNWOD',
  'GENESE',
  'HUD VL',
  'LONGIL',
  'MHK VL',
  'N.Y.C.',
  'WEST',
];

/** Ten times the system. Each hydro area follows another zone, and the thermal peaks call for many starts. */
export function largeScenario(keys: object = {}): string {
  const day = '2019-01-07';
  const entries = Array.from({ length: COPIES }, (_, n) => {
    const [hydro, thermal] = loads(day, 1, ZONES[n], [430 + 3 * n, 175 + 4 * n]);
    return [
      [`hydro-${n}`, hydro],
      [`thermal-${n}`, thermal],
    ];
  });
  return dayScenario(day, { system: largeSystem(), load: Object.fromEntries(entries.flat()), ...keys });
}
