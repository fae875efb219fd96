// Reserve that is sold, and a market whose gate closes.
import { expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { finalFutureCost, operatingCost } from '../../src/simulator/cost.js';
import { meanOf, roll, solve, time } from '../support/features.js';
import { near } from '../support/in-process.js';
import { plant, waterWorth, writeScenario } from '../support/scenarios.js';

/** Each MWh earns 10 more than its water is worth. */
const producer = (system, market = {}) => ({
  system: {
    hydro: [plant('dam')],
    markets: [{ id: 'spot', area: 'a', ...market }],
    cuts: waterWorth({ dam: 30 }),
    ...system,
  },
  price: { spot: () => 40 },
});
const product = {
  id: 'fast',
  direction: 'up',
  requiredMw: 5,
  maxSellMw: 25,
  sellPerMwh: (h) => (h < 2 ? 8 : 14),
};

test.each([0, 60])(
  'reserve is sold where it pays more than the energy that it displaces (steps of %i)',
  async (stepMinutes) => {
    const { plan, objective, scenario } = await solve(producer({ reserves: [product] }), { stepMinutes });
    expect([0, 3].map((h) => meanOf(plan, plan.reserves.fast.mw, h, h + 1))).toEqual(near([5, 30]));
    expect(meanOf(plan, plan.hydro.dam.mw, 3, 4)).toBeCloseTo(70, 5);
    expect(operatingCost(scenario.system, plan) + finalFutureCost(scenario.system, plan)).toBeCloseTo(
      objective,
      3,
    );
  },
);

test('a replay counts that income, and none for a unit that is out', async () => {
  const reserves = [{ id: 'fast', direction: 'up', sellPerMwh: 14 }];
  const outages = [{ unit: 'dam', from: time(1), sudden: true }];
  const { results } = await roll({ ...producer({ reserves }), outages, hours: 2, replanMinutes: 30 });
  expect([0, 23].map((n) => results[n].operation.cost)).toEqual(near([(-100 * 14) / 12, 0]));
});

test.each([
  [{ id: 'x', direction: 'up' }, /requiredMw: is missing; add it, or sellPerMwh/],
  [{ id: 'x', direction: 'up', requiredMw: 1, maxSellMw: 3 }, /maxSellMw: has no use without sellPerMwh/],
])('%j is refused', (own, fault) =>
  expect(() => loadScenario(writeScenario(producer({ reserves: [own] })))).toThrow(fault),
);

test('a block whose gate has closed keeps its trade under every schedule, and the next one is free', async () => {
  const outages = [{ unit: 'dam', from: time(0.75), maxMw: 40, sudden: true }];
  const traded = async (gateClosureMinutes) => {
    const keys = {
      ...producer({}, { stepMinutes: 60, gateClosureMinutes }),
      outages,
      hours: 3,
      replanMinutes: 15,
    };
    const { dispatches } = await roll(keys, { rivals: true });
    return [...dispatches.values()].map((own) =>
      [0, 1, 2].map((h) => meanOf(own, own.markets.spot.mw, h, h + 1)),
    );
  };
  expect(await traded(30)).toEqual(near(Array(3).fill([-100, -100, -40]), 3));
  expect(await traded(15)).toEqual(near(Array(3).fill([-100, -40, -40]), 3));
});

test('a gate closure needs blocks', () =>
  expect(() => loadScenario(writeScenario(producer({}, { gateClosureMinutes: 30 })))).toThrow(
    /gateClosureMinutes: is for trade in blocks/,
  ));
