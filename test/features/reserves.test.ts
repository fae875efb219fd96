import { expect, test } from 'vitest';
import { everywhere, flat, roll, solve, time } from '../support/features.js';
import { near } from '../support/in-process.js';
import { plant, rise, unit, waterWorth } from '../support/scenarios.js';

const needs = (reserveUpMw, reserveDownMw) => [{ id: 'a', reserveUpMw, reserveDownMw }];
const cheap = (keys) => unit('cheap', { maxMw: 100, costPerMwh: 10, ...keys });
/** It can give power, and next to no reserve. */
const slow = unit('slow', { rampUpMwPerMin: 0.2, rampDownMwPerMin: 0.2 });

test('up reserve keeps the cheap unit below its top, by what the slow one cannot ramp in 15 minutes', async () => {
  const { plan } = await solve({
    system: { areas: needs(20), thermal: [cheap(), slow] },
    load: flat(120),
    hours: 1,
  });
  everywhere(plan.thermal.slow.reserveUpMw, 3);
  everywhere(plan.thermal.cheap.mw, 83);
  everywhere(plan.areas.a.reserveUpMw, 20);
});

test('down reserve keeps a dear unit above its minimum', async () => {
  const thermal = [cheap({ rampDownMwPerMin: 0.5 }), unit('dear', { minMw: 10 })];
  const { plan } = await solve({
    system: { areas: needs(0, 20), thermal, reserveMinutes: 10 },
    load: flat(90),
    hours: 1,
  });
  everywhere(plan.thermal.dear.mw, 25);
});

test('a unit that is climbing has only the rest of its ramp to offer', async () => {
  const system = { areas: needs(20), thermal: [cheap({ rampUpMwPerMin: 1 })] };
  const { summary, dispatch } = await roll({ system, load: { a: (h) => 10 + 12 * h }, hours: 1 });
  everywhere(dispatch.areas.a.reserveUpMw, 15 * (1 - 0.2), 4);
  expect(summary.breaches).toEqual([
    { subject: 'areas.a', limit: 'reserveUpMw', from: time(0), to: time(1), worst: near(8, 4) },
  ]);
});

test('a plant offers nothing beyond a forbidden zone, nor while it is off', async () => {
  const segments = [false, true, false].map((forbidden) => ({ maxM3s: 30, mwPerM3s: 1, forbidden }));
  const hydro = [plant('zoned', { segments }), plant('dear', { minMw: 8 })];
  const system = (mw) => ({ areas: needs(mw), hydro, cuts: waterWorth({ zoned: 10, dear: 40 }) });
  everywhere((await solve({ system: system(10), load: flat(20), hours: 1 })).plan.hydro.dear.mw, 0);
  everywhere((await solve({ system: system(25), load: flat(20), hours: 1 })).plan.hydro.dear.mw, 8);
});

test('a battery offers only what it has the energy for', async () => {
  const batteries = [{ id: 'b', area: 'a', maxMw: 50, maxMwh: 3, initialMwh: 3, dischargeEfficiency: 0.8 }];
  const { plan } = await solve({ system: { areas: needs(20), batteries }, load: flat(0), hours: 1 });
  everywhere(plan.areas.a.reserveUpMw, 3 * 0.8 * 4);
});

test.each([
  [undefined, 25, 15],
  [5, 35, 5],
])('reserve across a cable takes capacity from its flow (at most %s MW)', async (maxReserveMw, mw, lent) => {
  const system = {
    areas: [{ id: 'a' }, { id: 'b', reserveUpMw: 18 }],
    thermal: [cheap(), { ...slow, area: 'b' }],
    cables: [{ id: 'c', from: 'a', to: 'b', maxMw: 40, maxReserveMw }],
  };
  const { dispatch } = await roll({ system, load: { a: () => 10, b: () => 60 }, hours: 1 });
  everywhere(dispatch.cables.c.mw, mw);
  everywhere(dispatch.cables.c.reserveUpMw, lent);
  everywhere(dispatch.thermal.cheap.reserveUpMw, lent);
});

test('a unit is started in time to hold reserve, which is then there in every window', async () => {
  const system = {
    areas: needs(20, 5),
    thermal: [cheap(), unit('peak', { minMw: 10, startupCost: 50, initial: { on: false } })],
  };
  const { dispatch, summary } = await roll({
    system,
    load: { a: (h) => 70 + 20 * rise(h, 2, 3) },
    replanMinutes: 20,
  });
  expect([2, 3].map((h) => dispatch.thermal.peak.commitment[12 * h][0])).toEqual([0, 1]);
  everywhere(dispatch.areas.a.reserveUpMw, 20);
  expect(summary.breaches).toEqual([]);
});

test('imbalance beyond the reserve is counted, and all of it is priced by direction', async () => {
  // Against an hourly step, the six samples on either side miss by 1, 3, ... 11 MW.
  const { summary } = await roll({
    system: { areas: needs(5, 9), thermal: [cheap()] },
    load: { a: (h) => 30 + 24 * h },
    hours: 1,
    schedules: {},
    balancing: { upPerMwh: 999, downPerMwh: 20, areas: { a: { upPerMwh: 70 } } },
  });
  expect(summary.beyondReserveMwh.steps60.a).toBeCloseTo((2 + 4 + 6 + 2) / 12, 6);
  expect(summary.beyondReserveMwh.continuous.a).toBe(0);
  expect(summary.balancingCost.steps60.a).toBeCloseTo(3 * 70 + 3 * 20, 4);
  expect(summary.balancingSaving).toEqual({ steps60: near(270, 3), steps15: near((8 / 12) * 90, 3) });
});

test('a reservoir that is spilled to where water is worth more keeps what its reserve needs', async () => {
  const hydro = [
    plant('upper', { maxMm3: 20, initialMm3: 6, spillTo: 'lower', inflowM3s: 0 }),
    { id: 'lower', maxMm3: 50, initialMm3: 0 },
  ];
  const { plan } = await solve({
    system: {
      areas: needs(20),
      thermal: [cheap({ rampUpMwPerMin: 0.2 })],
      hydro,
      cuts: waterWorth({ upper: 20, lower: 40 }),
    },
    load: flat(50),
    hours: 1,
  });
  const { reserveUpMw, volumeMm3 } = plan.hydro.upper;
  expect(reserveUpMw.at(-1).at(-1)).toBeCloseTo(17, 5);
  // 17 MW are 17 m³/s, for 15 minutes.
  expect(volumeMm3.at(-1)).toBeCloseTo((17 * 900) / 1e6, 6);
});
