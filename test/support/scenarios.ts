import { join, resolve } from 'node:path';
import { DAY, HOUR, isoTime, SAMPLE, timesBetween } from '../../src/support/time.js';
import { DATA, writeFiles } from './files.js';

export const START = Date.parse('2024-01-15T00:00Z');
export const at = (hours) => START + Math.round((hours * HOUR) / SAMPLE) * SAMPLE;

/** The `schedules` of a scenario with no rivals. */
export const ALONE = { steps60: false, steps15: false };

export const unit = (id, keys = {}) => ({ id, area: 'a', minMw: 0, maxMw: 200, costPerMwh: 50, ...keys });

export const plant = (id, keys = {}) => ({
  id,
  area: 'a',
  minMw: 0,
  maxMw: 100,
  segments: [{ maxM3s: 100, mwPerM3s: 1 }],
  maxMm3: 100,
  initialMm3: 50,
  ...keys,
});

/** One cut under which water is worth these sums per MWh, in a plant of 1 MW per m³/s. */
export const waterWorth = (perMwh, constant = 0) => [
  {
    constant,
    waterValuePerMm3: Object.fromEntries(Object.entries(perMwh).map(([id, price]) => [id, price / 0.0036])),
  },
];

/** Gauss's two-point rule, which is exact for cubics. */
export function sampleMean(valueAt, time) {
  const [early, late] = [-1, 1].map((side) =>
    valueAt((time + (SAMPLE / 2) * (1 + side / Math.sqrt(3)) - START) / HOUR),
  );
  return early === '' || late === '' ? '' : (early + late) / 2;
}

/**
 * Writes a scenario and its data, and returns its path. Each series is a function of the hours since the start, which gives
 * '' for a blank cell, or `{ of: thatFunction, ...keys }`. One may stand for any key of the system. The data covers `span`.
 */
export function writeScenario({
  system,
  load = {},
  inflow = {},
  renewable = {},
  hours = 4,
  span = [0, hours],
  horizon = {},
  ...keys
}) {
  const series = [];
  const inFile = (_, value) => {
    const { of, ...own } = typeof value === 'function' ? { of: value } : Object(value);
    return typeof of === 'function'
      ? { file: 'series.csv', column: `s${series.push(of) - 1}`, ...own }
      : value;
  };
  const areas = Object.keys(load).length > 0 ? Object.keys(load) : ['a'];
  const given = JSON.parse(
    JSON.stringify(
      { load, inflow, renewable, system: { areas: areas.map((id) => ({ id })), ...system }, ...keys },
      inFile,
    ),
  );
  const rows = timesBetween(at(span[0]), at(span[1])).map((time) =>
    [isoTime(time), ...series.map((valueAt) => sampleMean(valueAt, time))].join(),
  );
  const scenario = {
    version: 1,
    name: 'test',
    timezone: 'UTC',
    start: isoTime(START),
    end: isoTime(at(hours)),
    horizon: { hours, ...horizon },
    forecast: 'perfect',
    ...given,
  };
  const csv = [['time', ...series.map((_, i) => `s${i}`)].join(), ...rows].join('\n');
  return join(writeFiles({ 'scenario.yaml': scenario, 'series.csv': csv }), 'scenario.yaml');
}

/** The paper's system on a day of the operators' data. */
export function operatorsDay(day, keys = {}) {
  const near = `{${timesBetween(Date.parse(day) - 7 * DAY, Date.parse(day) + 3 * DAY, DAY).map((time) => isoTime(time).slice(0, 10).replaceAll('-', ''))}}`;
  const scenario = {
    version: 1,
    name: day,
    system: resolve('scenarios/nea-nidelva.yaml'),
    timezone: 'America/New_York',
    start: `${day}T00:00`,
    end: `${isoTime(Date.parse(day) + DAY).slice(0, 10)}T00:00`,
    forecast: 'perfect',
    load: {
      hydro: { file: `${DATA}/nyiso/pal/${near}pal.csv`, column: 'MILLWD', peakMw: 450 },
      thermal: { file: `${DATA}/caiso/CAISO-netdemand-${near}.csv`, column: 'Net demand', peakMw: 160 },
    },
    ...keys,
  };
  return join(writeFiles({ 'scenario.yaml': scenario }), 'scenario.yaml');
}

/** 0 before `from`, 1 after `to`, and a smooth cubic in between. */
export function rise(hours, from, to) {
  const t = Math.min(1, Math.max(0, (hours - from) / (to - from)));
  return t * t * (3 - 2 * t);
}
