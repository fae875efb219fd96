import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { check, loadScenario, solve as solveAll } from '../../src/index.js';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { between, everywhere, flat, roll, solve, time } from '../support/features.js';
import { near } from '../support/in-process.js';
import { plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const backup = unit('backup', { costPerMwh: 100 });
const off = { initial: { on: false } };
/** The minutes of a dispatch in which a unit gives something, but less than its minimum. */
const minutesBelow = ({ mw }, minMw) =>
  5 * mw.filter((piece) => Math.max(...piece) > 1e-6 && Math.min(...piece) < minMw - 1e-6).length;

describe('a thermal unit', () => {
  test.each([{}, { fine: { stepMinutes: 15, hours: 1 } }])(
    'with a start of 10 minutes takes over from a trip in them (%j)',
    async (horizon) => {
      const fast = unit('fast', {
        minMw: 12,
        costPerMwh: 80,
        startupCost: 50,
        rampUpMwPerMin: 30,
        startMinutes: 10,
        stopMinutes: 10,
        ...off,
      });
      const system = { thermal: [unit('coal', { costPerMwh: 10 }), fast] };
      const outages = [{ unit: 'coal', from: time(7 / 6), sudden: true }];
      const { dispatch, summary } = await roll({ system, load: flat(60), outages, hours: 2, horizon });
      expect(minutesBelow(dispatch.thermal.fast, 12)).toBe(10);
      expect(dispatch.thermal.fast.mw[16][0]).toBeCloseTo(12, 5);
      expect(summary.shortfalls).toMatchObject([{ from: time(7 / 6), to: time(17 / 12) }]);
      // Ten minutes lack 60 MW less the ramp's mean of 6, and the next five half of 48.
      expect(summary.shortfallMwh).toBeLessThanOrEqual(54 / 6 + 24 / 12);
      expect(summary.shortfallMwh).toBeGreaterThan(10.5);
    },
  );

  test.each([5, 35])(
    'with a start of 150 minutes reaches its minimum no sooner, across plans every %i',
    async (replanMinutes) => {
      const slow = unit('slow', { minMw: 30, costPerMwh: 10, startupCost: 70, startMinutes: 150, ...off });
      const keys = {
        system: { thermal: [slow, backup] },
        load: flat(60),
        hours: 4,
        horizon: { stepMinutes: 30 },
        replanMinutes,
      };
      const { dispatch, summary } = await roll(keys);
      expect(minutesBelow(dispatch.thermal.slow, 30)).toBe(150);
      // It gives 37.5 MWh on the way up, 3.75 in the next 5 minutes and 85 after that, and its start is paid once.
      expect(summary.cost).toBeCloseTo(70 + 126.25 * 10 + 113.75 * 100, 3);
      expect((await solve(keys)).objective).toBeCloseTo(summary.cost, 3);
    },
  );

  test('takes as many periods as its ramps need, in curves and in steps, and beyond a short horizon', async () => {
    const slow = unit('slow', { minMw: 40, costPerMwh: 10, rampUpMwPerMin: 0.4, ...off });
    const keys = { system: { thermal: [slow, backup] }, load: flat(45), hours: 6 };
    const states = ({ thermal }) => thermal.slow.commitment.map((piece) => piece[3]);
    expect(states((await solve(keys)).plan)).toEqual(near([7 / 27, 20 / 27, 1, 1, 1, 1]));
    expect(states((await solve(keys, { stepMinutes: 60 })).plan)).toEqual([0.5, 1, 1, 1, 1, 1]);
    const { dispatch } = await roll({ ...keys, horizon: { hours: 2 }, replanMinutes: 60 });
    everywhere(between(dispatch, dispatch.thermal.slow.mw, 5, 6), 45);
  });

  test('comes down for an outage that lies beyond the horizon when it has to begin', async () => {
    const slow = unit('slow', {
      minMw: 10,
      maxMw: 100,
      costPerMwh: 10,
      rampDownMwPerMin: 0.4,
      initial: { on: true, mw: 100 },
    });
    const keys = {
      system: { thermal: [slow, backup] },
      load: flat(100),
      hours: 7,
      horizon: { hours: 1 },
      replanMinutes: 30,
    };
    const { summary } = await roll({ ...keys, outages: [{ unit: 'slow', from: time(6) }] });
    expect([summary.trips, summary.shortfallMwh]).toEqual([[], 0]);
  });

  test('that can never start, or not within one plan, is warned of', async () => {
    const thermal = [
      unit('stuck', { minMw: 5, rampUpMwPerMin: 0 }),
      unit('long', { minMw: 5, startMinutes: 600, stopMinutes: 5 }),
    ];
    const scenario = loadScenario(writeScenario({ system: { thermal }, load: flat(60) }));
    for (const { warnings } of [check(scenario), await solveAll(scenario)])
      expect(warnings).toEqual([
        expect.stringMatching(/"stuck" is too slow ever to start/),
        expect.stringMatching(/"long" may need 600 minutes to start/),
      ]);
  });
});

describe('a plant', () => {
  const dam = (keys) =>
    plant('p', { minMw: 10, maxMw: 50, startupCost: 30, startMinutes: 20, stopMinutes: 15, ...keys });
  const river = (keys) => ({ hydro: [dam(keys)], thermal: [backup], cuts: waterWorth({ p: 10 }) });

  test('ramps down for an outage and up after it, alone, and pays for one start', async () => {
    const outages = [{ unit: 'p', from: time(1.5), to: time(2) }];
    const { dispatch, summary, results } = await roll({ system: river(), load: flat(80), outages });
    const { mw, dischargeM3s } = dispatch.hydro.p;
    expect([mw[15][0], mw[18][0], mw[24][0], mw[28][0], mw[36][0]]).toEqual(near([10, 0, 0, 10, 50]));
    expect(dischargeM3s).toEqual(near(mw));
    const fuel = 100 * dispatch.thermal.backup.mw.flat().reduce((sum, value) => sum + value / 48, 0);
    expect(results.reduce((sum, { operation }) => sum + operation.cost, 0) - fuel).toBeCloseTo(30, 5);
    expect([summary.trips, summary.shortfallMwh]).toEqual([[], 0]);
  });

  test('is tripped by an outage that comes too soon for its ramp', async () => {
    const outages = [{ unit: 'p', from: time(1.5), announced: time(17 / 12) }];
    const { summary } = await roll({ system: river(), load: flat(80), outages, hours: 2 });
    expect(summary.trips).toMatchObject([{ time: time(1.5), unit: 'hydro.p', toMw: 0 }]);
  });

  test('climbs in equal steps where its start takes several', async () => {
    const { plan } = await solve(
      { system: river({ startMinutes: 45, ...off }), load: flat(80), hours: 2 },
      { stepMinutes: 15 },
    );
    expect(plan.hydro.p.mw.slice(0, 4).map(([mw]) => mw)).toEqual(near([10 / 3, 20 / 3, 50, 50]));
  });
});

test.each([
  ['thermal.t', { thermal: [unit('t', { minMw: 30, costPerMwh: 1, startMinutes: 60, ...off }), backup] }],
  ['hydro.p', { hydro: [plant('p', { minMw: 30, startMinutes: 60, ...off })], thermal: [backup] }],
])(
  'the validator finds a start of %s that is quicker than the unit, declared or not',
  async (subject, system) => {
    const { context, plan } = await solve({ system, load: flat(60) });
    const [list, id] = subject.split('.');
    const { commitment: _, ...undeclared } = plan[list][id];
    for (const curves of [plan[list][id], undeclared]) {
      const own = { ...plan, [list]: { ...plan[list], [id]: curves } };
      const under = (startMinutes) => ({
        ...context.system,
        [list]: context.system[list].with(0, { ...context.system[list][0], startMinutes }),
      });
      expect(validatePlan({ ...context, system: under(60) }, own)).toEqual([]);
      expect(validatePlan({ ...context, system: under(90) }, own)).toMatchObject([
        { subject, rule: 'commitment' },
      ]);
    }
  },
);

test("the bundled day's system is the paper's, with times and costs for its starts", () => {
  const [paper, own] = ['nea-nidelva', 'nea-nidelva-starts'].map((name) =>
    parse(readFileSync(`scenarios/${name}.yaml`, 'utf8')),
  );
  const times = {
    startMinutes: expect.any(Number),
    stopMinutes: expect.any(Number),
    startupCost: expect.any(Number),
  };
  const [thermal, hydro] = [paper.thermal, paper.hydro].map((units) =>
    units.map((one) => ({ ...times, ...one })),
  );
  expect(own).toEqual({ ...paper, thermal, hydro });
});
