/** @module-tag slow */
// Weirs, tunnels, pumps with a minimum, and ramp limits on output and level.
import { describe, expect, test } from 'vitest';
import { deliveredOf } from '../../src/plan/plan.js';
import { loadScenario } from '../../src/scenario/load.js';
import { operatingCost } from '../../src/simulator/cost.js';
import { breachesIn } from '../../src/simulator/validator/breaches.js';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { mean } from '../../src/support/numbers.js';
import { between, everywhere, flat, integralOf, meanOf, roll, solve } from '../support/features.js';
import { near } from '../support/in-process.js';
import { plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const SHAPES = [0, 15, 60];
const market = (keys = {}) => [{ id: 'spot', area: 'a', ...keys }];

describe('a weir', () => {
  /** The water of `top` is worth nothing there, and 50 per MWh once it has spilled. */
  const river = (top, keys = {}) => ({
    system: {
      hydro: [{ id: 'top', maxMm3: 1, weir: true, spillTo: 'low', ...top }, plant('low', { initialMm3: 0 })],
      thermal: [unit('gas')],
      cuts: waterWorth({ low: 10 }),
    },
    load: flat(60),
    ...keys,
  });

  test.each(SHAPES)(
    'holds back a lake that is half full, which a gate lets down (steps of %i)',
    async (stepMinutes) => {
      const [weir, gate] = await Promise.all(
        [true, false].map((weir) => solve(river({ initialMm3: 0.5, weir }), { stepMinutes })),
      );
      everywhere(weir.plan.hydro.top.spillM3s, 0);
      expect(weir.objective).toBeCloseTo(4 * 60 * 50, 3);
      expect(integralOf(gate.plan, gate.plan.hydro.top.spillM3s)).toBeCloseTo(0.5 / 0.0036, 3);
    },
  );

  test.each(SHAPES)(
    'spills the inflow from when the lake is full, with a proven optimum (steps of %i)',
    async (stepMinutes) => {
      const { plan, objective, bound } = await solve(river({ initialMm3: 0.64, inflowM3s: 50 }), {
        stepMinutes,
      });
      everywhere(between(plan, plan.hydro.top.spillM3s, 0, 2), 0);
      everywhere(between(plan, plan.hydro.top.spillM3s, 2, 4), 50);
      expect(bound).toBeCloseTo(objective, 3);
    },
  );

  test('does so under every schedule of a replay, also with a travel time above it', async () => {
    const keys = river({ initialMm3: 0.8, weir: true }, { hours: 3, replanMinutes: 15 });
    const above = { id: 'above', maxMm3: 0, inflowM3s: 50, spillTo: 'top', travelMinutes: 20 };
    const run = await roll(
      { ...keys, system: { ...keys.system, hydro: [above, ...keys.system.hydro] } },
      { rivals: true },
    );
    expect(run.rivalViolations).toEqual([]);
    for (const dispatch of run.dispatches.values()) {
      everywhere(between(dispatch, dispatch.hydro.top.spillM3s, 0, 1 + 1 / 3), 0);
      expect(meanOf(dispatch, dispatch.hydro.top.spillM3s, 1.5, 3)).toBeCloseTo(50, 4);
    }
  });

  test('the validator refuses a plan that spills before that', async () => {
    const [weir, gate] = await Promise.all(
      [true, false].map((weir) => solve(river({ initialMm3: 0.5, weir }))),
    );
    expect(validatePlan(weir.context, gate.plan)[0]).toMatchObject({ subject: 'hydro.top', rule: 'limit' });
    const { top } = gate.plan.hydro;
    const relabelled = {
      ...gate.plan,
      hydro: { ...gate.plan.hydro, top: { ...top, overflowM3s: top.spillM3s } },
    };
    expect(validatePlan(weir.context, relabelled)[0].message).toBe(
      'overflows while the reservoir is not full',
    );
  });
});

describe('a tunnel', () => {
  const lake = (id, initialMm3, keys = {}) => ({
    id,
    maxMm3: 10,
    initialMm3,
    levels: { mm3: [0, 10], m: [100, 110] },
    ...keys,
  });
  const lakes = (hydro, tunnel = {}, system = {}) => ({
    system: {
      hydro,
      tunnels: [{ id: 'link', from: 'east', to: 'west', loss: 0.001, ...tunnel }],
      thermal: [unit('gas')],
      ...system,
    },
    load: flat(60),
  });
  /** The root of the drop falls in a straight line: by the sum of the two slopes over twice the root of the loss. */
  const dropAfter = (hours, dropM, loss) =>
    Math.max(0, Math.sqrt(dropM) - (2 * 0.0036 * hours) / 2 / Math.sqrt(loss)) ** 2;
  const dropIn = ({ hydro }) => hydro.west.volumeMm3.at(-1) - hydro.east.volumeMm3.at(-1);

  test.each(SHAPES)(
    'runs backwards as the levels say, whatever the water is worth (steps of %i)',
    async (stepMinutes) => {
      const keys = lakes([lake('east', 2), lake('west', 6)], {}, { cuts: waterWorth({ east: 1, west: 90 }) });
      const { plan, context } = await solve(keys, { stepMinutes });
      expect(dropIn(plan) / dropAfter(4, 4, 0.001)).toBeCloseTo(1, 2);
      expect(breachesIn(context, plan)).toEqual([]);
    },
  );

  test('in a replay it follows the exact solution, and a wide one evens out the levels without swinging', async () => {
    for (const loss of [0.001, 0.00001]) {
      const { dispatch, summary } = await roll({
        ...lakes([lake('east', 2), lake('west', 6)], { loss }),
        replanMinutes: 30,
      });
      expect(dropIn(dispatch)).toBeCloseTo(dropAfter(4, 4, loss), 3);
      expect(Math.max(...dispatch.tunnels.link.m3s.flat())).toBeLessThan(1e-6);
      expect(summary.breaches).toEqual([]);
    }
  });

  test('it takes a flood off a small lake, which would else spill', async () => {
    const small = lake('west', 1.8, {
      maxMm3: 2,
      levels: { mm3: [0, 2], m: [100, 110] },
      inflowM3s: 70,
      weir: true,
    });
    const { plan } = await solve(lakes([lake('east', 2), small]));
    everywhere(plan.hydro.west.spillM3s, 0);
    expect(meanOf(plan, plan.tunnels.link.m3s, 3, 4)).toBeLessThan(-70);
  });

  test('it leaves the water below its sill, and runs no lake below empty', async () => {
    const hydro = [lake('east', 0.4), lake('west', 1, { levels: { mm3: [0, 10], m: [50, 60] } })];
    for (const [sillM, left] of [
      [undefined, 0],
      [100.1, 0.1],
    ]) {
      const keys = lakes(hydro, { loss: 0.0001, sillM });
      const [{ plan }, { dispatch }] = [await solve(keys), await roll({ ...keys, replanMinutes: 60 })];
      expect([plan, dispatch].map((own) => own.hydro.east.volumeMm3.at(-1))).toEqual(near([left, left], 2));
    }
  });

  test('a gate keeps the water where it is worth more, but cannot send it uphill', async () => {
    const moved = async (worth) => {
      const keys = lakes([lake('east', 2), lake('west', 6)], { gated: true }, { cuts: waterWorth(worth) });
      const [{ plan }, { dispatch }] = [await solve(keys), await roll({ ...keys, replanMinutes: 60 })];
      return [plan, dispatch].map(dropIn);
    };
    expect(await moved({ east: 1, west: 90 })).toEqual(near([4, 4]));
    expect(await moved({ east: 90, west: 1 })).toEqual(
      near([dropAfter(4, 4, 0.001), dropAfter(4, 4, 0.001)], 1),
    );
  });

  test('a plan whose flow defies the levels is reported', async () => {
    const hydro = [lake('east', 2), lake('west', 6)];
    const [narrow, wide] = await Promise.all([0.001, 0.0002].map((loss) => solve(lakes(hydro, { loss }))));
    expect(breachesIn(narrow.context, wide.plan)[0]).toMatchObject({
      subject: 'tunnels.link',
      limit: 'loss',
    });
  });

  test('it needs levels at both ends', () =>
    expect(() => loadScenario(writeScenario(lakes([lake('east', 2), plant('west')])))).toThrow(
      /tunnels\[0\]\.to: "west" needs storage and levels/,
    ));
});

describe('a pump with a minimum', () => {
  /** Each MWh that it takes stores water worth 30, and the lake has room for 50 MWh of it. */
  const pumping = (pump, price) => ({
    system: {
      hydro: [{ id: 'top', maxMm3: 0.18, initialMm3: 0 }],
      pumps: [{ id: 'lift', area: 'a', to: 'top', maxMw: 20, mwPerM3s: 1, ...pump }],
      markets: market(),
      cuts: waterWorth({ top: 30 }),
    },
    price: { spot: (h) => price[Math.floor(h)] ?? 99 },
  });
  const hourly = (plan) => [0, 1, 2, 3].map((h) => meanOf(plan, plan.pumps.lift.mw, h, h + 1));

  test.each([0, 60])('runs at its fixed speed or not at all (steps of %i)', async (stepMinutes) => {
    const { plan } = await solve(pumping({ minMw: 20 }, [10, 20, 11, 50]), { stepMinutes });
    expect(hourly(plan)).toEqual(near([20, 0, 20, 0]));
  });

  test('takes no less than its least', async () => {
    const { plan } = await solve(pumping({ minMw: 15 }, [10, 12, 11, 50]), { stepMinutes: 60 });
    expect(hourly(plan)).toEqual(near([20, 15, 15, 0]));
  });

  test('pays for its starts, and so saves one', async () => {
    const { plan, objective, scenario } = await solve(
      pumping({ minMw: 20, startupCost: 100 }, [50, 10, 14, 16]),
    );
    expect(hourly(plan)).toEqual(near([0, 20, 20, 0]));
    expect(operatingCost(scenario.system, plan)).toBeCloseTo(20 * 24 + 100, 4);
    expect(objective).toBeCloseTo(20 * 24 + 100 - 40 * 30, 4);
  });

  test('in a replay it stops when its lake runs dry, and never runs below its least', async () => {
    const keys = pumping({ minMw: 15, from: 'low' }, [10, 10, 10, 10]);
    const hydro = [
      { id: 'top', maxMm3: 9, initialMm3: 0 },
      { id: 'low', maxMm3: 9, initialMm3: 0.1 },
    ];
    const run = await roll(
      { ...keys, system: { ...keys.system, hydro }, replanMinutes: 15 },
      { rivals: true },
    );
    expect(run.rivalViolations).toEqual([]);
    for (const dispatch of run.dispatches.values()) {
      expect(dispatch.pumps.lift.mw.flat().filter((mw) => mw > 1e-5 && mw < 15 - 1e-5)).toEqual([]);
      expect(integralOf(dispatch, dispatch.pumps.lift.mw)).toBeGreaterThan(19.9);
    }
  });
});

describe('ramp limits', () => {
  const selling = (keys) => ({
    system: { hydro: [plant('dam', keys)], markets: market(), cuts: waterWorth({ dam: 30 }) },
    price: { spot: (h) => (h < 1 ? -900 : 80) },
  });
  const hourly = (plan) => [0, 1, 2, 3].map((h) => meanOf(plan, plan.hydro.dam.mw, h, h + 1));

  test('a plant starts at once, and then climbs at its limit', async () => {
    const keys = selling({ minMw: 20, rampUpMwPerMin: 0.5 });
    const [steps, curves] = [await solve(keys, { stepMinutes: 60 }), await solve(keys)];
    expect(hourly(steps.plan)).toEqual(near([0, 50, 80, 100]));
    expect(hourly(curves.plan).slice(0, 3)).toEqual(near([0, 35, 65]));
    for (const { context, plan } of [steps, curves]) expect(breachesIn(context, plan)).toEqual([]);
    const free = await solve(selling({ minMw: 20 }), { stepMinutes: 60 });
    expect(breachesIn(steps.context, free.plan)[0]).toMatchObject({ limit: 'rampUpMwPerMin' });
  });

  test('what each schedule delivers keeps that limit', async () => {
    const run = await roll({ ...selling({ rampUpMwPerMin: 0.5 }), hours: 3 }, { rivals: true });
    for (const [name, { hydro }] of run.dispatches) {
      const delivered = deliveredOf(hydro.dam).map(mean);
      const rises = delivered.slice(1).map((mw, i) => mw - delivered[i]);
      expect(Math.max(...rises), name).toBeCloseTo(2.5, 4);
      expect(run.summary.schedules[name].breaches, name).toEqual([]);
    }
  });

  // The level falls by 1 m for each Mm³ down to 49.8, and twice as fast below.
  const levels = { mm3: [0, 49.8, 100], m: [0, 99.6, 149.8] };
  test.each([
    [{ volumeRampDownMm3PerHour: 0.18 }, [0, 50, 50, 50]],
    [{ levelRampDownMPerHour: 0.18, levels }, [0, 50, 25, 25]],
  ])('%j holds the plant back', async (keys, mw) => {
    const { plan, context } = await solve(selling(keys), { stepMinutes: 60 });
    expect(hourly(plan)).toEqual(near(mw));
    expect(breachesIn(context, plan)).toEqual([]);
    const free = await solve(selling({}), { stepMinutes: 60 });
    expect(breachesIn(context, free.plan)[0]).toMatchObject({
      limit: Object.keys(keys)[0],
      worst: near(0.18),
    });
  });

  test('a lake that may rise only slowly makes its plant run at a loss', async () => {
    const keys = selling({ levelRampUpMPerHour: 0.036, levels, inflowM3s: 40, weir: true });
    const { dispatch, summary } = await roll({ ...keys, price: { spot: () => 10 }, hours: 1 });
    expect(meanOf(dispatch, dispatch.hydro.dam.mw, 0, 1)).toBeCloseTo(30, 4);
    expect(summary.breaches).toEqual([]);
  });
});
