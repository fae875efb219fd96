import { describe, expect, test } from 'vitest';
import { checkText } from '../../src/cli/check-text.js';
import { check } from '../../src/index.js';
import { readNamedSeries } from '../../src/streams/files/series.js';
import { readUpdates } from '../../src/streams/files/source.js';
import { HOUR, isoTime, MINUTE } from '../../src/support/time.js';
import { START } from '../support/scenarios.js';
import { readAs, scenarioWith } from '../support/series.js';

const CFS = 0.3048 ** 3;

/** The same cell every quarter of an hour. */
const table = (head, cell = 100, minutes = 15) =>
  [head, ...[0, 1, 2, 3].map((n) => `${isoTime(START + n * minutes * MINUTE)},${cell}`)].join('\n');
const opening = (...args) => readAs(...args).values.get(START);

test.each([
  ['load', 'Load (kW)', 0.1],
  ['load', 'Load [in GW]', 1e5],
  ['load', 'load_kw', 0.1],
  ['load', 'loadKwh', 0.4],
  ['load', 'Last / kWh', 0.4],
  ['load', 'Energy (kWh/15 min)', 0.4],
  ['load', 'Forbruk MWh/h', 100],
  ['load', 'Load (W)', 1e-4],
  ['inflow', 'Vannføring (l/s)', 0.1],
  ['inflow', 'Discharge ft³/s', 100 * CFS],
  ['inflow', 'Flow (ML/day)', 100 / 86.4],
  ['inflow', 'Tilsig (1000 m3)', 1e5 / 900],
  ['balancing', 'Price (øre/kWh)', 1000],
  ['balancing', 'Price EUR/kWh', 1e5],
  ['balancing', 'LBMP ($/MWh)', 100],
  // Names, and no units.
  ['load', 'w', 100],
  ['load', 'Zone W', 100],
  ['load', 'KW Nord', 100],
  ['load', 'Solar 50 kW', 100],
  ['load', 'Cost EUR/kWh', 100],
])('%s under the header "%s" is converted to %d', (kind, column, value) => {
  expect(opening(kind, table(`time,${column}`), { column })).toBeCloseTo(value, 9);
});

test.each([
  ['a row of units', table('time,x\n,kW'), 0.1],
  ['a row of units in brackets', table('time,x\n[UTC],[kWh]'), 0.4],
  ['a column of units', table('time,x,Unit', '100,kW'), 0.1],
  ['a column of units, but for one row', table('time,x,Unit', '100,kW').replace('100,kW', '100,'), 0.1],
  ['a column of generating units', table('time,x,Unit', '100,G1'), 100],
  ['a cell', table('time,x', '100 kWh'), 0.4],
  ['a cell with no space', table('time,x', '0.1GW'), 100],
  ['a comment on all', table('# All values in kW\ntime,x'), 0.1],
  ['a line of its own', table('Unit:,kW\ntime,x'), 0.1],
  ['a comment on each column', table('# y: load, MW\n# x: load, kW\ntime,x'), 0.1],
  ['a total above the table', table('Energy this month (MWh): 1234\ntime,x'), 100],
  ['the title of a day across', 'Load in kW\n2024-01-15,00:00,00:05,00:10\nx,100,100,100', 0.1],
])('the unit may stand in %s', (_, content, value) => {
  expect(opening('load', content)).toBeCloseTo(value, 9);
});

test.each([
  table('time,zone,value', 'W,100'),
  table('time,unit,value', 'W,100'),
  '2024-01-15,00:00,00:05,00:10\nW,100,100,100',
])('rows that are named W are not in watts: %j', (content) => {
  expect(opening('load', content, { column: 'W' })).toBe(100);
});

test('cells may each have their own unit, and amounts their own interval', () => {
  const mixed = 'time,x\n2024-01-15T00:00,900 kW\n2024-01-15T00:05,1.25 MW\n2024-01-15T00:10,0 W';
  expect([...readAs('load', mixed).values.values()]).toEqual([0.9, 1.25, 0]);
  const ranges = 'time,x\n,MWh\n2024-01-15 00:00 - 01:00,40\n2024-01-15 01:00 - 01:15,10';
  expect(new Set(readAs('load', ranges).values.values())).toEqual(new Set([40]));
});

describe('beside a scale', () => {
  const kw = table('time,x\n,kW', 100_000);
  const warnings = (spec, content = kw) =>
    check(
      scenarioWith(
        { load: { a: { file: 'f', column: 'x', ...spec } } },
        { f: content },
        { forecast: 'perfect' },
      ),
    ).warnings.filter((text) => !/too coarse|no cuts/.test(text));

  test.each([
    [{}, 100],
    [{ scale: -1 }, -100],
    [{ scale: 0.001 }, 100],
    [{ scale: 0.0005 }, 50],
    [{ peakMw: 80 }, 80],
    [{ unit: 'kW', scale: 0.5 }, 50],
    [{ unit: 'W' }, 0.1],
  ])('%j gives %d MW', (spec, mw) => {
    expect(opening('load', kw, spec)).toBeCloseTo(mw, 9);
  });

  test('only one that is not plainly the conversion is warned of', () => {
    expect([{}, { scale: 0.001 }, { peakMw: 80 }].flatMap((spec) => warnings(spec))).toEqual([]);
    expect(warnings({ scale: 0.0005 })).toEqual([
      expect.stringMatching(/is in kW by "kW", and its scale .* set unit/),
    ]);
  });

  test('a unit of another kind, and a load far from the size of the system, are warned of', () => {
    expect(warnings({}, table('time,x\n,m³/s'))).toEqual([expect.stringMatching(/m3\/s .* no unit of load/)]);
    for (const value of [100_000, 0.1])
      expect(warnings({}, table('time,x', value)).join()).toMatch(/load.a is out of all proportion/);
  });

  test.each([
    ['in the same unit, unstated', { peakMw: 50 }, table('time,x', 120_000, 60), 60],
    ['in the same unit, stated', { scale: 0.001 }, table('time,x\n,kW', 120_000, 60), 120],
    ['in another unit', { peakMw: 50 }, table('time,x\n,MW', 120, 60), 60],
    ['of a load with no scale', {}, table('time,x\n,GWh', 0.12, 60), 120],
  ])('a forecast and a live schedule %s follow their load', (_, spec, other, mw) => {
    const own = { file: 'g', column: 'x' };
    const scenario = scenarioWith(
      { load: { a: { file: 'f', column: 'x', forecast: own, ...spec } }, live: { a: own } },
      { f: kw, g: other },
      { forecast: 'given' },
    );
    const all = readNamedSeries(scenario);
    expect(all[1].values.get(START + HOUR)).toBeCloseTo(mw, 9);
    expect(readUpdates(scenario, all)[0].values[0]).toBeCloseTo(mw, 9);
  });
});

test('check shows each conversion, and a far too large inflow is warned of', () => {
  const own = (file) => ({ a: { file, column: 'x' } });
  const files = {
    l: table('time,x\n,kWh', 25_000),
    v: table('time,x\n,acre-ft', 1000),
    i: table('time,x', 30_000),
  };
  const summary = check(scenarioWith({ load: own('l'), volume: own('v'), inflow: own('i') }, files));
  expect(summary.series['load.a'].units).toEqual([
    { unit: 'kWh per 15 min', source: '"kWh"', factor: 0.004, applied: true },
  ]);
  expect(checkText(summary)).toMatch(
    /unit +kWh per 15 min by "kWh", times 0.004\n.*volume.a: .*acre-ft by "acre-ft", times 0.00123348/s,
  );
  expect(summary.warnings.join()).toMatch(/inflow.a is out of all proportion/);
});

test('a list of columns is their sum, each in its own unit, and a blank in one is a gap', () => {
  const content = 'time,x (kW),y\n2024-01-15T00:00,500,2\n2024-01-15T00:05,500,\n2024-01-15T00:10,500,4';
  const { values, filled } = readAs('load', content, { column: ['x (kW)', 'y'] });
  expect([values.get(START), values.get(START + 10 * MINUTE), [...filled]]).toEqual([
    2.5,
    4.5,
    [START + 5 * MINUTE],
  ]);
  expect(() => readAs('load', content, { column: ['y', 'y'] })).toThrow(/names a column twice/);
});
