import { describe, expect, test } from 'vitest';
import { extendBreaches } from '../../src/results/breaches.js';
import { finalFutureCost } from '../../src/simulator/cost.js';
import { breachesIn } from '../../src/simulator/validator/breaches.js';
import { between, everywhere, flat, integralOf, meanOf, roll, solve, time } from '../support/features.js';
import { near } from '../support/in-process.js';
import { at, plant, rise, unit, waterWorth } from '../support/scenarios.js';

/** Mm³ in one m³/s over an hour. */
const MM3 = 0.0036;
const lake = (id, keys = {}) => ({ id, maxMm3: 100, initialMm3: 0, ...keys });
const river = (id, keys = {}) => plant(id, { maxMm3: 0, initialMm3: undefined, ...keys });
const breachesOf = ({ context, plan }) => extendBreaches([], breachesIn(context, plan));

describe('start costs', () => {
  // Handing 40 MW over to the cheaper plant at 01:00 saves 10 per MWh for three hours.
  const system = (startupCost) => ({
    hydro: [
      plant('dear', { minMw: 10, shutdownCost: 50 }),
      plant('cheap', { minMw: 10, startupCost, initial: { on: false } }),
    ],
    cuts: waterWorth({ dear: 30, cheap: 20 }, 2500 / MM3),
  });

  test.each([
    [1100, 40 * 30 + 3 * 40 * 20 + 1150],
    [1200, 4 * 40 * 30],
  ])('a start that costs %i is made only if it pays', async (startupCost, cost) => {
    expect((await solve({ system: system(startupCost), load: flat(40) })).objective).toBeCloseTo(cost, 3);
  });

  test('one at the edge of a window is paid for once', async () => {
    const { dispatch, summary } = await roll({
      system: system(100),
      load: flat(40),
      hours: 2,
    });
    expect(dispatch.hydro.cheap.commitment.findIndex(([on]) => on)).toBe(12);
    expect(summary.cost).toBeCloseTo(40 * 30 + 40 * 20 + 150, 3);
  });
});

describe('travel time', () => {
  const system = {
    hydro: [
      plant('top', { dischargeTo: 'low', travelMinutes: 100, priorM3s: { discharge: 6 } }),
      lake('low'),
    ],
    cuts: waterWorth({ top: 30, low: 10 }, 1500 / MM3),
  };
  const arrived = (hours) => 6 * Math.min(hours, 5 / 3) + 30 * Math.max(0, hours - 5 / 3);

  test.each([0, 60, 15])(
    'water arrives late, and what is on its way at the end is valued (steps of %i)',
    async (stepMinutes) => {
      const { plan, objective, scenario } = await solve(
        { system, load: flat(30), hours: 3 },
        { stepMinutes },
      );
      expect(plan.hydro.low.volumeMm3.map((mm3) => mm3 / MM3)).toEqual(
        near(plan.knots.map((knot) => arrived((knot - at(0)) / 3.6e6))),
      );
      expect(objective).toBeCloseTo(90 * (30 - 10) - 10 * 10, 4);
      expect(finalFutureCost(scenario.system, plan)).toBeCloseTo(objective, 4);
    },
  );

  test('it is carried between windows, also when the horizon is shorter', async () => {
    const { dispatch, summary } = await roll({
      system,
      load: flat(30),
      hours: 3,
      horizon: { hours: 0.5, stepMinutes: 30 },
    });
    expect(dispatch.hydro.low.volumeMm3.map((mm3) => mm3 / MM3)).toEqual(
      near(dispatch.knots.map((_, i) => arrived(i / 12))),
    );
    expect(summary.cost).toBeCloseTo(90 * (30 - 10) - 10 * 10, 4);
  });

  test('a short surge in transit passes a small reservoir, on knots of its own', async () => {
    const hydro = [
      lake('top', { maxMm3: 0, spillTo: 'low', travelMinutes: 140 }),
      lake('low', { maxMm3: 0.02, initialMm3: 0.01 }),
    ];
    const inflow = { top: (h) => (h > 0.5 && h < 7 / 12 ? 3000 : 0) };
    const keys = {
      system: { hydro, thermal: [unit('t')] },
      load: flat(30),
      inflow,
      hours: 3.5,
      horizon: { hours: 1 },
    };
    const { dispatch, windows } = await roll(keys);
    expect(windows.some(({ result }) => result.problem?.relaxed)).toBe(true);
    const left = dispatch.hydro.low.volumeMm3.at(-1);
    expect(integralOf(dispatch, dispatch.hydro.low.spillM3s) * MM3 + left).toBeCloseTo(0.01 + 250 * MM3, 8);
  });

  test('a plant below cannot use the water before it comes, not even inside an interval', async () => {
    const hydro = [
      lake('top', { maxMm3: 0, inflowM3s: 40, spillTo: 'low', spillTravelMinutes: 80 }),
      plant('low', { initialMm3: 0 }),
    ];
    const keys = { system: { hydro, thermal: [unit('t')] }, load: flat(30), hours: 3 };
    const { plan } = await solve(keys);
    everywhere(between(plan, plan.hydro.low.mw, 0, 2), 0);
    const { dispatch } = await roll(keys);
    everywhere(between(dispatch, dispatch.hydro.low.mw, 0, 4 / 3), 0);
    everywhere(between(dispatch, dispatch.hydro.low.mw, 2, 3), 30);
  });
});

describe('soft limits', () => {
  const dearWater = (keys, penalties = {}) => ({
    hydro: [plant('p', keys)],
    thermal: [unit('t')],
    cuts: waterWorth({ p: 80 }, 4000 / MM3),
    penalties,
  });

  test.each([
    [{ minFlowM3s: 12 }, 12, 0],
    [{ minDischargeM3s: 12 }, 12, 0],
    [{ minBypassM3s: 12, maxBypassM3s: 20 }, 0, 12],
  ])('%j is kept with dear water', async (keys, discharge, bypass) => {
    const result = await solve({ system: dearWater(keys), load: flat(30), hours: 1 });
    expect(result.objective).toBeCloseTo(12 * 80 + (30 - discharge) * 50, 4);
    expect(breachesOf(result)).toEqual([]);
    const { dispatch, summary } = await roll({ system: dearWater(keys), load: flat(30), hours: 1 });
    everywhere(dispatch.hydro.p.dischargeM3s, discharge);
    everywhere(dispatch.hydro.p.bypassM3s, bypass);
    expect(summary.breaches).toEqual([]);
  });

  test('a most discharge holds free water back', async () => {
    const system = { hydro: [plant('p', { maxDischargeM3s: 18 })], thermal: [unit('t')] };
    everywhere((await solve({ system, load: flat(30), hours: 1 })).plan.hydro.p.mw, 18);
  });

  test('a flow that there is no water for is missed, at its price, and reported', async () => {
    const system = {
      ...dearWater({ minFlowM3s: 12, initialMm3: 0, inflowM3s: 5 }, { flowPerMm3: 200 / MM3 }),
      cuts: [],
    };
    expect((await solve({ system, load: flat(30), hours: 1 })).objective).toBeCloseTo(25 * 50 + 7 * 200, 3);
    const keys = { ...system, hydro: [river('p', { minFlowM3s: 12, inflowM3s: 5 })] };
    const { summary } = await roll({ system: keys, load: flat(30), hours: 1 });
    expect(summary.breaches).toEqual([
      { subject: 'hydro.p', limit: 'minFlowM3s', from: time(0), to: time(1), worst: near(7) },
    ]);
    expect(summary.warnings.join()).toMatch(
      /hydro\.p misses its minFlowM3s by up to 7 from 2024-01-15T00:00/,
    );
    expect(summary.cost).toBeCloseTo(25 * 50, 3);
  });

  test('a least volume stops the plant, and a reservoir below it fills first', async () => {
    const system = (initialMm3, inflowM3s) => ({
      hydro: [plant('p', { minMm3: 1, initialMm3, inflowM3s })],
      thermal: [unit('t')],
    });
    const { objective } = await solve({ system: system(1 + 45 * MM3, 0), load: flat(30) });
    expect(objective).toBeCloseTo((120 - 45) * 50, 3);
    const { summary } = await roll({ system: system(1 - 10 * MM3, 10), load: flat(30), hours: 2 });
    expect(summary.breaches).toEqual([
      { subject: 'hydro.p', limit: 'minMm3', from: time(0), to: time(1), worst: near(10 * MM3) },
    ]);
  });

  test('discharge climbs at its ramp limit, through every window', async () => {
    const system = {
      hydro: [plant('p', { dischargeRampM3sPerMin: 0.25, initial: { on: true, mw: 10 } })],
      thermal: [unit('t')],
      cuts: waterWorth({ p: 1 }),
    };
    const { plan } = await solve({ system, load: flat(90), hours: 2 });
    expect(plan.hydro.p.dischargeM3s).toEqual(
      near([
        [10, 15, 20, 25],
        [25, 30, 35, 40],
      ]),
    );
    const { dispatch, summary } = await roll({ system, load: flat(90), hours: 2 });
    expect(dispatch.hydro.p.dischargeM3s.map(([m3s]) => m3s)).toEqual(
      near(dispatch.hydro.p.mw.map((_, i) => 10 + 1.25 * i)),
    );
    expect(summary.breaches).toEqual([]);
  });

  test('a ramp limit gives way to the load, and that is reported', async () => {
    const system = { hydro: [plant('p', { dischargeRampUpM3sPerMin: 0.25 })] };
    const result = await solve({ system, load: { a: (h) => 10 + 24 * h }, hours: 1 });
    expect(breachesOf(result)).toEqual([
      { subject: 'hydro.p', limit: 'dischargeRampUpM3sPerMin', from: at(0), to: at(1), worst: near(0.15) },
    ]);
  });
});

test('a reservoir with no turbine releases to the plant below, up to its gate and free of charge', async () => {
  const hydro = [
    lake('top', { initialMm3: 50, maxReleaseM3s: 20, dischargeTo: 'p', spillTo: 'sink' }),
    river('p'),
    lake('sink'),
  ];
  const keys = {
    system: { hydro, thermal: [unit('t')], penalties: { bypassPerMm3: 1000, spillPerMm3: 1000 } },
    load: flat(30),
    hours: 1,
  };
  expect((await solve(keys)).objective).toBeCloseTo(10 * 50, 4);
  const { dispatch } = await roll(keys);
  everywhere(dispatch.hydro.top.dischargeM3s, 20);
  expect(dispatch.hydro.top.volumeMm3.at(-1)).toBeCloseTo(50 - 20 * MM3, 8);
});

describe('run of river', () => {
  const keys = {
    system: { hydro: [river('p', { minMw: 5 })], thermal: [unit('t')] },
    load: flat(60),
    inflow: { p: (h) => (h < 1.5 ? 40 : 20) },
    hours: 3,
  };

  test('it uses what comes and spills the rest, although the inflow jumps', async () => {
    const { plan } = await solve({ ...keys, inflow: { p: (h) => (h < 1 ? 150 : 70) } });
    everywhere(plan.hydro.p.mw, 60);
    expect(plan.hydro.p.spillM3s).toEqual(near([90, 10, 10].map((m3s) => [m3s, m3s, m3s, m3s])));
    expect(plan.hydro.p.volumeMm3).toEqual([0, 0, 0, 0]);
  });

  test('when the river falls unforeseen, the output falls with it, and that is shortfall', async () => {
    const { dispatch, summary } = await roll({ ...keys, forecast: 'learned', span: [-3, 3] });
    expect([1.25, 1.5, 2].map((h) => meanOf(dispatch, dispatch.hydro.p.mw, h, h + 1 / 12))).toEqual(
      near([40, 20, 20]),
    );
    expect(meanOf(dispatch, dispatch.areas.a.shortfallMw, 1.5, 1.5 + 1 / 12)).toBeCloseTo(20, 4);
    everywhere(between(dispatch, dispatch.areas.a.shortfallMw, 2, 3), 0);
    expect(summary.deficitMm3).toBe(0);
  });

  test('it follows water that comes late, from a plant that moves', async () => {
    const hydro = [
      plant('top', { dischargeTo: 'p', travelMinutes: 25, priorM3s: { discharge: 20 } }),
      river('p', { area: 'b' }),
    ];
    const load = { a: (h) => 20 + 30 * rise(h, 0, 2), b: () => 70 };
    const { dispatch, summary } = await roll({
      system: {
        hydro,
        thermal: [unit('t', { area: 'b' })],
        penalties: { spillPerMm3: 1 },
        cuts: waterWorth({ top: 99 }),
      },
      load,
      hours: 3,
    });
    const passed =
      integralOf(dispatch, dispatch.hydro.p.dischargeM3s) + integralOf(dispatch, dispatch.hydro.p.spillM3s);
    expect(passed).toBeCloseTo(
      (20 * 25) / 60 + meanOf(dispatch, dispatch.hydro.top.dischargeM3s, 0, 3 - 25 / 60) * (3 - 25 / 60),
      5,
    );
    expect(integralOf(dispatch, dispatch.hydro.p.dischargeM3s)).toBeGreaterThan(0.97 * passed);
    expect(summary.shortfallMwh).toBeLessThan(1e-4);
  });
});

test.each([
  [70, 15],
  [60, 0],
])('a pump runs when the water gains more than its power costs (%i per MWh)', async (worth, mw) => {
  // 1.25 MW lift one m³/s, which costs 62.5 an hour.
  const system = {
    hydro: [lake('top'), lake('low', { initialMm3: 50 })],
    pumps: [{ id: 'lift', area: 'a', from: 'low', to: 'top', maxMw: 15, mwPerM3s: 1.25 }],
    thermal: [unit('t')],
    cuts: waterWorth({ top: worth }),
    penalties: { spillPerMm3: 1 },
  };
  const keys = { system, load: flat(30), hours: 1 };
  const cost = (30 + mw) * 50 - (mw / 1.25) * worth;
  expect((await solve(keys)).objective).toBeCloseTo(cost, 4);
  const { dispatch, summary } = await roll(keys);
  everywhere(dispatch.pumps.lift.mw, mw);
  expect(dispatch.hydro.low.volumeMm3.at(-1)).toBeCloseTo(50 - (mw / 1.25) * MM3, 8);
  expect(summary.cost).toBeCloseTo(cost, 4);
});
