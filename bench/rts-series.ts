// Five-minute load, wind, sun and hydro by region, from the published files of RTS-GMLC.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { total } from '../src/support/numbers.js';
import { HOUR, isoTime, SAMPLE, timesBetween } from '../src/support/time.js';

type Profile = (time: number) => number;

const YEAR_START = Date.UTC(2020, 0, 1);
/** The balancing areas whose load the three regions follow. */
const UTILITIES = ['APS', 'NEVP', 'LDWP'];
/** The sum over a region's buses, which is the same in all three. */
const REGION_PEAK_MW = 2850;
const CSP_MAX_MW = 200;
const FILES: Readonly<Record<string, string>> = {
  wind: 'WIND/REAL_TIME_wind.csv',
  pv: 'PV/DAY_AHEAD_pv.csv',
  rtpv: 'RTPV/DAY_AHEAD_rtpv.csv',
  hydro: 'Hydro/DAY_AHEAD_hydro.csv',
  csp: 'CSP/DAY_AHEAD_Natural_Inflow.csv',
};

function table(file: string): string[][] {
  return readFileSync(file, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
}

/** The file has a day in each row, after the year, month and day. */
function load(folder: string, region: string): Profile {
  const rows = table(join(folder, `Load/origin/RT_${UTILITIES[Number(region) - 1]}_Promod_2020.csv`));
  const values = rows.slice(1).flatMap((row) => row.slice(3).map(Number));
  const scale = REGION_PEAK_MW / values.reduce((peak, value) => Math.max(peak, value));
  return (time) => scale * values[(time - YEAR_START) / SAMPLE];
}

/** The sum of a region's farms. A farm's name begins with its bus, and a bus's number with its region. */
function farms(folder: string, kind: string, region: string): Profile {
  const [names, ...rows] = table(join(folder, FILES[kind]));
  const limit = kind === 'csp' ? CSP_MAX_MW : Infinity;
  const values = rows.map((row) => total(row.filter((_, i) => names[i].startsWith(region)).map(Number)));
  if (kind === 'wind') return (time) => values[(time - YEAR_START) / SAMPLE];
  // An hourly value stands at the middle of its hour, and is interpolated at the middle of each sample.
  return (time) => {
    const hours = (time + SAMPLE / 2 - YEAR_START) / HOUR - 0.5;
    const before = Math.floor(hours);
    return Math.min(limit, values[before] + (hours - before) * (values[before + 1] - values[before]));
  };
}

/** The text of a CSV file with the given columns, which are named like `load_A1` and `pv_A3`. */
export function rtsSeries(root: string, columns: readonly string[], from: number, to: number): string {
  const folder = join(root, 'RTS_Data/timeseries_data_files');
  const profiles = columns.map((column) => {
    const [kind, region] = column.split('_A');
    return kind === 'load' ? load(folder, region) : farms(folder, kind, region);
  });
  const rows = timesBetween(from, to).map((time) => [
    isoTime(time).slice(0, 16),
    ...profiles.map((profile) => profile(time).toFixed(1)),
  ]);
  return [['time', ...columns], ...rows].map((row) => `${row.join()}\n`).join('');
}
