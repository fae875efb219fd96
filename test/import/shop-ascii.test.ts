import { join } from 'node:path';
import { expect, test } from 'vitest';
import { time } from '../support/features.js';
import { writeFiles } from '../support/files.js';
import { imported, read } from './shop-case.js';

const series = (head, rows, period = 0, kind = -1) =>
  `${head}\n#Id Number Start Unit Period Kind Y Pts\n0 0 2024011500 HOUR ${period} ${kind} MW 1\n${rows}\n`;
const curve = (head, rows, ref = 0, unit = '%') => `${head}\n0 0 ${ref} 2 MM3 ${unit}\n${rows}\n`;

const TIME = `# Four hours\nOPTIMIZATION time\n2024011500 20240115040000\n${series('OPTIMIZATION time_resolution', '20240115 1')}`;
/** The same river as `shopCase`. */
const MODEL = [
  'RESERVOIR attributes Lake\n0 0 0 100 195 205',
  curve('RESERVOIR\tvol_head\tLake', '0 195\n100 205'),
  curve('RESERVOIR endpoint_desc Lake', '0 40', 0, 'NOK/MWH'),
  'PLANT attributes Plant\n1 1 0 1 1 1 0\n1 1 0 0.0 100\n0\n0',
  'GENERATOR attributes Plant 1\n0 0 1 40 20 40 10',
  curve('GENERATOR gen_eff_curve Plant 1', '0 100\n40 100'),
  curve('GENERATOR turb_eff_curves Plant 1', '10 90\n60 90', 100),
  'CONNECT RESERVOIR/PLANT Lake Plant',
].join('\r\n');
const DATA = [
  'STARTRES 1 METER\nLake 200',
  series('RESERVOIR inflow Lake', '2024011500 10\n202401150130 20'),
  'MARKET 1\n2\n2024011500\n0 0 0 2 MW NOK\n-999 29\n0 31\n2024011502\n0 0 0 2 MW NOK\n-999 59\n0 61',
].join('\n');

const ascii = (...more) =>
  read(join(writeFiles({ 'river.ascii': [TIME, MODEL, DATA, ...more].join('\n') }), 'river.ascii'));
const inflowOf = ({ series }) =>
  series
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => Number(row.split(',')[2]));

test('a case gives the same scenario as its YAML, from one file or a folder', () => {
  const yaml = imported(({ model, connections }) => {
    model.generator = { Plant_G1: model.generator.G1 };
    connections[1].from = 'Plant_G1';
  });
  const folder = read(
    writeFiles({ 'time.ascii': TIME, 'model.txt': MODEL, 'data.ascii': DATA, 'notes.txt': 'Read me' }),
  );
  for (const own of [ascii(), folder]) {
    expect({ ...own.system, name: 'river' }).toEqual(yaml.system);
    expect([{ ...own.keys, name: 'river' }, own.series, own.lost]).toEqual([yaml.keys, yaml.series, []]);
  }
});

test('a series repeats with its period, or slopes between its points', () => {
  const rows = '2024011500 10\n2024011501 30';
  expect(inflowOf(ascii(series('RESERVOIR inflow Lake', rows, 2)))).toEqual([10, 30, 10, 30]);
  expect(inflowOf(ascii(series('RESERVOIR inflow Lake', rows, 0, 0)))).toEqual([20, 30, 30, 30]);
});

test('an order, a load and a bypass are read, and what is not is listed', () => {
  const { keys, module, lost } = ascii(
    series('GENERATOR committed_in Plant 1', '2024011500 NaN\n2024011503 0'),
    series('NETWORK 1 load', '2024011500 5'),
    'GATE attributes Side\n1 1 0 0 1 0\nGATE max_discharge Side\n12\nCONNECT RESERVOIR/BYPASS Lake Side',
    'PLANT_OUTLET Outlet\n1\n0.001 1 Plant',
  );
  expect([keys.outages[0].from, Object.keys(keys.load), module('Lake').maxBypassM3s, lost]).toEqual([
    time(3),
    ['area1'],
    12,
    ['Outlet'],
  ]);
});

test.each([
  [
    'RESERVOIR attributes Lake\n0 0 100 195 205',
    /river\.ascii:\d+: RESERVOIR attributes Lake: has 5 numbers, and must have 6/,
  ],
  ['STARTRES 1 METER\nLake high', /"high" is no number/],
  [series('RESERVOIR inflow Lake', '2024011599 1'), /"2024011599" is no time/],
  ['SHOP_WATER_VALUES\n1 1', /is not read from ASCII; .* dump_yaml/],
  ['GENERATOR attributes Plant 2\n0 pelton 1 100 3', /a Pelton turbine is not read from ASCII/],
  ['MARKET 1\n1\n2024011500\n0 0 0 3 MW NOK\n-9 1\n-5 2\n5 3', /not just one sale and one purchase/],
])('a block that cannot be read is refused: %j', (block, message) => {
  expect(() => ascii(block)).toThrow(message);
});

test('a part of a case is named for what it is', () => {
  expect(() => read(join(writeFiles({ 'model.dat': MODEL }), 'model.dat'))).toThrow(
    /is in SHOP's ASCII format, and has no OPTIMIZATION time/,
  );
});
