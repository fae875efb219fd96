import { expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { operatingCost } from '../../src/simulator/cost.js';
import { flat, roll, solve } from '../support/features.js';
import { unit, writeScenario } from '../support/scenarios.js';

const STEPS = { stepMinutes: 60 };
const startupSteps = [
  { afterMinutes: 120, startupCost: 300 },
  { afterMinutes: 240, startupCost: 900 },
];
const coal = (keys) => unit('coal', { minMw: 20, costPerMwh: 10, startupCost: 100, startupSteps, ...keys });
const HOURLY = { schedules: { continuous: false, steps15: false } };

test.each([
  [0, 100],
  [119, 100],
  [120, 300],
  [239, 300],
  [240, 900],
  [undefined, 900],
])('after %s minutes off, a start costs %d', async (forMinutes, cost) => {
  const keys = {
    system: { thermal: [coal({ initial: { on: false, forMinutes } })] },
    load: flat(50),
    hours: 2,
  };
  expect((await solve(keys, STEPS)).objective).toBeCloseTo(1000 + cost, 3);
  expect((await roll({ ...keys, ...HOURLY })).summary.cost).toBeCloseTo(1000 + cost, 3);
});

test.each([
  [1, 100],
  [2, 300],
  [3, 300],
  [4, 900],
])('a pause of %d hours costs %d, in one plan and across seams', async (pause, cost) => {
  const system = { thermal: [coal({ initial: { on: true, mw: 50 } })] };
  const keys = { system, load: { a: (h) => (h >= 1 && h < 1 + pause ? 0 : 50) }, hours: pause + 2 };
  expect((await solve(keys, STEPS)).objective).toBeCloseTo(1000 + cost, 3);
  for (const replanMinutes of [60, 180]) {
    const schedules = { ...HOURLY.schedules, steps60: { replanMinutes } };
    expect((await roll({ ...keys, schedules })).summary.cost).toBeCloseTo(1000 + cost, 3);
  }
});

test('curves start early so as to start warm, and are charged as they were planned', async () => {
  // Fuel is dear for the first three hours, so without the steps the unit would wait.
  const costPerMwh = (h) => (h < 3 ? 51 : 10);
  const thermal = [coal({ costPerMwh, initial: { on: false, forMinutes: 150 } }), unit('gas')];
  const keys = { system: { thermal }, load: flat(50), hours: 6 };
  const { plan, objective } = await solve(keys);
  expect(plan.thermal.coal.commitment.map((piece) => piece[3])).toEqual([0, 1, 1, 1, 1, 1]);
  const { system } = loadScenario(writeScenario(keys));
  expect(operatingCost(system, plan)).toBeCloseTo(objective, 3);
  const { summary, dispatch } = await roll({ ...keys, replanMinutes: 20 });
  const hot = { ...system, thermal: system.thermal.map((own) => ({ ...own, startupSteps: undefined })) };
  expect(summary.cost - operatingCost(hot, dispatch)).toBeCloseTo(200, 3);
});

test.each([
  [startupSteps.toReversed(), 'startupSteps[1].afterMinutes: must be above 240'],
  [[{ afterMinutes: 60, startupCost: 50 }], 'is less than the 100 of a warmer start'],
])('faulty steps are refused', (steps, message) => {
  expect(() =>
    loadScenario(writeScenario({ system: { thermal: [coal({ startupSteps: steps })] }, load: flat(1) })),
  ).toThrow(message);
});
