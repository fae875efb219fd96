// Curves and steps are planned under the same limits, so neither wins by what its plan leaves out.
import { describe, expect, test } from 'vitest';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { mean } from '../../src/support/numbers.js';
import { between, everywhere, flat, integralOf, roll, solve, time } from '../support/features.js';
import { near } from '../support/in-process.js';
import { ALONE, at, plant, unit, waterWorth } from '../support/scenarios.js';

/** `stepMinutes` for curves, hourly steps and 15-minute steps. */
const SHAPES = [0, 60, 15];
const markets = [{ id: 'm', area: 'a' }];

describe.each(SHAPES)('a volume limit that tightens at a knot (steps of %i minutes)', (stepMinutes) => {
  const dam = (limits, price) => ({
    system: {
      markets,
      hydro: [plant('d', { maxMm3: 20, initialMm3: 10, inflowM3s: 25, ...limits })],
      cuts: waterWorth({ d: 30 }),
    },
    price: { m: price },
    hours: 3,
  });
  const volumeAt = ({ knots, hydro }, hours) => hydro.d.volumeMm3[knots.indexOf(at(hours))];

  test('a floor is met at that knot', async () => {
    const keys = dam({ minMm3: (h) => (h < 2 ? 2 : 10.09) }, (h) => 100 - Math.floor(h));
    const { plan, penalty } = await solve(keys, { stepMinutes });
    expect([volumeAt(plan, 2), penalty]).toEqual(near([10.09, 0]));
  });

  test('a ceiling is met at that knot', async () => {
    const keys = dam({ ceilingMm3: (h) => (h < 2 ? 20 : 10) }, (h) => 10 + Math.floor(h));
    const { plan, penalty } = await solve(keys, { stepMinutes });
    expect([volumeAt(plan, 2), penalty]).toEqual(near([10, 0]));
  });
});

describe('a plant whose output follows its head', () => {
  const generator = (id, maxM3s = 100) => ({ id, efficiency: 0.9, maxM3s });
  const selling = (hydro, keys) => ({
    system: { markets, hydro, cuts: [{ constant: 0, waterValuePerMm3: { d: 100 } }] },
    price: { m: () => 100 },
    ...keys,
  });
  const falling = { id: 'd', area: 'a', maxMm3: 2, initialMm3: 1.5, levels: { mm3: [0, 2], m: [60, 100] } };

  const draining = [{ ...falling, tailwaterM: 50, generators: [generator('u')] }];

  test('gives less as the head falls', async () => {
    const { summary } = await roll(selling(draining, { hours: 3 }), { rivals: true });
    // 100 m³/s for three hours at a mean head of 29.2 m, and 0.42 Mm³ left. A rolling plan's heads are good to 0.6%.
    const { continuous, steps15, steps60 } = summary.schedules;
    for (const { totalCost } of [continuous, steps15])
      expect(Math.abs(totalCost / -7776 - 1)).toBeLessThan(0.006);
    expect(summary.deliveryMwh.continuous.a).toBeLessThan(0.01);
    // A flat hour leaves the turbine short of full in its first half, and is cut in its second.
    expect(steps60.totalCost + 7776).toBeGreaterThan(0);
    expect(steps60.totalCost + 7776).toBeLessThan(100 * summary.deliveryMwh.steps60.a);
  });

  test('keeps no output in curves that may jump', async () => {
    const { dispatch } = await roll(selling(draining, { hours: 1, hydroContinuity: false }));
    expect(Math.max(...dispatch.hydro.d.dischargeM3s.flat())).toBeLessThanOrEqual(100);
  });

  test('keeps to the head that its other generator leaves it, in the first step of every plan', async () => {
    const levels = { mm3: [0, 1000], m: [90, 110] };
    const dam = { id: 'd', area: 'a', maxMm3: 1000, initialMm3: 500, levels, tailwaterM: 50 };
    const hydro = [{ ...dam, tunnelLoss: 0.0005, generators: [generator('u', 50), generator('v', 50)] }];
    const { dispatches } = await roll(selling(hydro, { hours: 1 }), { rivals: true });
    // The tunnel takes 5 m of 50.
    everywhere(dispatches.get('steps15').hydro['d.u'].mw, 9.81e-3 * 0.9 * 45 * 50, 1);
  });

  test.each(SHAPES)(
    'counts on the level of a basin whose water is worth nothing (%i)',
    async (stepMinutes) => {
      const basin = (id, m) => ({ id, maxMm3: 1000, initialMm3: 500, levels: { mm3: [0, 1000], m } });
      const hydro = [
        {
          ...basin('d', [90, 110]),
          area: 'a',
          tailwaterM: 55,
          dischargeTo: 'low',
          generators: [generator('u')],
        },
        basin('low', [50, 70]),
      ];
      const { plan } = await solve(selling(hydro, { hours: 1 }), { stepMinutes });
      everywhere(plan.hydro['d.u'].mw, 35.32, 1);
    },
  );
});

describe('reserve shares a ramp with the change between steps', () => {
  const slow = unit('g', { maxMw: 300, costPerMwh: 20, rampUpMwPerMin: 1, rampDownMwPerMin: 1 });
  const peaker = unit('peaker', { maxMw: 100, costPerMwh: 100, minMw: 5, noLoadCostPerHour: 500 });
  const product = (direction) => ({ reserves: [{ id: 'r', direction, requiredMw: 8, responseMinutes: 10 }] });
  const own = { areas: [{ id: 'a', reserveUpMw: 8 }] };
  const rising = (h) => 50 + 54 * h;
  const costOf = async (system, load, stepMinutes) =>
    (await solve({ system, load: { a: load }, hours: 2 }, { stepMinutes })).objective;

  test.each(SHAPES)('a unit that climbs needs the peaker beside it (%i)', async (stepMinutes) => {
    for (const reserve of [product('up'), own])
      expect(await costOf({ thermal: [slow, peaker], ...reserve }, rising, stepMinutes)).toBeCloseTo(5960, 3);
  });

  test('a change in the other direction takes nothing', async () => {
    expect(await costOf({ thermal: [slow, peaker], ...product('down') }, rising, 15)).toBeCloseTo(4160, 3);
  });

  test('the change from the opening output counts', async () => {
    const system = { thermal: [{ ...slow, initial: { on: true, mw: 46 } }], ...product('up') };
    const { plan } = await solve({ system, load: flat(100), hours: 2 }, { stepMinutes: 60 });
    expect(plan.reserves.r.mw.map(mean)).toEqual(near([1, 8]));
  });

  test('a unit holds reserve up to a stop that takes its extra ramp', async () => {
    const stopping = { ...slow, minMw: 100, shutdownExtraRampMwPerMin: 5 };
    const system = {
      areas: [{ id: 'a', reserveDownMw: (h) => (h < 1 ? 8 : 0) }],
      thermal: [stopping],
    };
    const { penalty, slackMwh } = await solve(
      { system, load: { a: (h) => (h < 1 ? 200 : 0) }, hours: 3 },
      { stepMinutes: 60 },
    );
    expect([penalty, slackMwh]).toEqual(near([0, 0]));
  });

  test('a cable that climbs lends only what its ramp has left', async () => {
    const system = {
      areas: [{ id: 'a', reserveUpMw: 8 }, { id: 'b' }],
      thermal: [unit('far', { area: 'b', maxMw: 1000 })],
      cables: [{ id: 'c', from: 'b', to: 'a', maxMw: 500, rampMwPerMin: 1 }],
    };
    const { plan } = await solve({ system, load: { a: rising }, hours: 2 }, { stepMinutes: 60 });
    everywhere(plan.cables.c.reserveUpMw, 1.5);
  });

  test('the validator holds a plan to it on both sides of an edge, but not a dispatch', async () => {
    const keys = {
      system: { thermal: [{ ...slow, rampUpMwPerMin: 2 }], ...own },
      load: { a: rising },
      hours: 2,
    };
    const { plan, context } = await solve(keys, { stepMinutes: 60 });
    const slower = {
      ...context,
      system: { ...context.system, thermal: [{ ...context.system.thermal[0], rampUpMwPerMin: 1 }] },
    };
    expect(validatePlan(slower, plan)).toMatchObject([0, 1].map((h) => ({ rule: 'reserve', time: at(h) })));
    expect(validatePlan(slower, { ...plan, stepMinutes: 60 })).toEqual([]);
  });
});

describe('blocks under exact tracking', () => {
  const blocks = (thermal, price, keys = {}) => ({
    system: { markets: [{ id: 'm', area: 'a', stepMinutes: 60 }], thermal },
    price: { m: price },
    balancing: { upPerMwh: 12, downPerMwh: 8 },
    hours: 2,
    ...keys,
  });

  test.each(SHAPES)('prices within a block are not had through imbalance (%i)', async (stepMinutes) => {
    const keys = blocks([unit('g', { maxMw: 100, costPerMwh: 60 })], (h) => (h % 1 < 0.5 ? 20 : 120));
    const { plan, objective } = await solve(keys, { stepMinutes });
    expect([objective, plan.areas.a.blockMissMw]).toEqual([near(-2000, 3), undefined]);
  });

  test.each([
    ['no ramp limit', {}, 5],
    ['10 MW a minute', { rampUpMwPerMin: 10, rampDownMwPerMin: 10 }, 10],
  ])('dear gas with %s follows the load away from the edges', async (_, ramps, minutes) => {
    const gas = unit('gas', { maxMw: 100, costPerMwh: 150, ...ramps });
    const keys = blocks([gas], () => 50, { load: { a: (h) => 80 + 40 * h }, schedules: { steps60: false } });
    const { dispatch, dispatches } = await roll(keys, { rivals: true });
    for (const hour of [0, 1])
      everywhere(
        between(dispatch, dispatch.areas.a.blockMissMw, hour + minutes / 60, hour + 1 - minutes / 60),
        0,
      );
    expect(dispatches.get('steps15').areas.a.blockMissMw).toBeUndefined();
  });

  test.each([
    ['is slow', { rampUpMwPerMin: 2, rampDownMwPerMin: 2 }],
    ['has to start', { minMw: 40, startupCost: 100, initial: { on: false } }],
  ])('a unit that %s sells whole blocks in curves, with no penalty', async (_, own) => {
    const keys = blocks([unit('g', { maxMw: 100, costPerMwh: 60, ...own })], (h) => (h < 2 ? 20 : 100), {
      hours: 4,
      horizon: { fine: { stepMinutes: 15, hours: 4 } },
    });
    const { plan, penalty } = await solve(keys);
    expect([integralOf(plan, plan.markets.m.mw), penalty]).toEqual(near([-200, 0]));
  });

  test('a block that has begun keeps its trade when news makes steps plan inside a step', async () => {
    const { dispatch } = await roll({
      system: {
        thermal: [unit('coal', { maxMw: 60, costPerMwh: 0 }), unit('gas', { maxMw: 100, costPerMwh: 150 })],
        markets: [{ id: 'm', area: 'a', maxBuyMw: 38, maxSellMw: 0, stepMinutes: 15 }],
      },
      load: flat(80),
      price: { m: () => 30 },
      outages: [{ unit: 'coal', from: time(0.75), announced: time(35 / 60) }],
      schedules: { ...ALONE, continuous: false, steps60: {} },
      hours: 1,
    });
    everywhere(between(dispatch, dispatch.markets.m.mw, 0, 0.75), 20);
    everywhere(between(dispatch, dispatch.markets.m.mw, 0.75, 1), 38);
  });
});
