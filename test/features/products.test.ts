import { expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { buildModel } from '../../src/scheduler/model/model.js';
import { wholeDomain } from '../../src/scheduler/problem/domain.js';
import { validationContext } from '../../src/simulator/validator/context.js';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { solveMilp } from '../../src/solver/solve.js';
import { between, everywhere, flat, roll, solve, time } from '../support/features.js';
import { near, problemOf, solved, wasm } from '../support/in-process.js';
import { plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const up = (id, requiredMw, keys) => ({ id, direction: 'up', requiredMw, ...keys });
const cheap = (keys) => unit('cheap', { maxMw: 100, costPerMwh: 10, ...keys });
const slow = unit('slow', { rampUpMwPerMin: 1, rampDownMwPerMin: 1 });
const QUICK_AND_SLOW = [up('quick', 8, { responseMinutes: 5 }), up('late', 30, { responseMinutes: 20 })];

test.each([0, 60])(
  'products share a ramp: 5 MW in 5 minutes and 20 in 20 from 1 MW a minute (steps of %d)',
  async (stepMinutes) => {
    const system = { thermal: [cheap(), slow], reserves: QUICK_AND_SLOW };
    const { plan } = await solve({ system, load: flat(120), hours: 2 }, { stepMinutes });
    everywhere(plan.thermal.slow.reserveUpMw, 20);
    everywhere(plan.thermal.cheap.mw, 100 - 18);
    everywhere(plan.reserves.quick.mw, 8);
  },
);

test('the quicker product is limited by its own time', async () => {
  const system = { thermal: [cheap(), slow], reserves: QUICK_AND_SLOW.slice(0, 1) };
  const { plan } = await solve({ system, load: flat(120), hours: 1 });
  everywhere(plan.reserves.quick['thermal.slow'], 5);
  everywhere(plan.thermal.cheap.mw, 97);
});

test("an area's own keys are one more product, and no MW counts twice", async () => {
  const system = {
    areas: [{ id: 'a', reserveUpMw: 12 }],
    reserveMinutes: 10,
    thermal: [cheap(), slow],
    reserves: [up('quick', 8, { responseMinutes: 5 })],
  };
  const { dispatch, summary } = await roll({ system, load: flat(120), hours: 0.5 });
  everywhere(dispatch.thermal.cheap.mw, 100 - (20 - 10));
  everywhere(dispatch.areas.a.reserveUpMw, 20);
  expect(summary.breaches).toEqual([]);
});

test('only the units that it names, in its areas, hold a product', async () => {
  const system = (keys) => ({
    areas: [{ id: 'a' }, { id: 'b' }],
    cables: [{ id: 'c', from: 'a', to: 'b', maxMw: 200 }],
    thermal: [cheap(), unit('dear', { area: 'b' })],
    reserves: [up('r', 10, keys)],
  });
  const output = async (keys) =>
    (await solve({ system: system(keys), load: flat(120), hours: 1 })).plan.thermal.cheap.mw;
  everywhere(await output({}), 100);
  everywhere(await output({ areas: ['a'] }), 90);
  everywhere(await output({ units: ['thermal.cheap'] }), 90);
});

test('a requirement that varies is held from its own time, and what cannot be held is a breach', async () => {
  const system = { thermal: [cheap()], reserves: [up('r', (h) => (h < 1 ? 5 : 30))] };
  const { dispatch, summary } = await roll({ system, load: flat(80), hours: 2, replanMinutes: 30 });
  everywhere(between(dispatch, dispatch.reserves.r.mw, 0, 1), 5);
  expect(summary.breaches).toEqual([
    { subject: 'reserves.r', limit: 'requiredMw', from: time(1), to: time(2), worst: near(10) },
  ]);
});

test('a farm that is named holds reserve by being curtailed, and a plant and a battery by their room', async () => {
  const system = {
    thermal: [unit('t')],
    hydro: [plant('p', { maxMw: 20 })],
    cuts: waterWorth({ p: 10 }),
    batteries: [{ id: 'b', area: 'a', maxMw: 50, maxMwh: 2, initialMwh: 2 }],
    renewables: [{ id: 'w', area: 'a', maxMw: 50 }],
    reserves: [up('wind', 6, { units: ['w'] }), up('stored', 11, { units: ['p', 'b'], responseMinutes: 30 })],
  };
  const { dispatch } = await roll({ system, load: flat(100), renewable: { w: () => 40 }, hours: 0.5 });
  everywhere(dispatch.renewables.w.mw, 34);
  everywhere(dispatch.reserves.stored['batteries.b'], 4, 3);
  everywhere(dispatch.hydro.p.mw, 20 - 7, 3);
});

test.each([0, 60])(
  'a curtailed farm holds only the reserve that firm units have no room for (steps of %d)',
  async (stepMinutes) => {
    const shares = async (requiredMw) => {
      const system = {
        thermal: [unit('t', { minMw: 30, maxMw: 50, mustRun: true })],
        renewables: [{ id: 'w', area: 'a', maxMw: 100 }],
        reserves: [up('r', requiredMw, { units: ['w', 't'] })],
      };
      const day = { system, load: flat(60), renewable: { w: () => 80 }, hours: 2 };
      const { plan } = await solve(day, { stepMinutes });
      everywhere(plan.thermal.t.mw, 30);
      return plan.reserves.r;
    };
    everywhere((await shares(15))['thermal.t'], 15);
    everywhere((await shares(26))['renewables.w'], 6);
  },
);

test('the pooled model bounds the exact one from below, and still starts the unit that the reserve needs', async () => {
  const thermal = [cheap({ rampUpMwPerMin: 2 }), { ...slow, minMw: 10, noLoadCostPerHour: 100 }];
  const file = writeScenario({
    system: { thermal, reserves: [up('r', 14, { responseMinutes: 5 })] },
    load: flat(60),
    hours: 3,
  });
  const { problem } = problemOf(file);
  const { milp } = buildModel(problem, { ...wholeDomain(problem, 'loose'), pooled: true });
  const cost = 3 * (50 * 10 + 10 * 50 + 100);
  expect((await solveMilp(wasm, milp, { seconds: 60 })).solution.objective).toBeCloseTo(cost, 3);
  expect((await solved(file)).objective).toBeCloseTo(cost, 3);
});

test('the validator finds a share that is too quick, of the wrong unit, or not in the sum', async () => {
  const file = writeScenario({
    system: { thermal: [cheap(), slow], reserves: [QUICK_AND_SLOW[0], up('own', 1, { units: ['cheap'] })] },
    load: flat(120),
    hours: 1,
  });
  const [{ plan }, scenario] = [await solved(file), loadScenario(file)];
  const level = (mw) => plan.knots.slice(1).map(() => [mw, mw, mw, mw]);
  function found(change) {
    const copy = structuredClone(plan);
    change(copy);
    return validatePlan(validationContext(scenario, []), copy)
      .map(({ message }) => message)
      .join('\n');
  }
  expect(found(() => {})).toBe('');
  expect(
    found((own) => {
      own.reserves.quick['thermal.slow'] = own.thermal.slow.reserveUpMw = level(7);
    }),
  ).toMatch('cannot move 7 MW in the 5 minutes');
  expect(
    found((own) => {
      own.reserves.own['thermal.slow'] = level(1);
    }),
  ).toMatch('thermal.slow may not hold it');
  expect(
    found((own) => {
      own.reserves.own.mw = level(2);
    }),
  ).toMatch('mw is 2, and its units hold 1');
});

test.each([
  [{ areas: ['x'] }, 'reserves[0].areas[0]: unknown area "x"'],
  [{ units: ['chep'] }, 'did you mean "cheap"'],
  [{ units: ['w'] }, '"w" can hold no reserve'],
  [{ units: ['cheap'], areas: ['b'] }, "outside the product's areas"],
  [{ direction: 'both' }, 'must be up or down'],
])('a faulty product is refused: %j', (keys, message) => {
  const system = {
    areas: [{ id: 'a' }, { id: 'b' }],
    thermal: [cheap()],
    renewables: [{ id: 'w', area: 'a', maxMw: 5, mustTake: true }],
    reserves: [up('r', 1, keys)],
  };
  expect(() => loadScenario(writeScenario({ system, load: flat(1) }))).toThrow(message);
});
