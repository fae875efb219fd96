import { describe, expect, test } from 'vitest';
import { between, everywhere, flat, integralOf, roll, solve } from '../support/features.js';
import { near } from '../support/in-process.js';
import { at, rise, unit } from '../support/scenarios.js';

describe('wind and sun', () => {
  const farm = { id: 'w', area: 'a', maxMw: 100, curtailmentCostPerMwh: 7 };
  const system = { thermal: [unit('t', { minMw: 20, mustRun: true })], renewables: [farm] };

  test.each([
    [25, 25],
    [70, 40],
  ])('of %i MW, what a must-run unit leaves room for is used', async (available, used) => {
    const keys = { system, load: flat(60), renewable: { w: () => available }, hours: 1 };
    const cost = (60 - used) * 50 + (available - used) * 7;
    expect((await solve(keys)).objective).toBeCloseTo(cost, 4);
    const { dispatch, summary } = await roll(keys);
    everywhere(dispatch.renewables.w.mw, used);
    expect([summary.cost, summary.imbalanceMwh.continuous.a]).toEqual(near([cost, 0], 4));
  });

  test('a sunrise is followed from exactly nothing, and steps miss it', async () => {
    const sun = (h) => (h < 1 ? -0.2 : 36 * rise(h, 1, 2));
    const { dispatch, summary } = await roll({
      system,
      load: flat(60),
      renewable: { w: sun },
      hours: 3,
      schedules: {},
    });
    everywhere(between(dispatch, dispatch.renewables.w.mw, 0, 1), 0, 4);
    expect(summary.imbalanceMwh.continuous.a).toBeLessThan(1e-4);
    // The cubic lies 5/16 of its rise from its mean, on average.
    expect(summary.imbalanceMwh.steps60.a).toBeCloseTo((36 * 5) / 16, 4);
  });

  test.each([
    [30, 18, 12],
    [70, 55, 0],
    [70, 33, 7],
  ])(
    'a lull from %i to %i MW that was not forecast is forecast error, beyond what was curtailed',
    async (before, after, mw) => {
      const renewable = { w: (h) => (h < 0.5 ? before : after) };
      const { results } = await roll({
        system,
        load: flat(60),
        renewable,
        hours: 1,
        forecast: 'learned',
        span: [-3, 1],
      });
      const rows = results.find(({ time }) => time === at(0.5)).imbalances;
      expect(rows.map((row) => [row.mw, row.forecastErrorMw, row.structuralMw])).toEqual(
        near(
          rows.map(() => [mw, mw, 0]),
          4,
        ),
      );
    },
  );
});

describe('batteries', () => {
  const cell = {
    id: 'b',
    area: 'a',
    maxMw: 30,
    maxMwh: 9,
    initialMwh: 0,
    chargeEfficiency: 0.9,
    dischargeEfficiency: 0.8,
    costPerMwh: 1,
  };
  const system = {
    thermal: [unit('base', { maxMw: 60, costPerMwh: 20 }), unit('peak', { costPerMwh: 100 })],
    batteries: [cell],
  };
  // The load is below the base unit's 60 MW for two hours, and then above it.
  const load = { a: (h) => 35 + 25 * rise(h, 1, 2) + 25 * rise(h, 2, 3) };

  test('10 MWh charged become 9 stored and 7.2 given back', async () => {
    const without = await solve({ system: { ...system, batteries: [] }, load });
    const { plan, objective } = await solve({ system, load });
    expect(without.objective - objective).toBeCloseTo(7.2 * (100 - 1) - 10 * 20, 3);
    expect([0, 2, 4].map((i) => plan.batteries.b.energyMwh[i])).toEqual(near([0, 9, 0]));
  });

  test('the energy is carried between windows', async () => {
    const { dispatch } = await roll({ system, load, horizon: { hours: 2 } });
    const { mw, energyMwh } = dispatch.batteries.b;
    const [given, taken] = [1, -1].map((sign) =>
      integralOf(
        dispatch,
        mw.map((piece) => piece.map((value) => Math.max(0, sign * value))),
      ),
    );
    expect([taken, energyMwh[24]]).toEqual(near([10, 9], 4));
    expect(energyMwh.at(-1)).toBeCloseTo(9 - given / 0.8, 6);
  });

  test('a plan ends with the energy that it is told to', async () => {
    const batteries = [{ ...cell, initialMwh: 9, finalMwh: 4 }];
    const { plan } = await solve({ system: { thermal: [unit('t')], batteries }, load: flat(50), hours: 2 });
    expect(integralOf(plan, plan.batteries.b.mw)).toBeCloseTo(5 * 0.8, 5);
  });

  test('a full battery cannot burn a surplus by charging and discharging at once', async () => {
    const full = {
      thermal: [unit('t', { minMw: 50, mustRun: true })],
      batteries: [{ ...cell, initialMwh: 9 }],
    };
    const { plan, slackMwh } = await solve({ system: full, load: flat(48), hours: 1 });
    everywhere(plan.batteries.b.mw, 0);
    expect(slackMwh).toBeCloseTo(2, 5);
  });
});

describe('cables', () => {
  const system = (cheap, keys) => ({
    thermal: ['a', 'b'].map((area) => unit(area, { area, costPerMwh: area === cheap ? 10 : 50 })),
    cables: [{ id: 'c', from: 'a', to: 'b', maxMw: 40, maxReverseMw: 15, ...keys }],
  });

  test.each([
    ['a', 40],
    ['b', -15],
  ])('from %s, the limit is that of the direction, and the far end gets 90%%', async (cheap, mw) => {
    const { plan, objective } = await solve({
      system: system(cheap, { lossFraction: 0.1 }),
      load: { a: () => 60, b: () => 60 },
      hours: 1,
    });
    everywhere(plan.cables.c.mw, mw);
    expect(objective).toBeCloseTo((60 + Math.abs(mw)) * 10 + (60 - 0.9 * Math.abs(mw)) * 50, 4);
  });

  test('a cable with losses turns round between windows, and loses in both directions', async () => {
    const thermal = [unit('a', { maxMw: 50, costPerMwh: 10 }), unit('b', { area: 'b' })];
    const keys = {
      system: { ...system('a', { lossFraction: 0.1 }), thermal },
      load: { a: (h) => 40 + 10 * rise(h, 0, 1) + 9 * rise(h, 1, 2), b: () => 60 },
      hours: 3,
    };
    const { dispatch, summary } = await roll(keys);
    expect([0, 12, 35].map((i) => dispatch.cables.c.mw[i][0])).toEqual(near([10, 0, -10], 4));
    const made = integralOf(dispatch, dispatch.thermal.a.mw) + integralOf(dispatch, dispatch.thermal.b.mw);
    // It sends 5 MWh in the first hour, and 5 and 10 back in the next two.
    expect(made - (45 + 54.5 + 59 + 180)).toBeCloseTo(0.1 * 20, 4);
    expect(summary.shortfallMwh).toBe(0);
  });
});
