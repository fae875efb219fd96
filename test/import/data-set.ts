// Small data sets in the form of NVE's.
import { join } from 'node:path';
import { writeFiles } from '../support/files.js';

export const element = (concept, type, name, keys = {}) => [concept, type, name, ...Object.entries(keys)];
export const m3s = (name, Level, Profile = 1) =>
  element('Param', 'M3SToMM3SeriesParam', name, { Level, Profile });
export const arrow = (Flow, Balance, Direction, Conversion = 1) =>
  element('Arrow', 'BaseArrow', `${Flow}-${Balance}`, { Conversion, Flow, Balance, Direction });
export const capacity = (WhichConcept, WhichInstance, Param, Bound = 'Upper') =>
  element('Capacity', 'PositiveCapacity', `${Bound}_${WhichInstance}`, {
    Bound,
    Param,
    WhichInstance,
    WhichConcept,
  });
export const softBound = (WhichConcept, WhichInstance, Bound, SoftCap) =>
  element('SoftBound', 'BaseSoftBound', `Soft${Bound}_${WhichInstance}`, {
    ...{ Bound, SoftCap, WhichInstance, WhichConcept },
    Penalty: 1e6,
  });

/** Values from each of these days on. */
export const profile = (name, values, type = 'OneYearTimeVector') => [
  element('TimeIndex', 'VectorTimeIndex', name, {
    Vector: Object.keys(values).map((day) => `${day} 00:00:00`),
  }),
  element('TimeValues', 'VectorTimeValues', name, { Vector: Object.values(values) }),
  element('TimeVector', type, name, { TimeIndex: name, TimeValues: name }),
];

export const flow = (name, from, to, most) => [
  element('Flow', 'BaseFlow', name),
  arrow(name, `HydroBalance_${from}`, 'Out'),
  ...(to ? [arrow(name, `HydroBalance_${to}`, 'In')] : []),
  ...(most === undefined ? [] : [m3s(`Cap_${name}`, most), capacity('Flow', name, `Cap_${name}`)]),
];

export function module(id, { to, release = 10, kwhPerM3, eneq, mm3, inflow, bypass, spill = 10_000 } = {}) {
  const Balance = `HydroBalance_${id}`;
  const parts = [
    [true, element('Balance', 'BaseBalance', Balance, { Commodity: 'Hydro' })],
    [release, ...flow(`Release_${id}`, id, to, release)],
    [spill, ...flow(`Spill_${id}`, id, to, spill)],
    [bypass, ...flow(`Bypass_${id}`, id, to, bypass)],
    [kwhPerM3, arrow(`Release_${id}`, 'PowerBalance_NO3', 'In', kwhPerM3)],
    [eneq, element('Metadata', 'GlobalEneq', `Eneq_${id}`, { Balance, Value: eneq })],
    [mm3, element('Storage', 'BaseStorage', `Res_${id}`, { Balance }), capacity('Storage', `Res_${id}`, mm3)],
    [
      inflow,
      m3s(`Inflow_${id}`, inflow, 'InflowProfile_7'),
      element('RHSTerm', 'BaseRHSTerm', `Inflow_${id}`, { Param: `Inflow_${id}`, Balance, Direction: 'In' }),
    ],
  ];
  return parts.flatMap(([wanted, ...elements]) => (wanted ? elements : []));
}

/** A gated lake above a plant with a reservoir, above a run-of-river plant. */
export const river = () => [
  ...module(1, { to: 2, release: 8, mm3: 50, inflow: 4, eneq: 0.75 }),
  ...module(2, { to: 3, release: 20, kwhPerM3: 0.5, mm3: 10, bypass: 5, eneq: 0.75 }),
  ...module(3, { release: 30, kwhPerM3: 0.25, inflow: 2, eneq: 0.25 }),
];

export function writeDataSet(content) {
  const text = Array.isArray(content) ? JSON.stringify(content, null, 1) : content;
  return join(writeFiles({ 'river.json': text }), 'river.json');
}
