import { describe, expect, test } from 'vitest';
import { loadScenario, solve as solveAll } from '../../src/index.js';
import { between, everywhere, flat, meanOf, roll, solve, time } from '../support/features.js';
import { near, rolled } from '../support/in-process.js';
import { at, plant, unit, writeScenario } from '../support/scenarios.js';

const coal = (keys = {}) => unit('coal', { minMw: 20, costPerMwh: 10, ...keys });
const fleet = (keys) => ({ thermal: [coal(keys), unit('gas')] });
const notice = (hours, keys) => ({
  type: 'outage',
  time: at(hours),
  unit: 'thermal.coal',
  from: at(hours),
  maxMw: 0,
  ...keys,
});
const feeding = (...notices) => ({ feed: (events) => [...notices, ...events] });

describe('a planned outage', () => {
  test('derates from its own time on, between the usual knots', async () => {
    const outages = [{ unit: 'coal', from: time(4 / 3), to: time(5 / 3), maxMw: 35 }];
    const { plan } = await solve({ system: fleet(), load: flat(60), outages, hours: 3 });
    expect(plan.knots).toEqual([0, 1, 4 / 3, 5 / 3, 2, 3].map(at));
    expect(plan.thermal.coal.mw.map((piece) => [piece[0], Math.max(...piece)])).toEqual(
      near([
        [60, 60],
        [60, 60],
        [35, 35],
        [35, 60],
        [60, 60],
      ]),
    );
  });

  test('has the unit stop before it and start after it, whatever its minimum up time and must-run say', async () => {
    const system = fleet({ mustRun: true, minUpMinutes: 600, initial: { on: true, mw: 60, forMinutes: 0 } });
    const outages = [{ unit: 'thermal.coal', from: time(2), to: time(2.5) }];
    const { dispatch, summary } = await roll({
      system,
      load: flat(60),
      outages,
      hours: 5,
      replanMinutes: 20,
    });
    expect([0, 1, 2, 3, 4].map((h) => dispatch.thermal.coal.commitment[12 * h][0])).toEqual([1, 1, 0, 0, 1]);
    expect([summary.trips, summary.shortfallMwh]).toEqual([[], 0]);
  });

  test.each([
    [{ unit: 'coal', to: time(1) }, 'thermal.coal', 0],
    [{ unit: 'coal', maxMw: 30 }, 'thermal.coal', 30],
  ])('that one plan cannot ramp down for is a trip inside it (%j)', async (outage, name, toMw) => {
    const system = fleet({ rampDownMwPerMin: 0, minDownMinutes: 60, initial: { on: true, mw: 60 } });
    const outages = [{ from: time(0.5), ...outage }];
    const summary = await solveAll(loadScenario(writeScenario({ system, load: flat(60), outages })));
    expect(summary.trips).toEqual([{ time: time(0.5), unit: name, fromMw: near(60), toMw: near(toMw) }]);
    expect(summary.shortfallMwh).toBeGreaterThan(0);
    expect(summary.models.continuous).toMatchObject({
      gap: near(0),
      commitment: { coal: toMw ? '11111' : '10011' },
    });
  });

  test('lets no unit start while it lasts, however dear the shortfall', async () => {
    const system = { thermal: [coal({ minMw: 0.01, initial: { on: false } })] };
    const { plan } = await solve({
      system,
      load: flat(60),
      outages: [
        { unit: 'coal', from: time(0), to: time(0.5) },
        { unit: 'coal', from: time(1), to: time(13 / 12) },
      ],
    });
    everywhere(between(plan, plan.thermal.coal.mw, 0, 2), 0);
    expect(plan.thermal.coal.mw.at(-1)).toEqual(near([60, 60, 60, 60]));
  });

  test('that comes too late to ramp down for becomes a trip', async () => {
    const system = fleet({ rampDownMwPerMin: 0.5, initial: { on: true, mw: 60 } });
    const outages = [{ unit: 'coal', from: time(1), announced: time(2 / 3), maxMw: 25 }];
    const { summary } = await roll({ system, load: flat(60), outages, hours: 2 });
    expect(summary.trips).toEqual([
      { time: time(1), unit: 'thermal.coal', fromMw: expect.any(Number), toMw: 25 },
    ]);
    // It came down for 20 minutes, at no more than 0.5 MW a minute.
    expect(summary.trips[0].fromMw).toBeGreaterThan(50);
    expect(summary.trips[0].fromMw).toBeLessThan(55);
  });
});

describe('a sudden trip', () => {
  const sudden = (name, keys = {}) => [{ unit: name, from: time(1.5), sudden: true, ...keys }];

  test('breaks that unit alone, is replanned at once, and is shortfall until another has ramped up', async () => {
    const system = {
      thermal: [
        coal({ minDownMinutes: 100, shutdownCost: 999 }),
        unit('gas', { rampUpMwPerMin: 2, mustRun: true }),
      ],
    };
    const keys = {
      system,
      load: flat(60),
      outages: sudden('coal', { to: time(1.75) }),
      hours: 6,
      horizon: { hours: 3 },
      replanMinutes: 20,
    };
    const { dispatch, summary } = await roll(keys);
    const { coal: tripped, gas } = dispatch.thermal;
    everywhere(between(dispatch, tripped.mw, 0, 1.5), 60);
    // Its 100 minutes end at 03:10.
    everywhere(between(dispatch, tripped.mw, 1.5, 4), 0);
    expect(tripped.commitment[60][0]).toBe(1);
    expect(gas.mw[18].slice(0, 2)).toEqual(near([0, 0]));
    expect(summary.trips).toEqual([{ time: time(1.5), unit: 'thermal.coal', fromMw: near(60), toMw: 0 }]);
    expect(summary.shortfalls[0]).toMatchObject({ from: time(1.5), peakMw: near(60) });
    // At 2 MW a minute from the first instant, 15 MWh would be lacking.
    expect(summary.shortfallMwh).toBeGreaterThan(15);
    expect(summary.shortfallMwh).toBeLessThan(20);
    expect(summary.warnings.join()).toMatch(/thermal\.coal was tripped from 60 to 0 MW at 2024-01-15T01:30/);
  });

  test('is covered at once by a battery', async () => {
    const batteries = [{ id: 'b', area: 'a', maxMw: 60, maxMwh: 60, initialMwh: 60, costPerMwh: 70 }];
    const { summary } = await roll({
      system: { ...fleet(), batteries },
      load: flat(60),
      outages: sudden('coal'),
      hours: 2,
    });
    expect([summary.trips.length, summary.shortfallMwh]).toEqual([1, 0]);
  });

  test('of a cable leaves one area short and the other over', async () => {
    const system = {
      thermal: [coal(), unit('gas', { area: 'b', mustRun: true })],
      cables: [{ id: 'c', from: 'b', to: 'a', maxMw: 40 }],
    };
    const { dispatch } = await roll({
      system,
      load: { a: () => 60, b: () => 60 },
      outages: sudden('c', { maxMw: 10 }),
      hours: 2,
    });
    expect([dispatch.cables.c.mw[17][3], dispatch.cables.c.mw[18][0]]).toEqual(near([-40, -10]));
    expect(['a', 'b'].map((id) => dispatch.areas[id].shortfallMw[18][0])).toEqual(near([-30, 30]));
    everywhere(dispatch.areas.b.shortfallMw.slice(19), 0);
  });

  test('takes a plant below its forbidden zone, and waives its creek', async () => {
    const segments = [false, true, false].map((forbidden) => ({ maxM3s: 25, mwPerM3s: 1, forbidden }));
    const system = {
      hydro: [plant('p', { segments, creekInflowM3s: 30 })],
      thermal: [unit('gas', { mustRun: true })],
    };
    const { summary } = await roll({ system, load: flat(60), outages: sudden('p', { maxMw: 40 }), hours: 2 });
    expect(summary.trips).toEqual([{ time: time(1.5), unit: 'hydro.p', fromMw: near(60), toMw: 25 }]);
  });

  test('cuts the unit even when no new plan comes', async () => {
    const meddle = (result, step) =>
      step === 18 ? { status: 'failed', reason: 'lost', timedOut: false } : result;
    const file = writeScenario({
      system: fleet(),
      load: flat(60),
      outages: sudden('coal'),
      hours: 2,
      span: [0, 6],
    });
    const { dispatch, summary } = await rolled(file, { meddle });
    everywhere(between(dispatch, dispatch.thermal.coal.mw, 1.5, 2), 0);
    everywhere([dispatch.areas.a.shortfallMw[18]], 60);
    expect([summary.fallbacks, summary.trips.length]).toEqual([1, 1]);
  });
});

describe('a notice on the stream', () => {
  const keys = { system: fleet(), load: flat(60), hours: 3 };

  test('holds until a later one gives its end, and neither a repeat nor an older one changes that', async () => {
    const derated = notice(0.5, { maxMw: 30 });
    const ended = { ...derated, time: at(1.25), to: at(1.5) };
    const feed = (events) => [
      derated,
      derated,
      ended,
      ...events.flatMap((event) => (event.time === at(2) ? [derated, event] : event)),
    ];
    const { dispatch, summary } = await roll(keys, { feed });
    everywhere(between(dispatch, dispatch.thermal.coal.mw, 0.5, 1.25), 30);
    expect(dispatch.thermal.coal.mw[18][0]).toBeCloseTo(30, 5);
    expect(meanOf(dispatch, dispatch.thermal.coal.mw, 2, 3)).toBeCloseTo(60, 4);
    expect(summary.trips).toHaveLength(1);
    expect(dispatch.outages.map(({ announced, withdrawn }) => [announced, withdrawn])).toEqual([
      [at(0.5), at(1.25)],
      [at(1.25), undefined],
    ]);
  });

  test('of next week is kept, but is in no plan until one can reach it', async () => {
    const { dispatch } = await roll(
      { ...keys, horizon: { hours: 1 } },
      feeding(notice(0, { from: at(170) }), notice(0, { from: at(4) })),
    );
    expect(dispatch.outages.map(({ from }) => from)).toEqual([at(4)]);
  });

  test('cancels an outage of the scenario', async () => {
    const outages = [{ unit: 'coal', from: time(2), to: time(3) }];
    const { dispatch } = await roll(
      { ...keys, outages },
      feeding(notice(0.5, { from: at(2), cancelled: true })),
    );
    everywhere(dispatch.thermal.coal.mw, 60);
  });
});
