import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { importWatercourse } from '../../src/import/import.js';
import { init } from '../../src/init/init.js';
import { cli } from '../support/cli.js';
import { scratch, writeFiles } from '../support/files.js';
import {
  arrow,
  capacity,
  element,
  flow,
  m3s,
  module,
  profile,
  river,
  softBound,
  writeDataSet,
} from './data-set.js';

function imported(content, options = {}) {
  const summary = importWatercourse(writeDataSet(content), {
    out: scratch(),
    date: '2019-01-15',
    ...options,
  });
  const text = readFileSync(summary.file, 'utf8');
  const assumed = (id) =>
    Object.fromEntries(
      summary.assumptions.filter((one) => one.module === id).map(({ key, value }) => [key, value]),
    );
  return { ...summary, text, system: parse(text), assumed };
}

const without = (...names) => river().filter(([, , name]) => !names.includes(name));
const pqCurve = (Conversion, Capacity) =>
  element('Arrow', 'SegmentedArrow', 'PQ', {
    ...{ Conversion, Capacity },
    ...{ Flow: 'Release_2', Balance: 'PowerBalance_NO2', Direction: 'In' },
  });

describe('a watercourse', () => {
  test('becomes gates, reservoirs, run-of-river plants and one cut', () => {
    const { system, ...summary } = imported(river(), { fill: 0.5, price: 40, inflowShare: 0.25 });
    const [toSecond, toThird] = ['2', '3'].map((id) => ({ dischargeTo: id, spillTo: id }));
    expect(system.hydro).toEqual([
      {
        id: '1',
        ...toSecond,
        maxReleaseM3s: 8,
        maxMm3: 50,
        initialMm3: 25,
        inflowM3s: 1,
      },
      {
        ...{ id: '2', area: 'NO3', ...toThird, maxMw: 36, segments: [{ maxM3s: 20, mwPerM3s: 1.8 }] },
        ...{ minMw: 7.2, startMinutes: 5, stopMinutes: 5, startupCost: 72 },
        ...{ maxMm3: 10, initialMm3: 5, maxBypassM3s: 5, bypassTo: '3' },
      },
      {
        ...{ id: '3', area: 'NO3', maxMw: 27, segments: [{ maxM3s: 30, mwPerM3s: 0.9 }] },
        ...{ minMw: 5.4, startMinutes: 5, stopMinutes: 5, startupCost: 54 },
        ...{ maxMm3: 0, inflowM3s: 0.5 },
      },
    ]);
    expect(system.cuts).toEqual([
      { constant: 1_800_000, waterValuePerMm3: { 1: 30_000, 2: 30_000, 3: 10_000 } },
    ]);
    expect(summary).toMatchObject({
      modules: 3,
      plants: 2,
      reservoirs: 2,
      capacityMw: 63,
      unused: [],
      warnings: [],
    });
  });

  test('has each assumed value listed, and as a comment above its module', () => {
    const { assumed, assumptions, text } = imported(river());
    const all = { spill: 'unlimited', waterValuePerMm3: 37_500 };
    expect(assumed('1')).toEqual({ ...all, initialMm3: 30, inflowM3s: 4 });
    expect(assumed('2')).toEqual({
      ...all,
      minMw: 7.2,
      startMinutes: 5,
      stopMinutes: 5,
      startupCost: 90,
      initialMm3: 6,
    });
    expect(imported(river(), { minOutput: 0 }).assumed('2')).toEqual({ ...all, minMw: 0, initialMm3: 6 });
    expect(assumed(undefined)).toMatchObject({ date: '2019-01-15', price: 50, 'travel time': 0 });
    const above = (id) =>
      id ? text.split(`- id: "${id}"`)[0].split('- id:').at(-1) : text.split('\nname:')[0];
    for (const { module, key, value, reason } of assumptions)
      expect(above(module)).toContain(`#   ${key} = ${value}: ${reason}\n`);
    expect(text).toContain('for want of InflowProfile_7');
  });

  test.each([
    ['2019-01-15', { '04-29': 3, '09-30': 0.5 }],
    ['2020-06-01', { '05-03': 3, '09-28': 0.5 }],
  ])('keeps the seasons of the year from %s, by ISO week and weekday', (date, seasons) => {
    const summer = [...profile('Summer', { '1981-04-27': 6, '1981-09-28': 1 }), m3s('Least', 0.5, 'Summer')];
    const content = [...river(), ...summer, softBound('Flow', 'Bypass_2', 'Lower', 'Least')];
    expect(imported(content, { date }).system.hydro[1].minBypassM3s).toEqual({ seasons });
  });

  test('keeps a ceiling that is lower in spring, and starts below it', () => {
    const spring = [
      ...profile('Spring', { '1981-03-02': 0.4, '1981-06-01': 1 }),
      element('Param', 'MeanSeriesParam', 'Top', { Level: 50, Profile: 'Spring' }),
    ];
    const { system } = imported([...river(), ...spring, softBound('Storage', 'Res_1', 'Upper', 'Top')], {
      date: '2019-04-01',
    });
    expect(system.hydro[0]).toMatchObject({
      maxMm3: 50,
      initialMm3: 20,
      ceilingMm3: { seasons: { '03-02': 20, '06-03': 50 } },
    });
  });

  test('keeps its limits on discharge and volume, and starts within them', () => {
    const { system, assumed } = imported([
      ...river(),
      ...[
        m3s('Low', 2),
        m3s('High', 15),
        element('TimeVector', 'ConstantTimeVector', 'Most', { Value: 0.9 }),
      ],
      element('Param', 'MeanSeriesParam', 'Floor', { Level: 10, Profile: 'Most' }),
      capacity('Flow', 'Release_2', 'Low', 'Lower'),
      softBound('Flow', 'Release_2', 'Upper', 'High'),
      softBound('Storage', 'Res_2', 'Lower', 'Floor'),
    ]);
    expect(system.hydro[1]).toMatchObject({
      minDischargeM3s: 2,
      maxDischargeM3s: 15,
      minMm3: 9,
      initialMm3: 9,
    });
    expect(assumed('2')).toMatchObject({ minDischargeM3s: 2, initialMm3: 9 });
  });

  test("takes a PQ curve best first, up to the release's capacity, and each plant's area", () => {
    const curve = [m3s('A', 12), m3s('B', 15), pqCurve([0.25, 0.5], ['A', 'B'])];
    const { system, assumed } = imported([...without('Release_2-PowerBalance_NO3'), ...curve]);
    expect(system.hydro[1]).toMatchObject({ area: 'NO2', maxMw: 31.5 });
    expect(system.hydro[1].segments).toEqual([
      { maxM3s: 15, mwPerM3s: 1.8 },
      { maxM3s: 5, mwPerM3s: 0.9 },
    ]);
    expect([system.areas, assumed(undefined).cables]).toEqual([[{ id: 'NO2' }, { id: 'NO3' }], 'none']);
  });

  test('keeps a pump, whose factor may stand in an element of its own', () => {
    const { system, unused, warnings } = imported([
      ...[...river(), ...flow('Pump_2', 2, 1, 5), arrow('Pump_2', 'PowerBalance_NO3', 'Out', 'Lift')],
      element('Conversion', 'PumpConversion', 'Lift', { Param: 0.5, hmin: 100 }),
    ]);
    expect(system.pumps).toEqual([
      { id: 'Pump_2', area: 'NO3', from: '2', to: '1', maxMw: 9, mwPerM3s: 1.8 },
    ]);
    expect([unused, warnings]).toMatchObject([[{ element: 'Lift', key: 'hmin' }], []]);
  });

  test('has a limit that is out of reach lowered, and keeps the penalty', () => {
    const { system, assumed } = imported([
      ...river(),
      m3s('Least', 7),
      softBound('Flow', 'Bypass_2', 'Lower', 'Least'),
    ]);
    expect([system.hydro[1].minBypassM3s, assumed('2').minBypassM3s]).toEqual([5, 5]);
    expect(system.penalties).toEqual({ bypassPerMm3: 100, spillPerMm3: 200, flowPerMm3: 1e6 });
  });

  test('uses an inflow profile that it holds', () => {
    const held = profile('InflowProfile_7', { '2018-01-01': 0.5, '2020-01-01': 2 }, 'InfiniteTimeVector');
    expect(imported([...river(), ...held]).system.hydro[0].inflowM3s).toBe(2);
  });

  test('has a missing GlobalEneq, spillway and gate capacity made up for', () => {
    const top = [...module(0, { release: 0, spill: 0 }), ...flow('Release_0', 0, 1)];
    const { assumed } = imported([...top, ...without('Eneq_1', 'Eneq_2')]);
    expect(assumed('0')).toMatchObject({ waterValuePerMm3: 37_500, spillTo: '1', maxReleaseM3s: 10_000 });
  });

  test('has all that was left out listed', () => {
    const { unused, warnings, text, system } = imported([
      ...without('Eneq_3', 'Cap_Spill_3'),
      element('Metadata', 'GlobalEneq', 'Eneq_3', { Balance: 'HydroBalance_3', Value: 0.25, Colour: 'blue' }),
      m3s('Cap_Spill_3', 70),
      ...[...flow('Pump_2', 3, 1, 5), arrow('Pump_2', 'PowerBalance_NO3', 'Out')],
      ...flow('Tunnel_2', 2, 1),
      ...[m3s('Most', 40), softBound('Flow', 'Spill_1', 'Upper', 'Most')],
      element('Metadata', 'ReservoirCurve', 'Curve_1', { Storage: 'Res_1' }),
      element('Ramping', 'HydroRamping', 'Ramp_2'),
    ]);
    const reasons = Object.fromEntries(unused.map(({ element, key, reason }) => [key ?? element, reason]));
    const parts = {
      ...{
        Colour: 'not understood',
        Pump_2: 'a pump',
        Upper_Pump_2: 'not imported',
      },
      ...{ Tunnel_2: "not one module's", SoftUpper_Spill_1: 'no soft upper', Ramp_2: 'not understood' },
    };
    for (const [name, part] of Object.entries(parts)) expect(reasons[name]).toContain(part);
    expect(system.hydro[2].maxSpillM3s).toBe(70);
    for (const { element } of unused) expect(text).toContain(element);
    expect(unused.filter(({ matters }) => !matters)).toMatchObject([{ element: 'Curve_1' }]);
    expect(warnings).toEqual([expect.stringContaining('may run otherwise')]);
  });
});

const seasonal = (...elements) => [...without('Cap_Release_2'), m3s('Cap_Release_2', 1, 'P'), ...elements];

test.each([
  ['river.json:2: not valid JSON', '[\n["Flow" "BaseFlow"]]'],
  ['not valid JSON', ''],
  ['not a JulES data set', '{}'],
  ['holds no watercourse', []],
  ['element 1 is not of the form', [['Flow', 'BaseFlow', 'F', 'Level']]],
  ['F: has a key twice', [['Flow', 'BaseFlow', 'F', ['A', 1], ['A', 2]]]],
  ['Spill_1: there are two', [...river(), element('Flow', 'BaseFlow', 'Spill_1')]],
  ['names the Balance "HydroBalance_9", which is not in the file', module(1, { to: 9 })],
  ['names the Param "Cap_Release_2"', without('Cap_Release_2')],
  ['Level must be a name, or a number from 0 to 1e12, but is -4', module(1, { release: -4 })],
  ['B: Commodity is missing', [element('Balance', 'BaseBalance', 'B')]],
  ['Direction must be In or Out, but is "Up"', [...river(), arrow('Spill_1', 'HydroBalance_3', 'Up')]],
  [
    'Conversion must be 1',
    [...without('Spill_1-HydroBalance_2'), arrow('Spill_1', 'HydroBalance_2', 'In', 0.9)],
  ],
  ['Release_2: has no arrow out of', without('Release_2-HydroBalance_2')],
  ['Release_2: has a turbine but no upper Capacity', without('Upper_Release_2')],
  ['Res_1: has no upper Capacity', without('Upper_Res_1')],
  ['1 already has the release', [...river(), ...flow('Release_1b', 1, 3)]],
  ['supplies several areas', [...river(), arrow('Release_2', 'PowerBalance_NO1', 'In')]],
  ['2 conversions but 1 capacities', [...without('Release_2-PowerBalance_NO3'), pqCurve([1, 2], ['A'])]],
  ['closes a waterway cycle', [...module(1, { to: 2 }), ...module(2, { to: 1 })]],
  ['names the TimeVector "P"', seasonal()],
  ['is a RotatingTimeVector, but only', seasonal(...profile('P', { '1981-01-05': 1 }, 'RotatingTimeVector'))],
  ['"05/01/1981 00:00:00" is no time', seasonal(...profile('P', { '05/01/1981': 1 }))],
  ['is out of order', seasonal(...profile('P', { '1981-02-02': 1, '1981-01-05': 2 }))],
  ['more than one ISO year', seasonal(...profile('P', { '1981-02-02': 1, '1982-02-01': 2 }))],
])('bad input is refused, and nothing is written: %s', (message, content) => {
  const out = scratch();
  expect(() => imported(content, { out })).toThrow(
    expect.objectContaining({ name: 'InputError', message: expect.stringContaining(message) }),
  );
  expect(readdirSync(out)).toEqual([]);
});

describe('the command', () => {
  test('replaces a file only when forced, and lists the assumptions', async () => {
    const [source, out] = [writeDataSet(river()), writeFiles({ 'system.yaml': 'mine' })];
    const refused = await cli(['import', source, '--out', out]);
    expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('--force')]);
    expect(readFileSync(join(out, 'system.yaml'), 'utf8')).toBe('mine');
    const { stdout } = await cli(['import', source, '--out', out, '--force', '--fill', 0.1]);
    expect(stdout).toMatch(
      /Assumed for 2:\n.*\n {2}initialMm3 = 1: 10% of maxMm3.*3 modules in NO3; 2 plants of 63 MW/s,
    );
    expect(parse(readFileSync(join(out, 'system.yaml'), 'utf8')).hydro).toHaveLength(3);
  });

  test('names the schema where init has put one, and refuses a bad date or name', () => {
    const folder = scratch();
    init(folder);
    const { file, text } = imported(river(), { out: join(folder, 'river.yaml') });
    expect([file, text]).toEqual([
      join(folder, 'river.yaml'),
      expect.stringMatching(/^# yaml-language-server/),
    ]);
    expect(() => imported(river(), { date: '2019-02-30' })).toThrow('--date: "2019-02-30" is no date');
    expect(() => imported(river(), { out: join(folder, 'river.json') })).toThrow('written as YAML');
  });
});
