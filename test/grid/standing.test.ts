import { expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { mean, total } from '../../src/support/numbers.js';
import { isoTime } from '../../src/support/time.js';
import { near, solved } from '../support/in-process.js';
import { at, plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';
import { BALANCING, HOURLY, replayed, square } from './support.js';

const slow = (keys = {}) => ({
  id: 'slow',
  direction: 'up',
  requiredMw: 60,
  responseMinutes: 15,
  standing: true,
  ...keys,
});
const turbine = (keys = {}) =>
  unit('gt', {
    ...{
      minMw: 20,
      maxMw: 100,
      costPerMwh: 90,
      startupCost: 500,
      noLoadCostPerHour: 120,
      startMinutes: 10,
      stopMinutes: 5,
    },
    ...{ rampUpMwPerMin: 10, rampDownMwPerMin: 10, initial: { on: false } },
    ...keys,
  });
const base = unit('base', { maxMw: 100, costPerMwh: 10 });
const flat = (system) => writeScenario({ system, load: { a: () => 100 }, hours: 3 });

test.each([0, 60])(
  'a unit that can start in time holds it while off (steps of %i minutes)',
  async (stepMinutes) => {
    const { plan, objective } = await solved(flat({ thermal: [base, turbine()], reserves: [slow()] }), {
      stepMinutes,
    });
    expect(objective).toBeCloseTo(3000, 4);
    expect(plan.reserves.slow['thermal.gt'].map(mean)).toEqual(near(plan.knots.slice(1).map(() => 60)));
    expect(plan.thermal.gt.commitment.flat().filter(Boolean)).toEqual([]);
  },
);

test.each([
  ['the product is not standing', {}, { standing: false }],
  ['the unit starts too slowly', { startMinutes: 20 }, {}],
  ['its ramp reaches only 45 MW', { rampUpMwPerMin: 5 }, {}],
  ['it has to stay off for a while yet', { minDownMinutes: 60, initial: { on: false, forMinutes: 30 } }, {}],
])('it cannot hold all of it if %s', async (_, keys, product) => {
  const { plan } = await solved(flat({ thermal: [base, turbine(keys)], reserves: [slow(product)] }));
  expect(mean(plan.reserves.slow.mw[0])).toBeLessThan(50);
});

test('the validator finds standing reserve that cannot be had', async () => {
  const { plan, context } = await solved(flat({ thermal: [base, turbine()], reserves: [slow()] }));
  const foundIn = (keys, product) =>
    validatePlan(
      {
        ...context,
        system: loadScenario(flat({ thermal: [base, turbine(keys)], reserves: [slow(product)] })).system,
      },
      plan,
    )[0].message;
  expect(foundIn({ startMinutes: 20 })).toMatch(/cannot start and give 60 MW in the 15 minutes/);
  expect(foundIn({}, { standing: false })).toMatch(/not running freely/);
});

test("a product's price is what holding one more MW costs", async () => {
  const thermal = [base, unit('dear', { costPerMwh: 35 })];
  const { plan } = await solved(flat({ thermal, reserves: [slow({ standing: false, units: ['base'] })] }));
  expect(plan.reserves.slow.pricePerMwh.map(mean)).toEqual(near([25, 25, 25]));
  const system = { thermal, reserves: [slow({ standing: false, units: ['base'] })] };
  const { dispatches } = await replayed({ system, load: { a: (h) => 100 + 30 * Math.sin(h) } });
  for (const { reserves } of dispatches.values())
    expect(reserves.slow.pricePerMwh.map(mean)).toEqual(near(Array(24).fill(25)));
});

/** Hourly steps lack 50 MW in the first half of the first hour, and have as much too much in the second. */
const called = (system) =>
  replayed({
    system,
    load: { a: (h) => (h >= 0 && h < 1 ? square(100, 50)(h) : 100) },
    balancing: BALANCING,
    callReserve: true,
    schedules: HOURLY,
  });

test('a call starts the unit in its own time, and pays for the start', async () => {
  const { output, summary } = await called({ thermal: [base, turbine()], reserves: [slow()] });
  // It passes 20 MW after ten minutes, and stops once it has come down there again.
  const expected = [5, 15, 44, 50, 50, 50, 10, ...Array(17).fill(0)];
  expect(output('steps60', 'gt', 'calledMw')).toEqual(near(expected));
  const [mwh, hours] = [total(expected) / 12, (5 + 20 + 2.5) / 60];
  expect(summary.schedules.steps60.cost).toBeCloseTo(2000 + 500 + 90 * mwh + 120 * hours, 4);
  expect(summary.reserveProducts.slow.steps60.calledMwh).toBeCloseTo(mwh, 5);
});

test('a unit that was called keeps its least times on and off', async () => {
  const { output, dispatch } = await called({
    thermal: [base, turbine({ minUpMinutes: 30, minDownMinutes: 45 })],
    reserves: [slow()],
  });
  expect(output('steps60', 'gt', 'calledMw').slice(5, 10)).toEqual(near([50, 20, 20, 10, 0]));
  expect(mean(dispatch.reserves.slow['thermal.gt'][12])).toBe(0);
});

test('a plant that is off holds it too, and a call takes its water', async () => {
  const { output, dispatch } = await called({
    thermal: [base],
    hydro: [plant('p', { minMw: 30, startupCost: 70, startMinutes: 5, initial: { on: false } })],
    cuts: waterWorth({ p: 80 }),
    reserves: [slow()],
  });
  const calledMw = output('steps60', 'p', 'calledMw');
  expect(calledMw.slice(0, 8)).toEqual(near([15, 50, 50, 50, 50, 50, 15, 0]));
  expect(50 - dispatch.hydro.p.volumeMm3.at(-1)).toBeCloseTo((total(calledMw) * 300) / 1e6, 8);
});

test('with time to recover, no unit is started to refill a product after a trip', {
  tags: 'slow',
}, async () => {
  const run = (keys) =>
    replayed({
      system: {
        thermal: [
          unit('big', { maxMw: 100, costPerMwh: 10 }),
          unit('small', { maxMw: 100, costPerMwh: 20 }),
          turbine(),
        ],
        reserves: [slow({ standing: false, ...keys })],
      },
      load: { a: () => 90 },
      outages: [{ unit: 'big', from: isoTime(at(1)), to: isoTime(at(2)), sudden: true }],
      hours: 3,
    });
  const [hurried, patient] = [await run({}), await run({ recoveryMinutes: 120 })];
  for (const name of ['continuous', 'steps60', 'steps15']) {
    expect(Math.max(...hurried.output(name, 'gt'))).toBeGreaterThan(19);
    expect(Math.max(...patient.output(name, 'gt'))).toBeCloseTo(0, 6);
    expect(patient.summary.schedules[name].reserveCost).toBe(0);
    // What it can hold for nothing, it still does.
    expect(mean(patient.dispatches.get(name).reserves.slow.mw[18])).toBeCloseTo(10, 5);
  }
});
