import { describe, expect, test } from 'vitest';
import { notices } from '../../src/results/verdict.js';
import { near } from '../support/in-process.js';
import { at, plant, unit, waterWorth } from '../support/scenarios.js';
import { BALANCING, HOURLY, replayed } from './support.js';

const STEPS = { continuous: false };
const peak = { a: (h) => (h > 0.75 && h < 1 ? 140 : 60) };

test('energy that is taken from a battery is paid for, and the verdict says when that decides', async () => {
  const system = {
    thermal: [unit('t', { maxMw: 100 })],
    batteries: [{ id: 'b', area: 'a', maxMw: 50, maxMwh: 20, initialMwh: 20, costPerMwh: 1 }],
  };
  const balancing = { referencePerMwh: 50, upPerMwh: 0, downPerMwh: 0 };
  const { summary } = await replayed({ system, load: peak, hours: 1, schedules: STEPS, balancing });
  expect(summary.schedules).toMatchObject({
    steps60: { storageCost: near(0), totalCost: near(4000) },
    steps15: { cost: near(3510), storageCost: near(500), totalCost: near(4010) },
  });
  expect(notices(summary)).toContain(
    'Against 15-minute steps, the cost of energy taken from batteries decides the result: the net saving is 10, and would be -490 without it.',
  );
});

test('missed reserve and broken soft limits cost their penalties, and each schedule lists its own', async () => {
  const system = {
    areas: [{ id: 'a', reserveUpMw: 20 }],
    thermal: [unit('t', { maxMw: 150 })],
    hydro: [{ id: 'lake', maxMm3: 1, initialMm3: 0, minFlowM3s: 2 }],
    penalties: { reservePerMwh: 40, flowPerMm3: 1000 },
  };
  const { summary } = await replayed({ system, load: peak, hours: 1, schedules: STEPS });
  const river = 2 * 0.0036 * 1000;
  expect(summary.schedules).toMatchObject({
    steps60: { reserveCost: 0, breachCost: near(river), totalCost: near(4000 + river) },
    steps15: { reserveCost: near(100), breachCost: near(100 + river), totalCost: near(4100 + river) },
  });
  expect(summary.schedules.steps15.breaches).toContainEqual({
    ...{ subject: 'areas.a', limit: 'reserveUpMw', worst: near(10) },
    ...{ from: '2024-01-15T00:45:00Z', to: '2024-01-15T01:00:00Z' },
  });
  expect(summary.warnings).toContainEqual(
    expect.stringMatching(/^Under steps15: areas.a misses its reserveUpMw by up to 10 from .*00:45/),
  );
  expect(notices(summary).join()).toMatch(/the cost of missed reserve decides the result/);
});

test('a rival that sits out does not get its water back', async () => {
  // In the first hour, only the 15-minute steps need the plant, for 10 MWh.
  const system = { thermal: [unit('t', { maxMw: 100 })], hydro: [plant('p')], cuts: waterWorth({ p: 80 }) };
  const meddle = (result, _, { problem: { grid } }) => {
    const isRival = grid.knots[1] - grid.knots[0] < at(1) - at(0);
    return isRival && grid.knots[0] >= at(1) && grid.knots[0] < at(4)
      ? { status: 'failed', reason: 'none', timedOut: false }
      : result;
  };
  const { summary, dispatches } = await replayed(
    { system, load: peak, hours: 5, horizon: { hours: 1 }, schedules: STEPS },
    meddle,
  );
  expect(summary.warnings).toContainEqual(expect.stringMatching(/^steps15 did not run for 24 samples/));
  expect(summary.savings.steps15.net).toBeCloseTo(10 * (80 - 50), 3);
  expect(dispatches.get('steps15').hydro.p.volumeMm3[0]).toBeCloseTo(50 - 10 * 0.0036, 8);
});

describe('trades that were made', () => {
  const keys = {
    price: { m: () => 100 },
    trades: { m: (h) => (h < 1 ? -20 : -5) },
    balancing: BALANCING,
    replanMinutes: 30,
  };
  const markets = [{ id: 'm', area: 'a', stepMinutes: 60 }];

  test('are named, for every schedule, where they are not delivered', async () => {
    const { summary } = await replayed({ ...keys, system: { markets, thermal: [unit('t', { maxMw: 10 })] } });
    for (const { undeliveredTrades } of Object.values(summary.schedules))
      expect(undeliveredTrades).toMatchObject([
        { market: 'm', from: '2024-01-15T00:00:00Z', mwh: near(10, 0) },
      ]);
    expect(summary.warnings).toContainEqual(
      expect.stringMatching(/^Under steps60: 10 MWh of the trades made in market "m" were not delivered/),
    );
  });

  test('count as delivered by a ramp across their edge', async () => {
    const thermal = [unit('t', { rampUpMwPerMin: 1, rampDownMwPerMin: 1 })];
    const { summary } = await replayed({ ...keys, system: { markets, thermal }, schedules: STEPS });
    expect(summary.deliveryMwh.steps60.a).toBeGreaterThan(0.5);
    expect(Object.values(summary.schedules).flatMap(({ undeliveredTrades }) => undeliveredTrades)).toEqual(
      [],
    );
  });
});

test.each([
  [undefined, 20 * 6],
  [15, 20 * 6],
  [20, 20 * (16 / 3)],
  [60, 0],
])('imbalance is netted within a settlement period of %s minutes', async (settlementMinutes, cost) => {
  const { summary } = await replayed({
    system: { thermal: [unit('t')] },
    load: { a: (h) => 60 + 12 * h },
    balancing: { ...BALANCING, settlementMinutes },
    schedules: HOURLY,
  });
  expect(summary.imbalanceMwh.steps60.a).toBeCloseTo(6, 6);
  expect(summary.schedules.steps60).toMatchObject({ balancingCost: near(cost), energyCost: near(0) });
});
