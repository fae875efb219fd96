// Hourly steps hold each hour's mean, so a load that is low and then high leaves a known imbalance to call reserve for.
import { expect, test } from 'vitest';
import { ReserveNeed } from '../../src/results/reserve-need.js';
import { loadScenario } from '../../src/scenario/load.js';
import { mean } from '../../src/support/numbers.js';
import { flat, roll } from '../support/features.js';
import { near } from '../support/in-process.js';
import { plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const swing = (mw, by) => (h) => mw + (h % 1 < 0.5 ? -by : by);
const halves = (first, second) => near([...Array(6).fill(first), ...Array(6).fill(second)], 4);
const product = (direction, requiredMw, units, keys) => ({
  id: `${direction} ${units}`,
  direction,
  requiredMw,
  units,
  ...keys,
});
const both = (mw, units, keys) => ['up', 'down'].map((direction) => product(direction, mw, units, keys));
const called = ({ calledMw }) => calledMw.map(mean);

const hour = (system, load, keys) =>
  roll({
    system,
    load,
    hours: 1,
    callReserve: true,
    schedules: { continuous: false, steps15: false },
    balancing: { referencePerMwh: 40, upPerMwh: 100, downPerMwh: 10 },
    ...keys,
  });

test('the cheapest goes up first and the dearest down, each pays its fuel, and the rest is bought', async () => {
  const thermal = [unit('cheap', { maxMw: 60, costPerMwh: 10 }), unit('dear')];
  const reserves = [...both(4, ['cheap']), ...both(5, ['dear'])];
  const small = await hour({ thermal, reserves }, { a: swing(100, 6) });
  expect(called(small.dispatch.thermal.cheap)).toEqual(halves(-1, 4));
  expect(called(small.dispatch.thermal.dear)).toEqual(halves(-5, 2));
  const planned = 56 * 10 + 44 * 50;
  expect(small.summary.schedules.steps60.totalCost).toBeCloseTo(planned + 1.5 * 10 - 1.5 * 50, 3);
  const { summary } = await hour({ thermal, reserves }, { a: swing(100, 12) });
  expect(summary).toMatchObject({
    imbalanceMwh: { steps60: { a: near(12) } },
    uncoveredMwh: { steps60: { a: near(3) } },
    reserveNeededMw: { steps60: { a: 12 } },
    schedules: { steps60: { totalCost: near(planned + 1.5 * 100 + 1.5 * 10, 3) } },
  });
});

test('the merit order follows the steps of a cost', async () => {
  const thermal = [
    unit('stepped', { minMw: 10, costPerMwh: 10, costSteps: [{ aboveMw: 52, costPerMwh: 90 }] }),
    unit('flat'),
  ];
  const reserves = [product('up', 10, ['stepped']), product('up', 10, ['flat'])];
  const { dispatch } = await hour({ thermal, reserves }, { a: swing(50, 6) });
  expect(called(dispatch.thermal.stepped)).toEqual(halves(0, 2));
  expect(called(dispatch.thermal.flat)).toEqual(halves(0, 4));
});

test('a call keeps to the ramp, on its way back too', async () => {
  const thermal = [unit('t', { rampUpMwPerMin: 1, rampDownMwPerMin: 1 })];
  const { dispatch, summary } = await hour({ thermal, reserves: both(15, ['t']) }, { a: swing(100, 12) });
  expect(called(dispatch.thermal.t)).toEqual(near([-5, -10, -12, -12, -12, -12, -7, -2, 3, 8, 12, 12]));
  expect(summary.uncoveredMwh.steps60.a).toBeCloseTo((7 + 2 + 19 + 14 + 9 + 4) / 12, 4);
});

test('a plant that is called takes water, which reaches the reservoir below, and is charged its worth', async () => {
  const hydro = [
    plant('p', { dischargeTo: 'lake', travelMinutes: 10 }),
    { id: 'lake', maxMm3: 9, initialMm3: 1 },
  ];
  const system = { areas: [{ id: 'a', reserveUpMw: 10 }], hydro, cuts: waterWorth({ p: 30 }) };
  const [{ dispatch, summary }, plain] = [
    await hour(system, { a: swing(40, 6) }),
    await hour(system, { a: swing(40, 6) }, { callReserve: false }),
  ];
  const gained = (id) => (dispatch.hydro[id].volumeMm3[12] - plain.dispatch.hydro[id].volumeMm3[12]) / 0.0036;
  expect([gained('p'), gained('lake')]).toEqual(near([-3, 2]));
  expect(summary.cost - plain.summary.cost).toBeCloseTo(3 * 30, 3);
});

test('a battery covers only as far as its charge backs the reserve', async () => {
  const batteries = [{ id: 'b', area: 'a', maxMw: 20, maxMwh: 4, initialMwh: 4 }];
  const { dispatch } = await hour(
    { thermal: [unit('t')], batteries, reserves: [product('up', 12, ['b'])] },
    { a: swing(50, 12) },
  );
  // The last 2 MWh back 8 MW for 15 minutes, and each sample takes a third of what is left.
  expect(called(dispatch.batteries.b).slice(6)).toEqual(near([12, 12, 8, 16 / 3, 32 / 9, 64 / 27]));
  expect(dispatch.batteries.b.energyMwh[12]).toBeCloseTo(2 * (2 / 3) ** 4, 5);
});

test('a curtailed farm is called before fuel', async () => {
  const system = {
    thermal: [unit('t')],
    renewables: [{ id: 'w', area: 'a', maxMw: 50 }],
    reserves: [product('up', 4, ['w']), product('up', 9, ['t'])],
  };
  const { dispatch } = await hour(system, { a: swing(100, 6) }, { renewable: { w: () => 30 } });
  expect([called(dispatch.renewables.w), called(dispatch.thermal.t)]).toEqual([halves(0, 4), halves(0, 2)]);
});

const twoAreas = (cable, more) => ({
  areas: [{ id: 'a' }, { id: 'b' }],
  thermal: [unit('t')],
  cables: [{ id: 'c', from: 'a', to: 'b', maxMw: 100, ...cable }],
  ...more,
});
const left = ({ summary }) => summary.uncoveredMwh.steps60;

test('a shared product crosses a cable as far as that has room, and pays the loss', async () => {
  const load = { a: () => 10, b: swing(45, 9) };
  const run = await hour(twoAreas({ maxMw: 55, lossFraction: 0.1 }, { reserves: both(20, ['t']) }), load);
  expect(called(run.dispatch.thermal.t)).toEqual(halves(-10, 5));
  expect(left(run)).toEqual({ a: near(0), b: near(4.5 / 2) });
  expect(left(await hour(twoAreas({}, { reserves: both(20, ['t'], { areas: ['a'] }) }), load)).b).toBeCloseTo(
    9,
    4,
  );
});

test("an area's own reserve crosses only as far as it was lent", async () => {
  const areas = [
    { id: 'a', reserveUpMw: 20 },
    { id: 'b', reserveUpMw: 4 },
  ];
  expect(left(await hour(twoAreas({}, { areas }), { a: () => 10, b: swing(45, 9) })).b).toBeCloseTo(
    (9 + 5) / 2,
    4,
  );
});

test('areas that share a product net their imbalances, and call nothing', async () => {
  const run = await hour(twoAreas({}, { reserves: both(1, ['t']) }), { a: swing(30, -9), b: swing(45, 9) });
  expect(left(run)).toEqual({ a: near(0), b: near(0) });
  expect(run.summary).toMatchObject({
    cost: near(75 * 50, 3),
    reserveNeededMw: { steps60: { a: 9, b: 9 } },
    pooledReserveNeededMw: { steps60: 0 },
  });
});

test('the reserve needed is a real sample within 1% above the 99th percentile, whatever the signs, and survives a restart', () => {
  const rows = Array.from({ length: 1000 }, (_, time) => ({
    time,
    area: 'a',
    schedule: 's',
    counted: true,
    mw: (time + 1) * (-1) ** time,
  }));
  const first = new ReserveNeed(['s']);
  first.add([...rows.slice(0, 500), { ...rows[0], time: -1, mw: 1e6, counted: false }]);
  const second = new ReserveNeed(['s'], JSON.parse(JSON.stringify(first.saved)));
  second.add(rows.slice(500));
  expect(second.needed.reserveNeededMw.s.a).toBeGreaterThanOrEqual(990);
  expect(second.needed.reserveNeededMw.s.a).toBeLessThan(1000);
});

test('with no reserve, there is none to call', () => {
  expect(() =>
    loadScenario(writeScenario({ system: { thermal: [unit('t')] }, load: flat(1), callReserve: true })),
  ).toThrow('callReserve: has no reserve to call');
});
