/** @module-tag slow */
// The optima are those of PyPSA 1.1.2. `bench/pypsa_networks.py` made the networks, with the seeds in their names.
import { readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { cli, json } from '../support/cli.js';
import { DATA, scratch } from '../support/files.js';
import { edited } from '../support/shadow.js';
import { imported } from './support.js';

const own = (name) => resolve('test/pypsa/networks', name);
const example = (name) => join(DATA, 'pypsa', name);

/** The scenario with PyPSA's own schedule alone. */
function asInPypsa(source) {
  const { scenario, assumptions } = imported(source);
  const { value } = assumptions.find(({ key }) => key === "PyPSA's schedule");
  return edited(scenario, (keys) => {
    keys.schedules = { continuous: false, steps60: false, steps15: false, [value]: {}, ...keys.schedules };
  });
}

const objectiveOf = async (source) =>
  (await json(['solve', asInPypsa(source), '--gap', 0, '--out', scratch()])).objective;

test.each([
  ['random-1.nc', 75707.0044],
  ['random-4', 26971.8435],
  ['random-8', 53259.3899],
  ['random-10', 97812.9324],
  ['random-14', 9946.2011],
])('%s costs %d', async (name, cost) => {
  expect((await objectiveOf(own(name))) / cost).toBeCloseTo(1, 6);
});

test('a network with commitment, stores and links replays as it is written, and every dispatch is valid', async () => {
  const { scenario } = imported(own('random-14'), { smooth: true });
  const { schedules } = await json(['replay', scenario, '--out', scratch()]);
  expect(
    Object.entries(schedules).map(([name, { fallbacks, violations }]) => [name, fallbacks, violations]),
  ).toEqual(['continuous', 'steps60', 'steps15', 'snapshots'].map((name) => [name, 0, 0]));
});

test.skipIf(!DATA).each([
  ['ac-dc-meshed-fixed', 9180.79],
  // Without its cap on CO₂.
  ['storage-hvdc-fixed', 33_391.21],
])("PyPSA's example %s costs %d", async (name, cost) => {
  expect((await objectiveOf(example(name))) / cost).toBeCloseTo(1, 5);
});

test.skipIf(!DATA)('a netCDF file gives what its CSV folder does', () => {
  const [folder, file] = ['scigrid-de', 'scigrid-de.nc'].map((name) => imported(example(name)));
  expect(file.loaded.system).toEqual(folder.loaded.system);
  const series = ({ scenario }) => readFileSync(join(scenario, '../series.csv'), 'utf8');
  expect(series(file) === series(folder)).toBe(true);
});

test.skipIf(!DATA)('scigrid-de costs what PyPSA finds, and its terminal and report stay short', async () => {
  const out = scratch();
  const { stdout, stderr } = await cli(['solve', asInPypsa(example('scigrid-de')), '--out', out]);
  expect(stdout).toMatch(/Objective +│ +6,684,817\.3 [\s\S]*All 585 areas[\s\S]*Wind Onshore/);
  expect(stdout.split('\n').length).toBeLessThan(90);
  expect(stderr.match(/^Warning/gm)).toHaveLength(1);
  const report = join(out, 'report.html');
  expect(statSync(report).size).toBeLessThan(2 ** 20);
  expect(readFileSync(report, 'utf8')).toMatch(/Supply by carrier[\s\S]*Of 585 areas, these are the 12/);
});
