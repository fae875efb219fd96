import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/files.js';
import { folderWith, imported, optimum } from './support.js';

const generators = (head, ...rows) => ({
  'generators.csv': [`name,bus,p_nom,marginal_cost,${head}`, ...rows].join('\n'),
});
const link = (head, row) => ({ 'links.csv': `name,bus0,bus1,p_nom,${head}\nl,a,b,30,${row}` });
const snapshots = (...rows) => ({
  'snapshots.csv': [',snapshot,objective,stores', ...rows.map((row, n) => `${n},${row}`)].join('\n'),
});
/** The line carries 50, 60 and 60 MW, and the dear unit gives the other 50 MWh. */
const PLAIN = 170 * 10 + 50 * 50;

test.each([
  ['as it is', {}, PLAIN],
  [
    'as PyPSA before 0.25 wrote it',
    {
      'snapshots.csv': 'name,weightings\n2030-01-07 00:00:00,1\n2030-01-07 01:00:00,1\n2030-01-07 02:00:00,1',
      'loads-p_set.csv': 'name,town\n2030-01-07 01:00:00,100\n2030-01-07 00:00:00,50\n2030-01-07 02:00:00,70',
    },
    PLAIN,
  ],
  ['saved by a spreadsheet', { 'lines.csv': '\uFEFFname;bus0;bus1;x;s_nom\r\nab;a;b;10,5;60,0\r\n' }, PLAIN],
  ['with snapshots that are numbers', snapshots('0,1,1', '1,1,1', '2,1,1'), PLAIN],
  ['with snapshots of uneven length', snapshots('0,1,1', '1,3,3', '2,0.5,0.5'), 500 + 3 * 2600 + 0.5 * 1100],
  [
    'with one snapshot',
    { 'snapshots.csv': undefined, 'loads-p_set.csv': undefined, 'loads.csv': 'name,bus,p_set\nt,b,70' },
    1100,
  ],
  [
    'with a unit that is not active',
    generators('active', 'cheap,a,200,10,False', 'dear,b,200,50,True'),
    220 * 50,
  ],
  [
    'with a capacity that PyPSA chose',
    generators('p_nom_extendable,p_nom_opt', 'cheap,a,0,10,True,40', 'dear,b,200,50,False,0'),
    120 * 10 + 100 * 50,
  ],
  ['with a set-point', { 'generators-p_set.csv': ',dear\n0,20\n1,\n2,' }, PLAIN + 20 * 40],
  ['with a link that must carry 15 MW', link('p_min_pu,p_max_pu', '0.5,0.5'), 195 * 10 + 25 * 50],
  [
    'with a type of its own',
    {
      'line_types.csv': 'name,x_per_length\nmine,0.3',
      'lines.csv': 'name,bus0,bus1,x,s_nom,type,length\nab,a,b,10,60,,\nlong,a,b,0,99,mine,100',
    },
    200 * 10 + 20 * 50,
  ],
])('a network %s has its optimum', async (_, files, cost) => {
  expect(await optimum(folderWith(files))).toBeCloseTo(cost, 3);
});

test('a quadratic cost is met within its pieces', async () => {
  const files = generators('marginal_cost_quadratic', 'cheap,a,200,10,0', 'dear,b,200,50,0.1');
  expect(await optimum(folderWith(files))).toBeCloseTo(PLAIN + 0.1 * (40 ** 2 + 10 ** 2), 3);
});

test('--date and --days choose a part of a long network', () => {
  const days = Array.from({ length: 40 }, (_, n) => n);
  const source = folderWith({
    ...snapshots(...days.map((n) => `${new Date(Date.UTC(2030, 0, 1 + n)).toISOString()},24,24`)),
    'loads-p_set.csv': [',town', ...days.map((n) => `${n},${n + 1}`)].join('\n'),
  });
  expect(imported(source).loaded.horizon.hours).toBe(168);
  const { loaded, scenario } = imported(source, { date: '2030-01-20', days: 2 });
  expect([loaded.start, loaded.end]).toEqual([Date.UTC(2030, 0, 20), Date.UTC(2030, 0, 22)]);
  expect(readFileSync(join(scenario, '../series.csv'), 'utf8')).toMatch(
    /^time,load b\n2030-01-20T00:00:00Z,20\n/,
  );
  expect(() => imported(source, { date: '2031-01-01' })).toThrow(/--date: .* runs from 2030-01-01/);
});

test.each([
  [{ 'global_constraints.csv': 'name,constant,mu\ncap,10,-25' }, /no limit on co2_emissions.*price of 25/],
  [generators('e_sum_max', 'cheap,a,200,10,5', 'dear,b,200,50,inf'), /energy has no limit/],
  [link('committable', 'True'), /carries any flow/],
  [link('efficiency,p_min_pu', '0.9,-1'), /in reverse PyPSA gains/],
  [
    { 'buses.csv': 'name,carrier\na,H2\nb,AC', 'lines.csv': 'name,bus0,bus1,r,s_nom\nab,a,b,1,60' },
    /counts this carrier too/,
  ],
  [snapshots('0,2,1', '1,1,1', '2,1,1'), /every hour weighs the same/],
  [{ 'processes.csv': 'name\np' }, /kind of component is unknown/],
  [{ 'network.csv': 'pypsa_version\n1.3.0', ...link('delay', '2') }, /may be new since PyPSA 1.1/],
  [{ 'generators-marginal_cost.csv': ',chaep\n0,1\n1,2\n2,3' }, /belongs to no component/],
  [
    generators('committable,ramp_limit_up,p_min_pu', 'cheap,a,200,10,True,0.2,0.1', 'dear,b,200,50,False,,0'),
    /opposite change only at a high output/,
  ],
])('what the twin cannot express is listed with its effect: %#', (files, effect) => {
  const { lost, warnings } = imported(folderWith(files));
  expect(lost.map(({ reason }) => reason)).toEqual([expect.stringMatching(effect)]);
  expect(warnings).toHaveLength(1);
});

test.each([
  [generators('p_nom_extendable', 'cheap,a,0,10,True'), /"cheap" has p_nom_extendable.*n\.optimize/],
  [link('bus2', 'b'), /"l" has a bus2/],
  [link('efficiency', '3'), /"l" has the efficiency 3/],
  [{ 'investment_periods.csv': 'period\n2030' }, /has investment periods/],
  [{ 'scenarios.csv': 'scenario,weight\nlow,1' }, /stochastic scenarios/],
  [generators('sign', 'cheap,c,200,10,1'), /"cheap" has the bus "c", which is none of the buses/],
  [generators('sign', 'cheap,a,lots,10,1'), /has the p_nom "lots", which is no number/],
  [generators('sign', 'g,a,1,1,1', 'g,b,1,1,1'), /"g" stands twice/],
  [{ 'lines.csv': 'name,bus0,bus1,type\nab,a,b,Al/St 240/40 4-bundle 380' }, /unknown type.*did you mean/],
  [{ 'loads-p_set.csv': ',town\n0,50\n1,100' }, /has 2 rows, but the network has 3 snapshots/],
  [{ 'loads-p_set.csv': ',town\n0,50\n1,\n2,70' }, /"town" has no p_set at the snapshot 2030-01-07 01:00:00/],
  [{ 'buses.csv': 'name,v_nom\na,380\nb' }, /row 3 has 1 cells/],
  [snapshots('0,0.1,0.1', '1,1,1', '2,1,1'), /lasts 6 minutes/],
])('a network that would mislead is refused: %#', (files, message) => {
  expect(() => imported(folderWith(files))).toThrow(message);
});

test('a netCDF file that is cut short is refused', { tags: 'slow' }, () => {
  const file = join(scratch(), 'cut.nc');
  writeFileSync(file, readFileSync('test/pypsa/networks/random-1.nc').subarray(0, 20_000));
  expect(() => imported(file)).toThrow(/is damaged or cut short/);
});
