import { describe, expect, test } from 'vitest';
import { derivative } from '../../src/curves/bernstein.js';
import { finalFutureCost, operatingCost } from '../../src/simulator/cost.js';
import { near, solved } from '../support/in-process.js';
import { at, plant, rise, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const solve = (keys, options = {}) => solved(writeScenario(keys), options);
const flat = (mw) => ({ a: () => mw });
const everywhere = (curve, value) => expect(curve.flat()).toEqual(near(curve.flat().map(() => value)));
const steepest = (curve) => Math.max(...curve.flatMap((piece) => derivative(piece, 60)).map(Math.abs));

describe('waterways', () => {
  test('discharge, bypass and spill each reach their own reservoir', async () => {
    const source = plant('top', {
      maxMm3: 0,
      initialMm3: 0,
      inflowM3s: 100,
      maxBypassM3s: 20,
      dischargeTo: 'd',
      bypassTo: 'b',
      spillTo: 's',
    });
    const ponds = ['d', 'b', 's'].map((id) => plant(id, { segments: [], maxMw: 0, initialMm3: 0 }));
    const system = {
      hydro: [source, ...ponds],
      cuts: waterWorth({ d: 3, b: 2, s: 1 }),
      penalties: { spillPerMm3: 1 },
    };
    const { plan } = await solve({ system, load: flat(30), hours: 1 });
    expect(['d', 'b', 's'].map((id) => plan.hydro[id].volumeMm3[1] / 0.0036)).toEqual(near([30, 20, 50]));
  });

  test('a creek passes the turbine or the bypass, and is never stored', async () => {
    const hydro = [plant('p', { creekInflowM3s: 8, maxBypassM3s: 20 })];
    const { plan } = await solve({ system: { hydro, cuts: waterWorth({ p: 30 }) }, load: flat(5) });
    everywhere(plan.hydro.p.bypassM3s, 3);
    expect(plan.hydro.p.volumeMm3.at(-1)).toBeCloseTo(50, 6);
  });

  test('a volume is bounded between the knots too', async () => {
    // The hour's mean load equals the inflow, but the first half would overdraw the empty reservoir.
    const system = { hydro: [plant('p', { initialMm3: 0, inflowM3s: 30 })], thermal: [unit('t')] };
    const { objective } = await solve({ system, load: { a: (h) => 60 - 60 * h }, hours: 1 });
    // The load's coefficients are 60, 40, 20, 0, of which the first two exceed the inflow by 30 and 10.
    expect(objective).toBeCloseTo((50 * (30 + 10)) / 4, 3);
  });

  test('spill that only the left-out volume rows would stop is stopped', async () => {
    const hydro = [plant('top', { initialMm3: 5, spillTo: 'low' }), plant('low', { maxMm3: 1000 })];
    const { plan } = await solve({ system: { hydro, cuts: waterWorth({ top: 1, low: 50 }) }, load: flat(0) });
    expect([plan.hydro.top.volumeMm3.at(-1), plan.hydro.low.volumeMm3.at(-1)]).toEqual(near([0, 55]));
  });

  test('the highest cut prices the water, so hydro yields to fuel where two cuts cross', async () => {
    const used = 100 * 0.0036;
    const cuts = [
      ...waterWorth({ p: 10 }, (10 * (50 - used)) / 0.0036),
      ...waterWorth({ p: 90 }, (90 * (50 - used)) / 0.0036),
    ];
    const { plan, objective } = await solve({
      system: { hydro: [plant('p')], thermal: [unit('t')], cuts },
      load: flat(60),
    });
    expect([plan.hydro.p.volumeMm3.at(-1), objective]).toEqual(near([50 - used, 50 * 140], 3));
  });
});

describe('production', () => {
  test('a poor first segment is filled before a better second one', async () => {
    const segments = [
      { maxM3s: 20, mwPerM3s: 0.5 },
      { maxM3s: 20, mwPerM3s: 2 },
    ];
    const { plan } = await solve({
      system: { hydro: [plant('p', { segments })], cuts: waterWorth({ p: 10 }) },
      load: flat(30),
    });
    everywhere(plan.hydro.p.dischargeM3s, 30);
  });

  test('a plant stays below a forbidden zone, and fuel makes up the rest', async () => {
    const segments = [false, true, false].map((forbidden) => ({ maxM3s: 20, mwPerM3s: 1, forbidden }));
    const { plan } = await solve({
      system: { hydro: [plant('p', { segments })], thermal: [unit('t')] },
      load: flat(30),
    });
    everywhere(plan.hydro.p.mw, 20);
  });

  const lone = {
    system: { hydro: [plant('p', { minMw: 40 })], thermal: [unit('t')] },
    load: { a: (h) => 20 + 50 * rise(h, 1, 2) },
  };

  test('a lone plant with a minimum cannot start, since nothing else in its area can jump', async () => {
    everywhere((await solve(lone)).plan.hydro.p.mw, 0);
  });

  test('it starts when another plant stops', async () => {
    const hydro = [...lone.system.hydro, plant('q')];
    const { plan } = await solve({ ...lone, system: { hydro, cuts: waterWorth({ q: 10 }) } });
    expect([plan.hydro.p.mw[2], plan.hydro.q.mw[1][3], plan.hydro.q.mw[2]]).toEqual(
      near([[70, 70, 70, 70], 70, [0, 0, 0, 0]], 3),
    );
  });

  test('without hydro continuity another plant may jump while it runs on, which is cheaper', async () => {
    const hydro = [plant('p', { minMw: 40, maxMw: 50 }), plant('q', { minMw: 10 })];
    const keys = { ...lone, system: { hydro, cuts: waterWorth({ q: 10 }) } };
    const [tied, free] = [await solve(keys), await solve({ ...keys, hydroContinuity: false })];
    expect(tied.objective - free.objective).toBeCloseTo(10 * 50 * 2, 2);
  });
});

describe('cables', () => {
  const cables = (keys) => [
    { id: 'ab', from: 'a', to: 'b', maxMw: 40, ...keys },
    { id: 'cb', from: 'c', to: 'b', maxMw: 25 },
  ];
  const thermal = [unit('cheap', { costPerMwh: 10 }), unit('dear', { area: 'c' })];

  test('power crosses two cables, against the direction of one, up to the limit', async () => {
    const { plan } = await solve({
      system: { thermal, cables: cables() },
      load: { a: () => 0, b: () => 5, c: () => 60 },
    });
    everywhere(plan.cables.cb.mw, -25);
    everywhere(plan.cables.ab.mw, 30);
  });

  test('a ramp limit binds', async () => {
    const load = { a: () => 0, b: () => 0, c: (h) => 25 * rise(h, 1, 2) };
    expect(
      steepest(
        (await solve({ system: { thermal, cables: cables({ rampMwPerMin: 0.2 }) }, load })).plan.cables.ab.mw,
      ),
    ).toBeCloseTo(0.2, 6);
  });
});

describe('thermal units', () => {
  const peaker = (keys) =>
    unit('peak', {
      minMw: 20,
      costPerMwh: 80,
      startupCost: 7,
      shutdownCost: 3,
      rampUpMwPerMin: 0.1,
      rampDownMwPerMin: 0.1,
      startupExtraRampMwPerMin: 2,
      shutdownExtraRampMwPerMin: 2,
      ...keys,
    });
  const hump = (h, from) => 30 * (rise(h, from, from + 1) - rise(h, from + 1, from + 2));
  const withPeaker = (keys, load, rest = {}) =>
    solve({
      system: { thermal: [unit('base', { maxMw: 50 }), peaker(keys)] },
      load: { a: (h) => 50 + load(h) },
      hours: 8,
      ...rest,
    });
  const states = ({ commitment }) => commitment.thermal[1].join('');

  test('a start and a stop each take one interval on the extra ramp, and are paid for', async () => {
    const result = await withPeaker({}, (h) => hump(h, 1));
    expect(states(result)).toBe('001000000');
    expect(result.plan.thermal.peak.mw[1]).toEqual(near([0, 0, 30, 30], 2));
    expect(result.objective).toBeCloseTo(50 * 50 * 8 + 80 * 30 + 7 + 3, 0);
  });

  test('without the extra ramp it must be on from the beginning', async () => {
    expect(states(await withPeaker({ startupExtraRampMwPerMin: 0 }, (h) => hump(h, 1)))).toBe('111000000');
  });

  test('minimum times hold', async () => {
    const twice = (h) => hump(h, 1) + hump(h, 4);
    const off = { initial: { on: false } };
    expect(states(await withPeaker(off, twice))).toBe('001001000');
    expect(states(await withPeaker({ ...off, minDownMinutes: 90 }, twice))).toBe('001111000');
    expect(states(await withPeaker({ ...off, minUpMinutes: 120 }, (h) => hump(h, 0)))).toBe('011100000');
  });

  test('an initial state holds for the rest of its minimum time', async () => {
    const result = await withPeaker(
      { minUpMinutes: 180, initial: { on: true, mw: 22, forMinutes: 60 } },
      () => 0,
    );
    expect([states(result), result.plan.thermal.peak.mw[0][0]]).toEqual(['111000000', 22]);
  });

  test('on finer knots a start still takes the hour', async () => {
    const result = await withPeaker({}, (h) => hump(h, 0), {
      horizon: { fine: { stepMinutes: 15, hours: 2 } },
    });
    expect(result.plan.knots.slice(7, 10)).toEqual([at(1.75), at(2), at(3)]);
    expect(result.plan.thermal.peak.commitment.slice(0, 4).map((piece) => piece[3])).toEqual(
      near([0.15625, 0.5, 0.84375, 1]),
    );
  });
});

describe('the whole model', () => {
  test.each([20, 45, 90])('takes intervals of %i minutes, the last one shorter', async (stepMinutes) => {
    const { objective } = await solve({
      system: { thermal: [unit('t')] },
      load: { a: (h) => 10 + 10 * h },
      hours: 3.5,
      horizon: { stepMinutes },
    });
    expect(objective).toBeCloseTo(50 * (35 + 5 * 3.5 ** 2), 3);
  });

  test.each([0, 60, 15])(
    "has the objective that the simulator's pricing gives its plan (steps of %i)",
    async (stepMinutes) => {
      const { scenario, plan, objective } = await solved('test/cases/small-4/scenario.yaml', { stepMinutes });
      expect(operatingCost(scenario.system, plan) + finalFutureCost(scenario.system, plan)).toBeCloseTo(
        objective,
        4,
      );
    },
  );

  test('in steps, ramps are limited between one step and the next', async () => {
    const thermal = [unit('slow', { costPerMwh: 10, rampUpMwPerMin: 0.25 }), unit('fast')];
    const { plan } = await solve(
      { system: { thermal }, load: { a: (h) => (h < 1 ? 10 : 50) } },
      { stepMinutes: 60 },
    );
    expect(plan.thermal.slow.mw.map(([mw]) => mw)).toEqual(near([10, 25, 40, 50]));
  });

  test('an exact balance is found even where shortfall would be cheaper', async () => {
    const { slackMwh, objective } = await solve({
      system: { thermal: [unit('t')], penalties: { shortfallPerMwh: 1 } },
      load: flat(10),
    });
    expect([slackMwh, objective]).toEqual(near([0, 2000]));
  });

  test('shortfall is what remains when no exact balance exists', async () => {
    everywhere(
      (await solve({ system: { thermal: [unit('t')] }, load: flat(230) })).plan.areas.a.shortfallMw,
      30,
    );
  });
});
