import { expect, test } from 'vitest';
import { operatingCost } from '../../src/simulator/cost.js';
import { between, everywhere, flat, roll, solve } from '../support/features.js';
import { unit } from '../support/scenarios.js';

const stepped = unit('s', {
  costPerMwh: 20,
  costSteps: [
    { aboveMw: 30, costPerMwh: 40 },
    { aboveMw: 50, costPerMwh: 90 },
  ],
});

test('a convex cost is climbed until another unit is cheaper', async () => {
  const { plan, objective, scenario } = await solve({
    system: { thermal: [stepped, unit('t')] },
    load: flat(80),
    hours: 2,
  });
  everywhere(plan.thermal.s.mw, 50);
  const cost = 2 * (30 * 20 + 20 * 40 + 30 * 50);
  expect(objective).toBeCloseTo(cost, 4);
  expect(operatingCost(scenario.system, plan)).toBeCloseTo(cost, 4);
});

test('a dispatch that crosses a cost step pays exactly for what lies above it', async () => {
  // The line from 21 to 39 MW is above 30 MW for half an hour, by 4.5 MW on average.
  const { summary } = await roll({
    system: { thermal: [stepped] },
    load: { a: (h) => 21 + 18 * h },
    hours: 1,
    span: [0, 4],
  });
  expect(summary.cost).toBeCloseTo(30 * 20 + 0.5 * 4.5 * 20, 4);
});

test.each([
  [10, 10 * 50],
  [40, 40 * 30 + 300],
])('a no-load cost makes a cheap unit worth running only for enough load (%i MW)', async (mw, perHour) => {
  const system = { thermal: [unit('n', { costPerMwh: 30, noLoadCostPerHour: 300 }), unit('t')] };
  expect((await solve({ system, load: flat(mw), hours: 2 })).objective).toBeCloseTo(2 * perHour, 4);
  expect((await roll({ system, load: flat(mw), hours: 1 })).summary.cost).toBeCloseTo(perHour, 4);
});

const dear = (keys) => ({ thermal: [unit('d', { minMw: 20, costPerMwh: 90, ...keys }), unit('t')] });

test('a must-run unit stays at its minimum, however dear', async () => {
  const { plan, objective } = await solve({ system: dear({ mustRun: true }), load: flat(60), hours: 2 });
  everywhere(plan.thermal.d.mw, 20);
  expect(objective).toBeCloseTo(2 * (20 * 90 + 40 * 50), 4);
});

test('one that opens off starts as soon as its minimum down time allows', async () => {
  const system = dear({ mustRun: true, minDownMinutes: 150, initial: { on: false, forMinutes: 60 } });
  const { dispatch } = await roll({ system, load: flat(60), hours: 4, replanMinutes: 20 });
  everywhere(between(dispatch, dispatch.thermal.d.mw, 0, 2), 0);
  everywhere(between(dispatch, dispatch.thermal.d.mw, 3, 4), 20);
});

test.each([
  ['up', { minUpMinutes: 400, initial: { on: true, mw: 20, forMinutes: 130 } }, 1],
  ['down', { costPerMwh: 10, minDownMinutes: 400, initial: { on: false, forMinutes: 130 } }, 0],
])('a minimum %s time that is longer than the horizon ends when it should', async (_, keys, first) => {
  // The 270 minutes that are left end at 04:30, so the change takes the hour from 05:00.
  const { dispatch } = await roll({
    system: dear(keys),
    load: flat(60),
    hours: 7,
    horizon: { hours: 2 },
    replanMinutes: 20,
  });
  everywhere(between(dispatch, dispatch.thermal.d.commitment, 0, 5), first);
  everywhere(between(dispatch, dispatch.thermal.d.commitment, 6, 7), 1 - first);
});
