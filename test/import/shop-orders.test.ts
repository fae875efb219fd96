// SHOP's orders, reserve, weirs, tunnels and results, from the case to the plan.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { solve } from '../../src/commands/solve.js';
import { compareWithOther } from '../../src/results/other-plan.js';
import { loadScenario } from '../../src/scenario/load.js';
import { breachesIn } from '../../src/simulator/validator/breaches.js';
import { flat, meanOf } from '../support/features.js';
import { scratch, writeFiles } from '../support/files.js';
import { near, solved } from '../support/in-process.js';
import { plant, writeScenario } from '../support/scenarios.js';
import { generator, imported, link, reservoir, txy, xy } from './shop-case.js';

/** The middle of each hour, under a plan that breaks nothing. */
async function hourly({ scenario, lost }, curveOf, stepMinutes = 60) {
  const { plan, context } = await solved(scenario, { stepMinutes });
  expect([lost, breachesIn(context, plan)]).toEqual([[], []]);
  return [0, 1, 2, 3].map((h) => meanOf(plan, curveOf(plan), h + 0.25, h + 0.75));
}
const output = (plan) => plan.hydro['Lake.G1'].mw;
const withKeys = (type, name, keys) => imported(({ model }) => Object.assign(model[type][name], keys));

// Unordered, it stands still for two hours and then gives 40 MW.
test.each([
  ['generator', 'G1', { committed_in: txy(1) }, [20, 20, 40, 40]],
  ['generator', 'G1', { production_schedule: txy({ 0: 25, 1: 35, 2: 0, 3: Number.NaN }) }, [25, 35, 0, 40]],
  [
    'generator',
    'G1',
    { committed_in: txy(1), production_schedule: txy({ 1: 30 }), initial_state: 1 },
    [20, 30, 30, 30],
  ],
  [
    'plant',
    'Plant',
    { production_schedule: txy(22), production_schedule_flag: txy({ 0: 1, 3: 0 }) },
    [22, 22, 22, 40],
  ],
  ['plant', 'Plant', { min_p_constr: txy({ 0: 0, 1: 26 }) }, [0, 26, 40, 40]],
  [
    'plant',
    'Plant',
    { power_ramping_up: txy(12), power_ramping_down: txy(12), max_p_constr: txy({ 0: 0, 2: 40 }) },
    [0, 0, 32, 40],
  ],
])('%s %s with %j', async (type, name, keys, mw) => {
  expect(await hourly(withKeys(type, name, keys), output)).toEqual(near(mw, 3));
});

test('curves follow the same schedule', async () => {
  const river = withKeys('generator', 'G1', { production_schedule: txy({ 0: 25, 1: 35, 2: 0, 3: 30 }) });
  expect(await hourly(river, output, 0)).toEqual(near([25, 35, 0, 30], 3));
});

test.each([
  ['plant', 'Plant', { discharge_schedule: txy(30) }, [30, 30, 30, 30]],
  ['generator', 'G1', { discharge_schedule: txy(30) }, [30, 30, 30, 30]],
  ['generator', 'G1', { max_q_constr: txy({ 0: 35, 3: 30 }) }, [0, 0, 35, 30]],
])('the discharge of %s %s with %j', async (type, name, keys, m3s) => {
  expect(await hourly(withKeys(type, name, keys), (plan) => plan.hydro.Lake.dischargeM3s)).toEqual(
    near(m3s, 1),
  );
});

test.each([
  [{ schedule_m3s: txy({ 0: 4, 2: 0 }) }, [4, 4, 0, 0]],
  [{ schedule_percent: txy(50), schedule_flag: txy({ 0: 0, 3: 1 }) }, [0, 0, 0, 5]],
])('a bypass gate with %j', async (keys, m3s) => {
  const river = imported(({ model, connections }) => {
    model.gate = { Side: { max_discharge: 10, ...keys } };
    connections.push(link('Lake', 'Side', { connection_type: 'connection_bypass' }));
  });
  expect(await hourly(river, (plan) => plan.hydro.Lake.bypassM3s)).toEqual(near(m3s, 3));
});

test('a pump of one size follows its order', async () => {
  const river = imported(({ model, connections }) => {
    model.pump = { P1: { p_min: 30, p_max: 30, startcost: txy(5), committed_in: txy({ 0: 0, 3: 1 }) } };
    connections.push(link('P1', 'Plant'));
  });
  expect(river.system.pumps).toMatchObject([{ minMw: 30, startupCost: 5 }]);
  expect(await hourly(river, (plan) => plan.pumps.P1.mw)).toEqual(near([0, 0, 0, 30]));
});

test('an obligation keeps its generator running, and a market buys more reserve', async () => {
  const river = imported(({ model, connections }) => {
    model.reserve_group = { Group: { frr_up_obligation: txy(5), frr_down_obligation: txy(0) } };
    model.market.Reserve = { market_type: 'FRR_UP', sale_price: txy({ 0: 0, 3: 50 }), max_sale: txy(8) };
    connections.push(link('Group', 'G1'), link('Reserve', 'Group'));
  });
  expect(river.system.reserves).toMatchObject([
    { id: 'Group frr_up', direction: 'up', units: ['hydro.Lake.G1'] },
  ]);
  expect(await hourly(river, output)).toEqual(near([20, 20, 35, 27], 3));
});

test("a generator's droop counts as lost only where it holds reserve", () => {
  const { lost } = imported(({ model }) => {
    model.reserve_group = { 7: { fcr_n_up_obligation: txy(2) } };
    Object.assign(model.generator.G1, { fcr_n_up_group: txy(7), droop_min: txy(2) });
  });
  expect(lost).toEqual(['G1 droop_min', '7 fcr_n_up_obligation']);
});

test('a lake does not spill to a dearer one below it before it is full', async () => {
  const river = imported(({ model, connections }) => {
    model.reservoir.Pool = reservoir(95, { start_head: 95, energy_value_input: 500 });
    model.plant.Low = { outlet_line: 0 };
    model.generator.G2 = generator();
    model.gate = { Weir: {} };
    connections.push(
      link('Pool', 'Low'),
      link('G2', 'Low'),
      link('Lake', 'Weir', { connection_type: 'connection_spill' }),
      link('Weir', 'Pool'),
    );
  });
  expect(await hourly(river, (plan) => plan.hydro.Lake.spillM3s)).toEqual([0, 0, 0, 0]);
});

test.each([
  ['Back', 'Lake', -1],
  ['Lake', 'Back', 1],
])('a tunnel from %s to %s fills the lower lake, whose water has the same worth', async (from, to, sign) => {
  const river = imported(({ model, connections }) => {
    model.reservoir.Back = reservoir(195, { start_head: 196 });
    model.tunnel = { Link: { loss_factor: 0.01, start_height: 190, end_height: 190 } };
    connections.push(link(from, 'Link'), link('Link', to));
  });
  const { Lake, Back } = river.system.cuts[0].waterValuePerMm3;
  expect(Back).toBe(Lake);
  // Four metres drive 20 m³/s.
  expect(await hourly(river, (plan) => plan.tunnels.Link.m3s)).toEqual(near(Array(4).fill(sign * 20), 0));
});

test('a tunnel with a gate keeps it', () => {
  const { system, lost } = imported(({ model, connections }) => {
    model.reservoir.Back = reservoir(195);
    model.tunnel = {
      Link: { loss_factor: 0.01, continuous_gate: 1, gate_opening_curve: xy([0, 1], [0, 1]) },
    };
    connections.push(link('Back', 'Link'), link('Link', 'Lake'));
  });
  expect([system.tunnels, lost]).toEqual([
    [{ id: 'Link', from: 'Back', to: 'Lake', loss: 0.01, gated: true }],
    [],
  ]);
});

test("SHOP's results are kept, and the report sets them beside each schedule", async () => {
  const { loaded, scenario } = imported(({ model }) => {
    model.plant.Plant.production = txy({ 0: 0, 2: 38 });
    model.reservoir.Lake.storage = txy({ 0: 50, 2: 50.09, 4: 49.95 });
    model.market[1].sale = txy({ 0: 0, 2: -38 });
  });
  const { plan } = await solved(scenario, { stepMinutes: 60 });
  const { theirs, schedules } = compareWithOther(
    loaded.system,
    loaded.compareWith,
    new Map([['steps60', plan]]),
  );
  expect(theirs).toMatchObject({
    productionMwh: { Lake: near(76) },
    volumeMm3: { Lake: 49.95 },
    income: near(76 * 59),
  });
  expect(theirs.waterCost).toBeCloseTo(0.05 * loaded.system.cuts[0].waterValuePerMm3.Lake, 3);
  expect(schedules.get('steps60')).toMatchObject({
    productionMwh: { Lake: near(80) },
    income: near(80 * 59),
  });
  const out = scratch();
  await solve(loaded, { out });
  expect(readFileSync(join(out, 'report.html'), 'utf8')).toMatch(
    /Beside SHOP.*All production, MWh.*>76<.*80 \(\+5\.3%\)/s,
  );
});

test('results that were made with another inflow give a warning', () => {
  const warnings = (closingMm3) =>
    imported(({ model }) => {
      Object.assign(model.plant.Plant, { production: txy(20), discharge: txy(25) });
      model.reservoir.Lake.storage = txy({ 0: 50, 4: closingMm3 });
    }).warnings;
  // 65 m³/s for an hour come in, and 100 go out.
  expect(warnings(50 - 35 * 0.0036)).toEqual([]);
  expect(warnings(50 - 100 * 0.0036)).toEqual([
    expect.stringContaining('give Lake 0 Mm³ of inflow, and the case gives it 0.23'),
  ]);
});

test('a case without results is compared with nothing', () =>
  expect(imported().keys.compareWith).toBeUndefined());

test("another tool's plan must fit the system", () => {
  const other = {
    name: 'Other',
    knots: ['2024-01-15T00:00:00Z', '2024-01-15T01:00:00Z'],
    mw: { dam: [1, 2], weir: [1] },
  };
  const compareWith = join(writeFiles({ 'other.yaml': other }), 'other.yaml');
  expect(() =>
    loadScenario(writeScenario({ system: { hydro: [plant('dam')] }, load: flat(1), compareWith })),
  ).toThrow(/mw\.dam: has 2 entries, but the knots call for 1.*mw\.weir: unknown plant/s);
});
