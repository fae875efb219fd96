import { expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { mean } from '../../src/support/numbers.js';
import { HOUR } from '../../src/support/time.js';
import { between, everywhere, flat, roll, solve } from '../support/features.js';
import { near } from '../support/in-process.js';
import { at, plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const after = (hours, early, late) => (h) => (h < hours ? early : late);
const STEPS = { stepMinutes: 60 };
/** Its water is dearer than the thermal unit. */
const river = (keys, more = {}) => ({
  system: { thermal: [unit('t')], hydro: [plant('p', keys)], cuts: waterWorth({ p: 80 }) },
  load: flat(60),
  ...more,
});

test('a fuel cost that rises hands the load to the other unit, and each hour is paid at its own', async () => {
  const thermal = [
    unit('gas', { costPerMwh: after(2, 20, 70), costSteps: [{ aboveMw: 40, costPerMwh: 5 }] }),
    unit('coal'),
  ];
  const keys = { system: { thermal }, load: flat(60) };
  const { plan, objective } = await solve(keys, STEPS);
  expect(plan.thermal.gas.mw.map(mean)).toEqual(near([60, 60, 0, 0]));
  const cost = 2 * (60 * 20 + 20 * 5) + 2 * 60 * 50;
  expect(objective).toBeCloseTo(cost, 3);
  const { summary } = await roll({ ...keys, schedules: { continuous: false, steps15: false } });
  expect(summary.cost).toBeCloseTo(cost, 3);
});

test('a seasonal minimum flow changes at local midnight, and the last date holds over New Year', async () => {
  const seasons = { '01-16': 12, '11-01': 4 };
  const keys = river(
    { minFlowM3s: { seasons } },
    { timezone: 'Asia/Tokyo', start: '2024-01-15T22:00', end: '2024-01-16T02:00', span: [0, 20] },
  );
  expect((await solve(keys, STEPS)).plan.hydro.p.dischargeM3s.map(mean)).toEqual(near([4, 4, 12, 12]));
});

test('a limit that changes between knots gets a knot, and holds from that very time', async () => {
  const { dispatch, summary } = await roll(
    river({ minDischargeM3s: after(1.25, 0, 30) }, { hours: 2, replanMinutes: 15 }),
  );
  everywhere(between(dispatch, dispatch.hydro.p.dischargeM3s, 1.25, 2), 30);
  everywhere(between(dispatch, dispatch.hydro.p.dischargeM3s, 0, 1), 0);
  expect(summary.breaches).toEqual([]);
});

test('a ceiling that falls draws the reservoir down in time, and a floor that rises keeps it up', async () => {
  const lowered = await solve(river({ ceilingMm3: after(3, 60, 49.64) }), STEPS);
  expect(lowered.plan.hydro.p.volumeMm3[4]).toBeCloseTo(49.64, 6);
  const cheap = river({ minMm3: after(3, 0, 49.82) });
  const { plan } = await solve({ ...cheap, system: { ...cheap.system, cuts: waterWorth({ p: 1 }) } }, STEPS);
  expect(plan.hydro.p.volumeMm3[4]).toBeCloseTo(49.82, 6);
});

test('a ceiling that cannot be kept is a breach of that size', async () => {
  const { summary } = await roll(
    river({ ceilingMm3: 49, maxSpillM3s: 0 }, { hours: 0.25, horizon: { hours: 1 } }),
  );
  expect(summary.breaches).toContainEqual(
    expect.objectContaining({ subject: 'hydro.p', limit: 'ceilingMm3', worst: near(1) }),
  );
});

test('a creek that swells passes the turbine, and adds to no volume', async () => {
  const { plan } = await solve(river({ creekInflowM3s: after(1, 5, 25) }), STEPS);
  expect([plan.hydro.p.mw.map(mean), plan.hydro.p.volumeMm3]).toEqual(
    near([
      [5, 25, 25, 25],
      [50, 50, 50, 50, 50],
    ]),
  );
});

const linked = (maxMw, keys = {}) => ({
  system: {
    thermal: [unit('cheap', { costPerMwh: 10 }), unit('dear', { area: 'b' })],
    cables: [{ id: 'c', from: 'a', to: 'b', maxMw, rampMwPerMin: 2 }],
  },
  load: { a: () => 0, b: () => 60 },
  ...keys,
});

test('a cable is down by the time that its capacity falls', async () => {
  const { plan } = await solve(linked(after(2, 50, 20)));
  everywhere(between(plan, plan.cables.c.mw, 0, 1), 50);
  everywhere(between(plan, plan.cables.c.mw, 2, 4), 20);
});

test('a capacity that is learned too late is reached as the ramp allows, and that is a breach', async () => {
  const { summary, dispatch } = await roll(
    linked({ of: after(0.5, 50, 20), leadHours: 0 }, { forecast: 'learned', hours: 2 }),
  );
  expect(summary.breaches).toMatchObject([{ subject: 'cables.c', limit: 'maxMw', worst: near(30) }]);
  expect(dispatch.cables.c.mw.at(-1)[3]).toBeCloseTo(20);
});

test('a reserve requirement that rises moves output to the dearer unit', async () => {
  const thermal = [
    unit('cheap', { costPerMwh: 10, maxMw: 60 }),
    unit('slow', { rampUpMwPerMin: 1, rampDownMwPerMin: 9 }),
  ];
  const system = { areas: [{ id: 'a', reserveUpMw: after(2, 10, 40) }], thermal };
  const { plan } = await solve({ system, load: flat(60) }, STEPS);
  // The slow unit holds 15 MW within its quarter of an hour, but only 7.5 on either side of its rise of 30.
  expect(plan.thermal.cheap.mw.map(mean)).toEqual(near([60, 57.5, 27.5, 35]));
});

test('intervals grow late in the horizon, and the plan costs what it does without them', async () => {
  const coarse = [
    { afterHours: 6, stepMinutes: 180 },
    { afterHours: 24, stepMinutes: 720 },
  ];
  const keys = {
    system: { thermal: [unit('t', { minMw: 10 })] },
    load: flat(60),
    hours: 72,
    horizon: { coarse },
  };
  const { plan, objective } = await solve(keys);
  expect(plan.knots.map((knot) => (knot - at(0)) / HOUR)).toEqual([
    0, 1, 2, 3, 4, 5, 6, 9, 12, 15, 18, 21, 24, 36, 48, 60, 72,
  ]);
  expect(objective).toBeCloseTo(72 * 60 * 50, 2);
});

test('a rolling week keeps its water for a price that only its long intervals see', async () => {
  const system = { hydro: [plant('p', { maxMm3: 1, initialMm3: 1 })], markets: [{ id: 'm', area: 'a' }] };
  const keys = {
    system,
    price: { m: (h) => (h >= 120 ? 90 : 40) },
    hours: 1,
    span: [0, 200],
    replanMinutes: 30,
  };
  const week = await roll({
    ...keys,
    horizon: { hours: 168, coarse: [{ afterHours: 4, stepMinutes: 720 }] },
  });
  everywhere(week.dispatch.hydro.p.mw, 0);
  expect(week.windows[0].result.plan.knots.length).toBeLessThan(30);
  everywhere((await roll({ ...keys, horizon: { hours: 1 } })).dispatch.hydro.p.mw, 100);
});

test.each([
  [{ minFlowM3s: { seasons: { '15-01': 3 } } }, /minFlowM3s\.seasons: must have dates such as 05-15/],
  [{ minFlowM3s: { seasons: { '01-15': -3 } } }, /must not be negative/],
  [{ minFlowM3s: { seasons: { '01-15': 3 }, file: 'x.csv' } }, /give one or the other/],
  [{ minFlowM3s: 'summer' }, /must be a number, \{ seasons/],
  [{ minFlowM3s: { file: 'x.csv' } }, /column: is missing/],
])('%j is refused', (keys, message) => {
  expect(() => loadScenario(writeScenario(river(keys)))).toThrow(message);
});
