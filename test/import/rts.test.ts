import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { importWatercourse } from '../../src/import/import.js';
import { loadScenario } from '../../src/scenario/load.js';
import { total } from '../../src/support/numbers.js';
import { json } from '../support/cli.js';
import { DATA, readJson, scratch } from '../support/files.js';
import { near } from '../support/in-process.js';

const DAYS = [1, 2, 3];
const periods = (count) => Array.from({ length: count }, (_, i) => i + 1);
const byRow = (count, columns) =>
  [
    ['Year,Month,Day,Period', ...Object.keys(columns)],
    ...DAYS.flatMap((day) =>
      periods(count).map((n) => [2020, 3, day, n, ...Object.values(columns).map((at) => at(n))]),
    ),
  ].join('\n');
const byDay = (count, at) =>
  [['Year,Month,Day', periods(count)], ...DAYS.map((day) => [2020, 3, day, periods(count).map(at)])].join(
    '\n',
  );

const GEN = `GEN UID,Bus ID,Category,PMax MW,PMin MW,Min Down Time Hr,Min Up Time Hr,Ramp Rate MW/Min,Start Time Cold Hr,Start Time Warm Hr,Start Heat Cold MBTU,Start Heat Warm MBTU,Start Heat Hot MBTU,Non Fuel Start Cost $,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,Output_pct_2,Output_pct_3,HR_avg_0,HR_incr_1,HR_incr_2,VOM
steam,11,Coal,200,80,2,4,2,12,5,900,600,400,50,2,0.4,0.7,1,NA,12000,9000,10000,1
breeze,21,Wind,60,0
roof,21,Solar RTPV,30,0`;
const pointer = (object, parameter, file) =>
  ['DAY_AHEAD', 'REAL_TIME'].map(
    (run) => `${run},${object},${parameter},../timeseries_data_files/SERIES/${run}_${file}.csv`,
  );

/** A made-up system in the same form. */
function dataSet(changes = {}) {
  const files = {
    'SourceData/bus.csv': 'Bus ID,MW Load,Area\n11,100,1\n12,50,1\n21,90,2',
    'SourceData/branch.csv': 'From Bus,To Bus,Cont Rating\n11,12,500\n21,11,70\n12,21,60',
    'SourceData/dc_branch.csv': 'From Bus,To Bus,MW Load\n11,21,20',
    'SourceData/gen.csv': GEN,
    'SourceData/storage.csv': 'GEN UID,Storage,position',
    'SourceData/reserves.csv':
      'Reserve Product,Timeframe (sec),Requirement (MW),Eligible Regions,Eligible Device SubCategories,Direction\nReg,300,7,"(1,2)","(Coal,Wind)",Up\nSpin,600,9,1,"(Coal,Wind)",Down',
    'SourceData/timeseries_pointers.csv': [
      'Simulation,Object,Parameter,Data File',
      ...[1, 2].flatMap((area) => pointer(area, 'MW Load', 'load')),
      ...pointer('breeze', 'PMax MW', 'farms'),
      ...['PMax MW', 'PMin MW'].flatMap((key) => pointer('roof', key, 'farms')),
      ...pointer('Reg', 'Requirement', 'reg'),
    ].join('\n'),
    'timeseries_data_files/Series/DAY_AHEAD_load.csv': byRow(24, {
      1: (n) => 100 + (n === 2 ? 24 : 0),
      2: () => 70,
    }),
    'timeseries_data_files/Series/DAY_AHEAD_farms.csv': byRow(24, { breeze: () => 20, roof: () => 10 }),
    'timeseries_data_files/Series/DAY_AHEAD_reg.csv': byDay(24, (n) => 3 + (n % 2)),
    ...changes,
  };
  const folder = join(scratch(), 'RTS_Data');
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

function imported(source, options = {}) {
  const out = scratch();
  const summary = importWatercourse(source, { out, date: '2020-03-02', ...options });
  const rows = parse(readFileSync(join(out, 'series.csv')), { columns: true });
  const from = (time, column, count) => {
    const first = rows.findIndex((row) => row.time.startsWith(time));
    return rows.slice(first, first + count).map((row) => Number(row[column]));
  };
  return { ...summary, ...loadScenario(summary.scenario), path: summary.scenario, out, from };
}

test('heat rates, start states, lines and reserve products become the system', () => {
  const { system } = imported(dataSet());
  expect(system.thermal).toMatchObject([
    {
      ...{ id: 'steam', area: 'area1', costPerMwh: 19, noLoadCostPerHour: 80 * 3 * 2, minUpMinutes: 240 },
      costSteps: [{ aboveMw: 140, costPerMwh: 21 }],
      startupCost: 850,
      startupSteps: [
        { afterMinutes: 300, startupCost: 1250 },
        { afterMinutes: 720, startupCost: 1850 },
      ],
    },
  ]);
  expect(system.cables).toMatchObject([{ from: 'area1', to: 'area2', maxMw: 150 }]);
  expect(system.renewables.map(({ id, mustTake }) => [id, mustTake])).toEqual([
    ['wind_area2', undefined],
    ['rooftop_area2', true],
  ]);
  expect(system.reserves).toMatchObject([
    { id: 'Reg', direction: 'up', responseMinutes: 5, units: ['steam', 'wind_area2'] },
    { id: 'Spin', direction: 'down', requiredMw: 9, areas: ['area1'], units: ['steam'] },
  ]);
});

test('hourly values are joined by straight lines and listed, or held with --day-ahead', () => {
  const joined = imported(dataSet());
  expect(joined.from('2020-03-02T00:25', 'load area1', 4)).toEqual([100, 101, 103, 105]);
  expect(joined.from('2020-03-02T00:55', 'reserve Reg', 2)).toEqual([4, 3]);
  expect(joined.assumptions.find(({ key }) => key === 'interpolated').value).toBe(
    'load area1, load area2, wind_area2, rooftop_area2',
  );
  expect(imported(dataSet(), { dayAhead: true }).from('2020-03-02T00:55', 'load area1', 2)).toEqual([
    100, 124,
  ]);
});

test('REAL_TIME files are what happens, and the day-ahead ones stay the forecast', () => {
  const { from, assumptions, forecast } = imported(
    dataSet({
      'timeseries_data_files/Series/REAL_TIME_load.csv': byRow(288, { 1: (n) => 100 + n, 2: () => 71 }),
      'timeseries_data_files/Series/REAL_TIME_farms.csv': byRow(288, { roof: () => 8, breeze: (n) => n % 7 }),
      'timeseries_data_files/Series/REAL_TIME_reg.csv': byDay(288, (n) => n),
    }),
  );
  const columns = [
    'load area1',
    'forecast load area1',
    'output wind_area2',
    'forecast output wind_area2',
    'reserve Reg',
  ];
  expect(columns.map((column) => from('2020-03-02T00:00', column, 2))).toEqual([
    [101, 102],
    [100, 100],
    [1, 2],
    [20, 20],
    [1, 2],
  ]);
  expect([forecast, assumptions.some(({ key }) => key === 'interpolated')]).toEqual(['given', false]);
});

test('the folder above it or SourceData may be named, and the scenario runs as it is', async () => {
  const source = dataSet();
  expect([dirname(source), join(source, 'SourceData')].map((path) => imported(path).format)).toEqual([
    'RTS-GMLC',
    'RTS-GMLC',
  ]);
  const summary = await json(['solve', imported(source, { dayAhead: true }).path, '--out', scratch()]);
  expect(summary.models.steps60.objective).toBeCloseTo(24 * (480 + 140 * 19) + 24 * 21, 2);
});

test.each([
  [
    {},
    { date: undefined },
    '--date is missing; RTS-GMLC needs the day to run, so choose days from 2020-03-01 to 2020-03-03',
  ],
  [{}, { days: 3 }, 'do not cover 3 days from 2020-03-02'],
  [{}, { fill: 0.5 }, '--fill has no use'],
  [
    { 'SourceData/gen.csv': GEN.replace('12000', 'high') },
    {},
    'gen.csv:2: "HR_avg_0" is "high", which is no number',
  ],
  [
    { 'SourceData/gen.csv': GEN.replace('roof,21', '\nroof,29') },
    {},
    'gen.csv:5: "Bus ID" is 29, which bus.csv does not list',
  ],
  [
    { 'timeseries_data_files/Series/DAY_AHEAD_farms.csv': byRow(24, { breeze: () => 20 }) },
    {},
    'has no column "roof"',
  ],
  [
    { 'timeseries_data_files/Series/DAY_AHEAD_reg.csv': byDay(24, (n) => (n === 3 ? '' : 1)) },
    {},
    'has no number for 2020-03-01T02:00',
  ],
  [{ 'SourceData/gen.csv': GEN.replace(',0.4,', ',,') }, {}, '"Output_pct_0" is "", which is no number'],
  [
    {
      'timeseries_data_files/Series/DAY_AHEAD_farms.csv': byRow(24, { breeze: () => 20 }).replace(
        'Period',
        'Hour',
      ),
    },
    {},
    'must be "Period" or "1"',
  ],
])('a faulty import is refused: %#', (changes, options, message) => {
  expect(() => imported(dataSet(changes), options)).toThrow(message);
});

test('tables that a European spreadsheet has saved give the same system and series', () => {
  const load = byRow(24, { 1: (n) => 100.25 + n, 2: () => 70.125 });
  const [plain, saved] = [
    (text) => text,
    (text) =>
      `sep=;\r\nMy copy\r\n\r\n${text.replaceAll(',', ';').replaceAll('.', ',').replace('12000', '12.000')}`,
  ].map((save) =>
    imported(
      dataSet({
        'SourceData/gen.csv': save(GEN),
        'timeseries_data_files/Series/DAY_AHEAD_load.csv': save(load),
      }),
    ),
  );
  expect(saved.system.thermal).toEqual(plain.system.thermal);
  expect(saved.from('2020-03-02T00:00', 'load area1', 30)).toEqual(
    plain.from('2020-03-02T00:00', 'load area1', 30),
  );
  expect(saved.from('2020-03-02T00:00', 'load area2', 1)).toEqual([70.125]);
});

test('with the network, each bus is an area with its share of the load, and each branch a line', () => {
  const { system, series } = imported(
    dataSet({
      'SourceData/branch.csv':
        'UID,From Bus,To Bus,X,Cont Rating\nA,11,12,0.1,500\nB,21,11,0.2,70\nC,12,21,0.3,60',
      'SourceData/dc_branch.csv': 'UID,From Bus,To Bus,MW Load\nDC,11,21,20',
    }),
    { network: true },
  );
  expect(system.areas.map(({ id }) => id)).toEqual(['bus11', 'bus12', 'bus21']);
  expect(system.lines[1]).toMatchObject({ id: 'B', from: 'bus21', to: 'bus11', reactance: 0.2, maxMw: 70 });
  expect(system.cables).toMatchObject([{ id: 'DC', from: 'bus11', to: 'bus21', maxMw: 20 }]);
  expect(system.reserves[1].areas).toEqual(['bus11', 'bus12']);
  expect(series.filter(({ kind }) => kind === 'load').map(({ scale }) => scale)).toEqual(
    near([2 / 3, 1 / 3, 1]),
  );
});

test('a table that is missing is named', () => {
  const source = join(scratch(), 'copy');
  cpSync(dataSet(), source, { recursive: true });
  rmSync(join(source, 'SourceData/reserves.csv'));
  expect(() => imported(source)).toThrow('has no SourceData/reserves.csv');
});

const real = (options) => imported(join(DATA, 'rts-gmlc/RTS_Data'), { date: '2020-07-05', ...options });

test.skipIf(!DATA)(
  "RTS-GMLC's units cost what PLEXOS charges them, and its load is what PLEXOS supplies",
  () => {
    const { system, from, out } = real({ dayAhead: true });
    expect([system.thermal.length, system.reserves.length, system.batteries.length]).toEqual([73, 7, 2]);
    expect(readFileSync(join(out, 'NOTICE.md'), 'utf8')).toMatch('DOE/NREL/ALLIANCE');
    const [mw, cost] = ['generation', 'cost'].map((name) => {
      const file = `rts-gmlc/RTS_Data/FormattedData/PLEXOS/PLEXOS_Solution/DAY_AHEAD Solution Files/noTX/PLEXOS_DA_solution_${name}.csv`;
      return parse(readFileSync(join(DATA, file)), { columns: true, cast: true })[18];
    });
    const running = system.thermal.filter(({ id }) => mw[id] > 0 && !id.includes('NUCLEAR'));
    const charged = ({ id, noLoadCostPerHour, costPerMwh, costSteps }) =>
      noLoadCostPerHour +
      costPerMwh * mw[id] +
      total(
        costSteps.map(
          (step, n) =>
            (step.costPerMwh - (costSteps[n - 1]?.costPerMwh ?? costPerMwh)) *
            Math.max(0, mw[id] - step.aboveMw),
        ),
      );
    expect(running.length).toBeGreaterThan(20);
    expect(running.map(charged)).toEqual(
      near(
        running.map(({ id }) => cost[id]),
        0,
      ),
    );
    const load = total([1, 2, 3].flatMap((area) => from('2020-07-05T18:00', `load area${area}`, 1)));
    expect(load).toBeCloseTo(total(Object.values(mw).slice(1)), 2);
  },
);

test.skipIf(!DATA)(
  'RTS-GMLC is planned to 1% with all its reserves',
  { tags: ['slow', 'long'] },
  async () => {
    const [{ path }, out] = [real({ date: '2020-07-15' }), scratch()];
    writeFileSync(path, `${readFileSync(path, 'utf8')}schedules: { steps15: false }\n`);
    const summary = await json(['solve', path, '--gap', '0.01', '--out', out]);
    expect([summary.gap <= 0.01, summary.shortfallMwh, summary.breaches]).toEqual([true, 0, []]);
    expect(Object.keys(readJson(out, 'plan.json').reserves)).toHaveLength(7);
    expect((await json(['check', path, '--plan', join(out, 'plan.json')])).violations).toEqual([]);
  },
);

test.skipIf(!DATA)('what the import of RTS-GMLC passes over is listed', { tags: 'slow' }, () => {
  const { unused, assumptions } = real({});
  const listed = JSON.stringify([unused, assumptions]);
  for (const words of [/111 MW above/, /Flex_Up/, /Flex_Down/, /Start Energy/, /Inflow Limit GWh/])
    expect(listed).toMatch(words);
});

test.skipIf(!DATA)("PLEXOS's generation gives PLEXOS's flows on every line", { tags: 'slow' }, async () => {
  const { flowDifferences } = await import('../../bench/rts-flows.js');
  const differences = [...flowDifferences().values()].flat();
  expect(differences).toHaveLength(120 * 336);
  expect(differences.filter((mw) => !(Math.abs(mw) < 0.01))).toEqual([]);
});
