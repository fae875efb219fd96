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
