/** @module-tag slow */
// Every schedule is a twin of its own.

import { describe, expect, test } from 'vitest';
import { supplyCurve } from '../../src/plan/supply.js';
import { mean, total } from '../../src/support/numbers.js';
import { isoTime, MINUTE } from '../../src/support/time.js';
import { near, rolled } from '../support/in-process.js';
import { ALONE, at, plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const OWN = {
  steps5: { shape: 'steps', stepMinutes: 5 },
  ramped: { shape: 'steps', stepMinutes: 15, rampMinutes: 10 },
  early: { shape: 'steps', stepMinutes: 60, leadMinutes: 60 },
  curves15: { shape: 'curves', replanMinutes: 15 },
};

async function run(keys, options = {}) {
  const file = writeScenario({
    system: { thermal: [unit('t')] },
    hours: 3,
    span: [-30, 9],
    horizon: { hours: 3 },
    ...keys,
  });
  const result = await rolled(file, { rivals: true, ...options });
  const rows = result.results.flatMap(({ imbalances }) => imbalances);
  const column = (schedule, key = 'supplyMw') =>
    rows.filter((row) => row.schedule === schedule).map((row) => row[key]);
  return { ...result, column };
}

async function sound(keys) {
  const result = await run(keys);
  expect([...result.violations, ...result.rivalViolations]).toEqual([]);
  expect(Object.values(result.summary.schedules).filter(({ fallbacks }) => fallbacks > 0)).toEqual([]);
  return result;
}

const climbing = { a: (h) => 60 + 12 * Math.max(-1, h) };
const wavy = (h) => 80 + 20 * Math.sin(h) + 3 * Math.sin(9 * h);

describe('on a load that climbs by 1 MW a sample', () => {
  test('each shape leaves the imbalance that geometry gives it, at the same cost of fuel', async () => {
    const { summary, column, dispatches, scenario } = await sound({ load: climbing, schedules: OWN });
    const mwh = Object.fromEntries(Object.entries(summary.imbalanceMwh).map(([name, { a }]) => [name, a]));
    // A ramp of 10 minutes takes a quarter of a 3 MW change from the sample on either side. The first step has none into it.
    const ramped = (23 * 0.25 + 1) / 12;
    expect(mwh).toEqual({
      continuous: near(0),
      steps60: near(9),
      steps15: near(2),
      steps5: near(0),
      ramped: near(ramped),
      early: near(9),
      curves15: near(0),
    });
    for (const [name, { totalCost }] of Object.entries(summary.schedules)) {
      expect(totalCost, name).toBeCloseTo(50 * 3 * 78, 4);
      expect(supplyCurve(scenario.system, dispatches.get(name), 'a').map(mean)).toEqual(near(column(name)));
    }
    expect(Object.values(summary.schedules).map(({ steps }) => steps)).toEqual([36, 3, 12, 36, 12, 3, 12]);
  });

  test('a step that the unit cannot climb is shortfall, and counts as imbalance', async () => {
    const system = { thermal: [unit('t', { maxMw: 80 })] };
    const { summary, column } = await sound({ system, load: climbing });
    expect(column('steps60').filter((_, i) => i % 12 === 0)).toEqual(near([66, 78, 80]));
    expect(summary.schedules.steps60).toMatchObject({
      shortfallMwh: near(10),
      cost: near(50 * 224),
      energyCost: near(500),
    });
  });
});

test('each schedule pays for its own starts and uses its own water', async () => {
  const system = {
    thermal: [
      unit('peak', {
        minMw: 0.001,
        costPerMwh: 100,
        startupCost: 700,
        noLoadCostPerHour: 1,
        initial: { on: false },
      }),
    ],
    hydro: [plant('p')],
    cuts: waterWorth({ p: 20 }),
  };
  // The peak is above the plant for a quarter of an hour, but the hour's mean is not.
  const load = { a: (h) => (h > 1.5 && h < 1.75 ? 110 : 80) };
  const { summary, dispatches } = await sound({ system, load, schedules: { continuous: false } });
  const used = (name) => (50 - dispatches.get(name).hydro.p.volumeMm3.at(-1)) / 0.0036;
  expect([used('steps60'), used('steps15')]).toEqual(near([247.5, 245], 2));
  const { steps60, steps15 } = summary.schedules;
  expect(steps15.cost - steps60.cost).toBeGreaterThan(700 + 2.5 * 80);
  expect(steps15.cost - steps60.cost).toBeLessThan(700 + 2.5 * 80 + 3);
  expect(summary).toMatchObject({ mainSchedule: 'steps60', cost: steps60.cost, steps: 3 });
});

test('steps keep minimum times, and a slow start, from plan to plan', async () => {
  const slow = { minMw: 30, startMinutes: 30, stopMinutes: 15 };
  const system = {
    thermal: [
      unit('base', { maxMw: 70, costPerMwh: 10 }),
      unit('t', { ...slow, maxMw: 40, minUpMinutes: 60, initial: { on: false } }),
    ],
    hydro: [plant('p', { ...slow, maxMw: 40, initial: { on: false } })],
    cuts: waterWorth({ p: 40 }),
  };
  const load = { a: (h) => (h > 1 && h < 1.25 ? 140 : 70) };
  const { dispatches, summary } = await sound({
    system,
    load,
    schedules: { ...ALONE, continuous: false, steps5: OWN.steps5 },
  });
  const { thermal, hydro } = dispatches.get('steps5');
  const sixths = (curves) => curves.commitment.map(([u]) => Math.round(6 * u)).join('');
  expect(sixths(thermal.t)).toMatch(/^0+123456{12}420+$/);
  expect(sixths(hydro.p)).toMatch(/^0+123456+420+$/);
  expect(summary.shortfallMwh).toBe(0);
});

test('a trip inside a step is made up for at once by every schedule, and the step keeps its level', async () => {
  const system = { thermal: [unit('t', { minMw: 20 }), unit('spare', { costPerMwh: 90 })] };
  const outages = [{ unit: 't', from: isoTime(at(1 + 25 / 60)), sudden: true }];
  const keys = { system, load: { a: wavy }, forecast: 'learned', schedules: OWN };
  const [calm, tripped] = [await sound(keys), await sound({ ...keys, outages })];
  for (const name of ['steps60', 'steps15', 'steps5', 'ramped', 'early']) {
    expect(tripped.column(name), name).toEqual(near(calm.column(name)));
    expect(Math.max(...tripped.dispatches.get(name).thermal.t.mw.slice(17).flat()), name).toBe(0);
  }
});

test('leaving rivals out changes nothing for the continuous schedule, and plans nothing for them', async () => {
  const keys = { load: { a: wavy }, forecast: 'learned', hours: 2 };
  const [all, alone] = [await sound({ ...keys, schedules: OWN }), await sound({ ...keys, schedules: ALONE })];
  expect(alone.dispatch).toEqual(all.dispatch);
  expect(alone.summary.schedules).toEqual({ continuous: all.summary.schedules.continuous });
  expect([alone.windows.length, Object.keys(alone.summary.imbalanceMwh)]).toEqual([24, ['continuous']]);
});

test('a rival that finds no first plan sits out the hour, and the run says so', async () => {
  const meddle = (result, _, { problem }) =>
    problem.grid.degree === 0 && problem.grid.knots[0] === at(0)
      ? { status: 'failed', reason: 'none', timedOut: false }
      : result;
  const { summary, column, rivalViolations } = await run(
    { load: climbing, schedules: { steps15: false } },
    { meddle },
  );
  expect([column('steps60').length, rivalViolations]).toEqual([24, []]);
  expect(summary.schedules.steps60).toMatchObject({
    fallbacks: 1,
    totalCost: near(summary.schedules.continuous.totalCost, 3),
  });
  expect(summary.warnings).toContainEqual(expect.stringMatching(/^steps60 did not run for 12 samples/));
});

describe('with a lead time', () => {
  const schedules = { ...OWN, steps15: { leadMinutes: 10 } };
  const keys = { forecast: 'learned', leadMinutes: 20, schedules, hours: 4 };

  test('what runs rests on the samples that had ended that long before, and on the last of them', async () => {
    const calm = await sound({ ...keys, load: { a: wavy } });
    const moved = await sound({ ...keys, load: { a: (h) => wavy(h) + (h > 1 + 55 / 60 ? 3 : 0) } });
    const firstChange = (name) => {
      const [before, after] = [calm, moved].map(({ column }) => column(name));
      return 5 * before.findIndex((mw, i) => Math.abs(mw - after[i]) > 1e-6) - 120;
    };
    // The first sample that differs ends at 2:00. A ramp begins five minutes before its step.
    const expected = {
      continuous: 20,
      steps60: 0,
      steps15: 15,
      steps5: 0,
      ramped: 10,
      early: 60,
      curves15: 0,
    };
    expect(Object.fromEntries(Object.keys(expected).map((name) => [name, firstChange(name)]))).toEqual(
      expected,
    );
  });

  test('that holds of the first plans too', async () => {
    const calm = await sound({ ...keys, hours: 1, load: { a: wavy } });
    const moved = await sound({ ...keys, hours: 1, load: { a: (h) => wavy(h) + (h > -1 / 6 ? 3 : 0) } });
    expect(moved.column('early')).toEqual(calm.column('early'));
    expect(moved.column('continuous').slice(0, 3)).toEqual(calm.column('continuous').slice(0, 3));
    expect(moved.column('continuous')[3]).not.toBeCloseTo(calm.column('continuous')[3], 3);
  });

  test('a plan counts on the water that the plans before it will have left', async () => {
    const system = { thermal: [unit('t')], hydro: [plant('p', { maxMm3: 1, initialMm3: 0.36 })] };
    const { summary, windows } = await sound({
      system,
      load: { a: () => 80 },
      leadMinutes: 60,
      schedules: ALONE,
    });
    expect([summary.shortfallMwh, summary.deficitMm3]).toEqual([0, 0]);
    expect(windows.map(({ result }) => (result.plan.knots[0] - at(0)) / MINUTE)).toEqual(
      windows.map((_, i) => 5 * i),
    );
  });
});

test('the imbalance saved is all shape under a perfect forecast, and all forecast between equal shapes', async () => {
  const perfect = await sound({ load: { a: wavy } });
  expect(perfect.summary.savings.steps60).toMatchObject({
    forecastMwh: 0,
    shapeMwh: perfect.summary.savings.steps60.imbalanceMwh,
  });
  const late = { ...OWN.steps5, leadMinutes: 30 };
  const schedules = { ...ALONE, continuous: false, steps5: OWN.steps5, late };
  const { summary, column } = await sound({ load: { a: wavy }, forecast: 'learned', schedules });
  const mwh = (name) => total(column(name, 'mw').map(Math.abs)) / 12;
  expect(mwh('late')).toBeGreaterThan(mwh('steps5'));
  expect(summary.savings.late).toMatchObject({
    shapeMwh: near(0),
    forecastMwh: near(mwh('late') - mwh('steps5')),
  });
});

test('a plant that opens idle can start in the first step, and pays for that', async () => {
  const idle = plant('p', { minMw: 10, startMinutes: 5, startupCost: 40, initial: { on: false } });
  const keys = {
    system: { hydro: [idle] },
    load: { a: () => 50 },
    hours: 1,
    schedules: { continuous: false },
  };
  const { schedules } = (await sound(keys)).summary;
  for (const own of Object.values(schedules)) expect(own).toMatchObject({ shortfallMwh: 0, cost: 40 });
});

test('a slow unit that hears too late of an outage inside a step is tripped when that begins, and no sooner', async () => {
  const slow = unit('t', { minMw: 20, rampDownMwPerMin: 0.1 });
  const system = { thermal: [slow, unit('spare', { costPerMwh: 90 })] };
  const outages = [{ unit: 't', announced: isoTime(at(1 + 1 / 6)), from: isoTime(at(1 + 2 / 3)) }];
  const { dispatches } = await sound({
    system,
    outages,
    load: { a: () => 80 },
    hours: 2,
    schedules: { continuous: false },
  });
  for (const { thermal } of dispatches.values()) expect(thermal.t.mw.findIndex(([mw]) => mw < 20)).toBe(20);
});

test('steps are split where a flood that is under way arrives inside one, and would not fit otherwise', async () => {
  const hydro = [
    plant('top', { initialMm3: 0.5, spillTo: 'pond', travelMinutes: 20, priorM3s: { spill: 3000 } }),
    { id: 'pond', maxMm3: 0.1, initialMm3: 0.05 },
  ];
  const schedules = { continuous: false, steps15: false };
  const { dispatch } = await sound({ system: { hydro }, load: { a: () => 50 }, hours: 2, schedules });
  expect(Math.max(...dispatch.hydro.pond.spillM3s.slice(4).flat())).toBeLessThan(200);
});
