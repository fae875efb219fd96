import { expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { validationContext } from '../../src/simulator/validator/context.js';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { everywhere, flat, integralOf, roll, solve } from '../support/features.js';
import { near } from '../support/in-process.js';
import { unit, writeScenario } from '../support/scenarios.js';

const roof = (keys) => ({ id: 'roof', area: 'a', maxMw: 50, ...keys });

test('a source that must be taken pushes out a unit that would rather run', async () => {
  const thermal = [unit('paid', { costPerMwh: -5 })];
  const keys = (mustTake) => ({
    system: { thermal, renewables: [roof({ mustTake })] },
    load: flat(60),
    renewable: { roof: () => 40 },
    hours: 1,
  });
  const { plan } = await solve(keys(false));
  everywhere(plan.thermal.paid.mw, 60);
  everywhere((await roll(keys(true))).dispatch.thermal.paid.mw, 20);
  const [first] = validatePlan(validationContext(loadScenario(writeScenario(keys(true))), []), plan);
  expect(first.message).toBe('it is curtailed by 40 MW, but must be taken');
});

test('more of it than there is load is a surplus', async () => {
  const { dispatch } = await roll({
    system: { renewables: [roof({ mustTake: true })] },
    load: flat(30),
    renewable: { roof: () => 40 },
    hours: 0.5,
  });
  everywhere(dispatch.areas.a.shortfallMw, -10);
});

const tower = (store, more) => ({
  system: {
    thermal: [unit('t', { costPerMwh: (h) => (h < 2 ? 20 : 80) })],
    renewables: [roof({ id: 'field', charges: 'salt' })],
    batteries: [{ id: 'salt', area: 'a', maxMw: 30, maxChargeMw: 0, maxMwh: 50, initialMwh: 0, ...store }],
  },
  load: flat(60),
  renewable: { field: (h) => (h < 2 ? 40 : 0) },
  ...more,
});

test('a store keeps what it has room for until the dear hours, and the rest goes out at once', async () => {
  const { objective } = await solve(tower(), { stepMinutes: 60 });
  expect(objective).toBeCloseTo((120 - 30) * 20 + (120 - 50) * 80, 3);
});

test('what neither fits nor can go out is spilled, and none of it reaches the area directly', async () => {
  const { dispatch, summary } = await roll(
    tower({ maxMw: 5, maxMwh: 10 }, { replanMinutes: 30, hours: 1.5 }),
  );
  everywhere(dispatch.batteries.salt.mw, 5, 3);
  everywhere(dispatch.thermal.t.mw, 55, 3);
  expect(integralOf(dispatch, dispatch.renewables.field.mw)).toBeCloseTo(7.5 + 10, 3);
  expect(summary.imbalanceMwh.continuous.a).toBeCloseTo(0, 3);
});

test('when the sun fails against the forecast, the store runs empty and the rest is imbalance', async () => {
  const schedules = { continuous: false, steps15: false };
  const keys = tower(
    { maxMwh: 1 },
    {
      forecast: 'learned',
      schedules,
      span: [-24, 8],
      hours: 1,
      renewable: { field: (h) => (h < 0.5 ? 20 : 0) },
    },
  );
  const { dispatch, summary } = await roll(keys);
  expect(dispatch.batteries.salt.energyMwh.at(-1)).toEqual(near(0));
  expect(integralOf(dispatch, dispatch.batteries.salt.mw)).toBeCloseTo(10, 4);
  expect(summary.imbalanceMwh.steps60.a).toBeGreaterThan(5);
  expect(summary.imbalanceMwh.steps60.a).toBeCloseTo(
    60 - 10 - integralOf(dispatch, dispatch.thermal.t.mw),
    3,
  );
});

const holding = (store, field, ...reserves) => {
  const keys = tower(store, { hours: 1, renewable: { field } });
  const products = reserves.map(([direction, requiredMw]) => ({
    id: direction,
    direction,
    requiredMw,
    responseMinutes: 30,
    units: ['salt'],
  }));
  return {
    ...keys,
    system: { ...keys.system, thermal: [unit('t', { costPerMwh: -5 })], reserves: products },
  };
};

test('a full store that spills its feed keeps its reserve', async () => {
  const { dispatch } = await roll(holding({ initialMwh: 50 }, (h) => 31.7 + 3.3 * h, ['up', 10]));
  everywhere(dispatch.reserves.up.mw, 10);
});

test('a store that its feed fills loses downward reserve as its room goes, and no upward reserve', async () => {
  const store = { initialMwh: 44, maxChargeMw: 6 };
  const { dispatch } = await roll(holding(store, () => 24, ['up', 10], ['down', 6]));
  everywhere(dispatch.reserves.up.mw, 10);
  // Each sample adds 2 MWh, and 1 MW for half an hour needs 0.5 MWh.
  expect(dispatch.reserves.down.mw.slice(0, 2).map(([mw]) => mw)).toEqual(near([6, 4]));
});

test.each([
  [{ charges: 'sault' }, 'unknown battery "sault"'],
  [{ charges: 'salt', mustTake: true }, 'cannot hold once the battery is full'],
])('a faulty farm is refused: %j', (farm, message) => {
  const keys = tower();
  expect(() =>
    loadScenario(
      writeScenario({ ...keys, system: { ...keys.system, renewables: [roof({ id: 'field', ...farm })] } }),
    ),
  ).toThrow(message);
});
