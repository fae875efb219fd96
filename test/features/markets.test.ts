import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { check } from '../../src/commands/check.js';
import { loadScenario } from '../../src/scenario/load.js';
import { mean } from '../../src/support/numbers.js';
import { between, everywhere, meanOf, roll, solve, time } from '../support/features.js';
import { near } from '../support/in-process.js';
import { ALONE, at, plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const hourly = (values) => (h) => values[Math.max(0, Math.min(values.length - 1, Math.floor(h)))];
const means = ({ mw }) => mw.map(mean);

/** A plant of 100 MW whose water is worth 30 per MWh, and a market. */
const producer = (prices, market = {}, keys = {}) => ({
  system: {
    hydro: [plant('p')],
    markets: [{ id: 'm', area: 'a', ...market }],
    cuts: waterWorth({ p: 30 }, (50 * 30) / 0.0036),
  },
  price: { m: hourly(prices) },
  ...keys,
});

test('a plant sells in the hours in which the price is above its water, and earns the difference', async () => {
  const { plan, objective } = await solve(producer([20, 50, 29, 40]), { stepMinutes: 60 });
  expect(means(plan.markets.m)).toEqual(near([0, -100, 0, -100]));
  expect([objective, plan.markets.m.cost]).toEqual([near(-100 * (20 + 10), 3), near([0, -5000, 0, -4000])]);
});

test('half of the spread comes off each side of the price', async () => {
  const keys = producer([24, 26, 34, 36], { spreadPerMwh: 10 }, { load: { a: () => 40 } });
  const { plan } = await solve(keys, { stepMinutes: 60 });
  expect(means(plan.markets.m)).toEqual(near([40, 0, 0, -60]));
  expect(plan.markets.m.cost).toEqual(near([40 * 29, 0, 0, -60 * 31]));
});

test('trade keeps its limits, and a negative price pays for pumping', async () => {
  const keys = producer([-10, 90, -10, 90], { maxBuyMw: 15, maxSellMw: hourly([70, 70, 70, 25]) });
  const pumps = [{ id: 'lift', area: 'a', to: 'p', maxMw: 20, mwPerM3s: 2 }];
  const { plan } = await solve({ ...keys, system: { ...keys.system, pumps } }, { stepMinutes: 60 });
  expect(means(plan.markets.m)).toEqual(near([15, -70, 15, -25]));
  expect(plan.markets.m.cost[0]).toBeCloseTo(-150);
});

test('a price that is finer than the knots is paid sample by sample', async () => {
  const { objective } = await solve(producer([], {}, { price: { m: (h) => (h % 1 < 0.25 ? 110 : 10) } }), {
    stepMinutes: 60,
  });
  expect(objective).toBeCloseTo(-4 * 100 * (35 - 30), 3);
});

test('trade is flat in its blocks while the plant moves without a jump', async () => {
  const { plan } = await solve(producer([20, 20, 60, 60], { stepMinutes: 120 }));
  everywhere(between(plan, plan.markets.m.mw, 0, 2), 0);
  everywhere(between(plan, plan.markets.m.mw, 2, 4), -100);
  // The one coefficient at the edge is either early or late. Early loses 10 per MWh, and late 30.
  expect(plan.hydro.p.mw.slice(1, 3)).toEqual(
    near([
      [0, 0, 0, 100],
      [100, 100, 100, 100],
    ]),
  );
  expect(plan.areas.a.blockMissMw[1]).toEqual(near([0, 0, 0, -100]));
});

test('what the plants miss of a block is imbalance, at the price and the premium', async () => {
  const schedules = { steps15: false, ramped: { shape: 'steps', stepMinutes: 60, rampMinutes: 10 } };
  const keys = producer(
    [20, 60, 60],
    { stepMinutes: 60 },
    { hours: 2, schedules, balancing: { upPerMwh: 7, downPerMwh: 7 } },
  );
  const { summary } = await roll(keys, { rivals: true });
  // One coefficient of a 5-minute cubic is early: a quarter of 100 MW for a twelfth of an hour.
  const early = 100 / 4 / 12;
  // A straight ramp of 10 minutes leaves two triangles of 50 MW and 5 minutes.
  const triangle = 50 / 2 / 12;
  expect(summary.imbalanceMwh).toEqual({
    continuous: { a: near(early) },
    steps60: { a: near(0) },
    ramped: { a: near(2 * triangle) },
  });
  expect(summary.schedules.continuous).toMatchObject({
    energyCost: near(-20 * early),
    balancingCost: near(7 * early),
    shortfallMwh: 0,
  });
  expect(summary.schedules.ramped.totalCost).toBeCloseTo(-3000 + triangle * (60 - 20 + 2 * 7), 3);
  expect(summary.referencePerMwh.a).toMatchObject({ source: 'market', mean: 40 });
});

test('a trade that is made is delivered at a loss, and the hours without one stay free', async () => {
  const keys = producer([10], { stepMinutes: 60 }, { trades: { m: hourly(['', -40, -40, '']) } });
  const { plan } = await solve(keys, { stepMinutes: 60 });
  expect([means(plan.markets.m), means(plan.hydro.p)]).toEqual(
    near([
      [0, -40, -40, 0],
      [0, 40, 40, 0],
    ]),
  );
});

test('an hourly step cannot follow trades of half an hour, and what it misses is its imbalance', async () => {
  const trades = { m: (h) => (h % 1 < 0.5 ? -20 : -60) };
  const { summary, rivalViolations } = await roll(producer([50], {}, { trades, hours: 1 }), { rivals: true });
  expect([summary.imbalanceMwh.steps60.a, summary.imbalanceMwh.steps15.a]).toEqual(near([20, 0]));
  expect(rivalViolations).toEqual([]);
});

test("until tomorrow's prices are published, plans expect today's again", async () => {
  const price = { m: { of: (h) => 10 * Math.floor(h / 24) + (Math.floor(h + 48) % 24), published: '00:30' } };
  const keys = producer(
    [],
    {},
    { price, forecast: 'learned', hours: 1, span: [-24, 72], replanMinutes: 30, horizon: { hours: 30 } },
  );
  const { windows } = await roll(keys);
  const expected = windows.map(({ result: { plan } }) =>
    [3, 27].map((h) => meanOf(plan, plan.markets.m.pricePerMwh, h, h + 1)),
  );
  expect(expected).toEqual(
    near([
      [3, 3],
      [3, 13],
    ]),
  );
});

test('a schedule with a lead time learns of a price that much later', async () => {
  const price = { m: { of: hourly([10, 90]), leadHours: 0.5 } };
  const firstKnown = async (leadMinutes) => {
    const { windows } = await roll(
      producer([], {}, { price, forecast: 'learned', hours: 1.25, leadMinutes, schedules: ALONE }),
    );
    return windows.find(({ result }) => result.plan.markets.m.pricePerMwh.flat().includes(90)).result.plan
      .knots[0];
  };
  expect([await firstKnown(0), await firstKnown(20)]).toEqual([at(0.5), at(5 / 6)]);
});

test('two markets in two areas trade over the cable between them', async () => {
  const system = {
    areas: [{ id: 'a' }, { id: 'b' }],
    thermal: [unit('t', { costPerMwh: 100 })],
    cables: [{ id: 'c', from: 'a', to: 'b', maxMw: 30 }],
    markets: [
      { id: 'm', area: 'a' },
      { id: 'n', area: 'b' },
    ],
  };
  const { objective } = await solve({ system, price: { m: () => 20, n: () => 45 } });
  expect(objective).toBeCloseTo(-4 * 30 * 25, 3);
});

test("a spreadsheet's prices are read with their currency's sign", () => {
  const file = writeScenario(
    producer([], {}, { price: { m: { file: 'p.csv', column: 'price' } }, hours: 3 }),
  );
  const rows = ['"$1,250.75"', '($3.50)', '41.25 €'].map((cell, h) => `${time(h)},${cell}`);
  writeFileSync(join(dirname(file), 'p.csv'), ['time,price', ...rows].join('\n'));
  expect(check(loadScenario(file)).series['price.m']).toMatchObject({ min: -3.5, max: 1250.75 });
});

test('trade is not held flat through an interval that is longer than its blocks', async () => {
  const horizon = { coarse: [{ afterHours: 3, stepMinutes: 240 }] };
  const { plan } = await solve(
    producer([], { stepMinutes: 60 }, { price: { m: (h) => (h < 8 ? 20 : 60) }, hours: 12, horizon }),
  );
  expect([plan.areas.a.blockMissMw, plan.markets.m.mw.at(-2)]).toEqual([undefined, near([0, 0, 0, -100])]);
});
