// Downloads in the forms that publishers use, each with its right values.
import { describe, expect, test } from 'vitest';
import { check, loadScenario } from '../../src/index.js';
import { neededToSolve } from '../../src/streams/files/needed.js';
import { readSeries } from '../../src/streams/files/series.js';
import { DATA } from '../support/files.js';
import { readAs } from '../support/series.js';

const scenarioOf = (name) => loadScenario(`test/cases/files/${name}/scenario.yaml`);

describe.each([
  ['smard-mwh-per-quarter-hour', 'load', { '2023-01-15T23:00': 40_001 }],
  ['usgs-cfs', 'inflow', { '2012-09-15T04:00': 31.149 }],
  ['swissgrid-end-stamps-kwh', 'load', { '2020-01-15T00:00': 84, '2020-01-15T00:15': 85 }],
  ['ieso-summer-only', 'load', { '2023-07-15T05:00': 1001 }],
  [
    'ercot-dst-suffix',
    'load',
    {
      '2020-11-01T05:00': 1000,
      '2020-11-01T06:00': 1100,
      '2020-11-01T07:00': 1200,
      '2020-11-01T08:00': 1300,
    },
  ],
  ['nordpool-hour-range', 'load', { '2019-01-14T23:00': 1000, '2019-01-15T00:00': 1001 }],
  ['wsc-long-daily-record', 'inflow', { '2016-06-15T04:00': 9 }],
  [
    'ons-zero-in-skipped-hour',
    'load',
    { '2018-11-04T01:00': 900, '2018-11-04T02:00': 910, '2018-11-04T03:00': 930, '2018-11-04T04:00': 940 },
  ],
  ['isone-days-across', 'renewable', { '2025-02-26T05:00': 201, '2025-02-26T06:00': 202 }],
  ['influx-start-stop-time', 'load', { '2024-01-15T00:00': 100, '2024-01-15T00:05': 101 }],
  ['grafana-formatted-units', 'load', { '2024-01-15T00:00': 100, '2024-01-15T00:05': 101 }],
  ['entsoe-xml', 'load', { '2024-01-15T00:00': 1000, '2024-01-15T00:15': 1010 }],
  ['usgs-json', 'inflow', { '2019-02-14T05:00': 2.832 }],
  ['nul-in-unused-column', 'load', { '2024-01-15T00:00': 1200.5 }],
  ['yaml-no-break-space', 'load', { '2024-01-15T00:00': 1200.5 }],
  ['omie-issue-date', 'price', { '2024-06-20T04:00': 2007, '2024-06-21T04:00': 2107 }],
  ['spp-interval-end', 'price', { '2024-06-10T11:00': 107, '2024-06-10T11:55': 107 }],
  ['usgs-ogc', 'inflow', { '2024-01-15T00:00': 28.317 }],
  [
    'hydapi-daily',
    'inflow',
    { '2024-01-14T22:55': 10, '2024-01-14T23:00': 100, '2024-01-15T22:55': 100, '2024-01-15T23:00': 10 },
  ],
  ['jepx-period-code', 'price', { '2024-06-19T21:00': 10_130, '2024-06-19T21:30': 10_140 }],
  ['epex-quarter-columns', 'price', { '2024-06-20T04:00': 107.1, '2024-06-20T04:45': 107.4 }],
  ['nordpool-json-blocks', 'price', { '2024-06-20T04:00': 107 }],
])('%s', (name, kind, expected) => {
  test('has its right values, for check and for a run, and leaves no doubt', () => {
    const scenario = scenarioOf(name);
    const spec = scenario.series.find((own) => own.kind === kind);
    for (const needed of [undefined, neededToSolve(scenario)]) {
      const { values } = readSeries(scenario, spec, needed);
      for (const [time, value] of Object.entries(expected))
        expect(values.get(Date.parse(`${time}Z`))).toBeCloseTo(value, 3);
    }
    expect(check(scenario).warnings.filter((text) => !/too coarse|no cuts/.test(text))).toEqual([]);
  });
});

test('a file with a header alone is said to have no rows', () => {
  expect(() => check(scenarioOf('header-only'))).toThrow(/load\.csv: has a header but no rows/);
});

test('of two auctions the first is read, with a gap where it lacks, and check says so', () => {
  const { series, warnings } = check(scenarioOf('entsoe-two-auctions'));
  expect(series['price.m']).toMatchObject({ min: 152, max: 195, gaps: [{ from: '2025-10-29T23:00+00:00' }] });
  expect(warnings[0]).toMatch(/sequence 1 is read/);
});

test('one page of several is warned of', () => {
  const scenario = scenarioOf('usgs-ogc');
  const series = scenario.series.map((spec) =>
    spec.kind === 'inflow' ? { ...spec, file: 'one-page-of-several.json' } : spec,
  );
  expect(check({ ...scenario, series }).warnings.join()).toMatch(
    /one page of several, by its "links.next.href"/,
  );
});

test('a few bytes that stand for a month of seconds are refused', () => {
  expect(() => check(loadScenario('test/cases/files/seconds-for-a-month/scenario.json'))).toThrow(
    /2937600 intervals, and the limit/,
  );
});

test('a record of decades gives samples near the run alone, and still says what it covers', () => {
  const scenario = scenarioOf('wsc-long-daily-record');
  const { values, first, gaps } = readSeries(scenario, scenario.series[1]);
  expect(values.size).toBeLessThan(30 * 288);
  expect([first, gaps]).toEqual([Date.parse('1977-01-01T05:00Z'), []]);
});

describe.skipIf(!DATA)("operators' own exports", () => {
  const flow = { column: 'value', where: { name: 'USGS:01645000:00060:00000' } };
  test.each([
    ['930-data-export.csv', 'load', { column: 'Total CAL Demand (MWh)' }, '2022-04-09T06:00Z', 31_695],
    ['de_load.xml', 'load', { column: 'quantity' }, '2017-10-29T20:15Z', 16_489],
    [
      'eCO2mix_RTE_En-cours-TR.xls',
      'load',
      { column: 'Consommation', timezone: 'Europe/Paris' },
      '2016-05-31T22:15Z',
      47_658,
    ],
    ['entsoe_gui.csv', 'load', { column: 'Actual Total Load (MW)' }, '2024-01-01T00:00Z', 16_763],
    ['fingrid.csv', 'load', { column: 'value' }, '2024-10-10T23:30Z', 7830.41],
    [
      'hrl_load_metered.csv',
      'load',
      { column: 'mw', where: { load_area: 'RTO' } },
      '2025-01-01T06:00Z',
      77_793.949,
    ],
    ['isone_wind.csv', 'load', { column: 'wind', timezone: 'America/New_York' }, '2025-02-26T06:00Z', 221],
    ['usgs_iv.txt', 'inflow', flow, '2019-02-14T05:10Z', 469 * 0.3048 ** 3],
    ['usgs_rdb.txt', 'inflow', { column: '01_00060_00003' }, '2012-09-02T12:00Z', 213 * 0.3048 ** 3],
  ])('%s', (file, kind, keys, time, value) => {
    const { values, doubts } = readAs(kind, '', { ...keys, file: `${DATA}/exports/${file}` });
    expect([values.get(Date.parse(time)), doubts]).toEqual([expect.closeTo(value, 6), []]);
  });

  test('one with several series says how to pick one', () => {
    expect(() => readAs('inflow', '', { column: 'value', file: `${DATA}/exports/usgs_iv.txt` })).toThrow(
      'where: { "name": "USGS:01491000:00060:00000" }',
    );
  });
});
