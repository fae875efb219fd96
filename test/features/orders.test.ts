import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check } from '../../src/commands/check.js';
import { replay } from '../../src/commands/replay.js';
import { solve as solveCommand } from '../../src/commands/solve.js';
import { readPlan } from '../../src/plan/plan-file.js';
import { loadScenario } from '../../src/scenario/load.js';
import { breachesIn } from '../../src/simulator/validator/breaches.js';
import { decodeMessage } from '../../src/streams/nats/decode.js';
import { encodeEvent } from '../../src/streams/nats/encode.js';
import { withOrder } from '../../src/twin/known-notices.js';
import { between, everywhere, flat, integralOf, meanOf, roll, solve, time } from '../support/features.js';
import { scratch, writeFiles } from '../support/files.js';
import { near } from '../support/in-process.js';
import { ALONE, at, plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const order = (id, from, to, terms) => ({ unit: id, from: time(from), to: to && time(to), ...terms });
const machine = (id, keys = {}) => ({
  id,
  minMw: 10,
  segments: [{ maxM3s: 40, mwPerM3s: 1 }],
  startMinutes: 5,
  ...keys,
});
const station = (keys = {}) => ({
  ...{ id: 'dam', area: 'a', maxMm3: 100, initialMm3: 50, maxBypassM3s: 30 },
  generators: [machine('one'), machine('two')],
  ...keys,
});

/** Water at 30 meets the load, and gas at 50 stands by. */
const town = (orders, system = {}) => ({
  system: { thermal: [unit('gas')], hydro: [station()], cuts: waterWorth({ dam: 30 }), ...system },
  load: flat(60),
  orders,
});
const output = (plan, from, to) =>
  ['dam.one', 'dam.two'].reduce((mw, id) => mw + meanOf(plan, plan.hydro[id].mw, from, to), 0);

describe.each([0, 15, 60])('in one plan with steps of %i minutes, or else curves', (stepMinutes) => {
  async function obeying(keys) {
    const result = await solve(keys, { stepMinutes });
    expect(breachesIn(result.context, result.plan)).toEqual([]);
    return result;
  }

  test('a generator that is ordered off stands still, also between the edges of steps', async () => {
    const { plan } = await obeying(town([order('dam.one', 1 + 1 / 3, 2.5, { on: false })]));
    everywhere(between(plan, plan.hydro['dam.one'].mw, 1 + 1 / 3, 2.5), 0);
    expect([output(plan, 0, 1), output(plan, 1.5, 2.5), output(plan, 3, 4)]).toEqual(near([60, 40, 60]));
  });

  test('a dear unit that is ordered on runs at its minimum, and only then', async () => {
    const thermal = [unit('gas', { minMw: 15, startMinutes: 10, stopMinutes: 10, initial: { on: false } })];
    const { plan } = await obeying(town([order('gas', 2, 3, { on: true })], { thermal }));
    everywhere(between(plan, plan.thermal.gas.mw, 2, 3), 15);
    everywhere(between(plan, plan.thermal.gas.mw, 0, 1), 0);
  });

  test("a plant's generators share its schedule, whose energy is as ordered", async () => {
    const { plan, penalty } = await obeying(
      town([order('dam', 0, undefined, { mw: [30, 55, 55, 25], stepMinutes: 60 })]),
    );
    expect([0.5, 1.5, 2.5, 3.5].map((h) => output(plan, h - 0.25, h + 0.25))).toEqual(near([30, 55, 55, 25]));
    expect(Math.abs(4 * output(plan, 0, 4) - 165)).toBeLessThan(1.5);
    expect(penalty).toBeLessThan(1e-3);
  });

  test('an order holds although the load is then not met', async () => {
    const { plan, slackMwh } = await obeying(town([order('dam', 0, 4, { maxMw: 45 })], { thermal: [] }));
    expect([output(plan, 0, 4), slackMwh]).toEqual(near([45, 60], 3));
  });

  test('a gate, a pump, a battery and a cable follow theirs', async () => {
    const keys = town(
      [
        order('dam', 1, 2, { waterway: 'bypass', m3s: 12 }),
        order('dam', 2, 3, { waterway: 'discharge', maxM3s: 25 }),
        order('lift', 1, 3, { minMw: 7 }),
        order('store', 0, 1, { mw: -4 }),
        order('link', 1, 2, { mw: -5 }),
      ],
      {
        thermal: [unit('gas'), unit('oil', { area: 'b', costPerMwh: 90 })],
        pumps: [{ id: 'lift', area: 'a', to: 'dam', maxMw: 20, mwPerM3s: 1.3 }],
        batteries: [{ id: 'store', area: 'a', maxMw: 10, maxMwh: 20, initialMwh: 0 }],
        cables: [{ id: 'link', from: 'a', to: 'b', maxMw: 30 }],
      },
    );
    const { plan } = await obeying({ ...keys, load: { a: () => 40, b: () => 10 } });
    everywhere(between(plan, plan.hydro.dam.bypassM3s, 1, 2), 12);
    everywhere(between(plan, plan.hydro.dam.dischargeM3s, 2, 3), 25);
    everywhere(between(plan, plan.pumps.lift.mw, 1, 3), 7);
    everywhere(between(plan, plan.batteries.store.mw, 0, 1), -4);
    everywhere(between(plan, plan.cables.link.mw, 1, 2), -5);
  });

  test('reserve is held around a fixed schedule, but within a most output', async () => {
    const reserves = [{ id: 'up', direction: 'up', requiredMw: 15, units: ['dam.one'] }];
    const orders = [order('dam.one', 0, 1, { mw: 20 }), order('dam.one', 3, 4, { maxMw: 30 })];
    const { plan } = await obeying(town(orders, { reserves }));
    expect([0, 3].map((h) => meanOf(plan, plan.hydro['dam.one'].mw, h, h + 1))).toEqual(near([20, 15]));
  });

  test('an outage overrules an order', async () => {
    const keys = town([order('dam.one', 0, 4, { mw: 35 })]);
    const { plan } = await obeying({ ...keys, outages: [{ unit: 'dam.one', from: time(1), to: time(2) }] });
    expect([0.25, 1.25, 3].map((h) => meanOf(plan, plan.hydro['dam.one'].mw, h, h + 0.25))).toEqual(
      near([35, 0, 35]),
    );
  });
});

test('an order that the water cannot keep is reported and priced, also by check', async () => {
  const keys = town([order('dam', 0, 4, { minMw: 50 })], {
    hydro: [plant('dam', { maxMm3: 1, initialMm3: 0.36 })],
  });
  const [scenario, out] = [loadScenario(writeScenario({ ...keys, schedules: ALONE })), scratch()];
  const summary = await solveCommand(scenario, { out });
  expect(summary.breaches).toContainEqual(expect.objectContaining({ subject: 'hydro.dam', limit: 'order' }));
  expect(summary.warnings.join()).toContain('hydro.dam misses its order');
  // 100 of the 200 MWh are missing, at twice the price of shortfall.
  expect(summary.schedules.continuous.breachCost / 2e6).toBeCloseTo(1, 2);
  expect(JSON.stringify(check(scenario, { plan: join(out, 'plan.json') }))).toContain('"limit":"order"');
});

test('every schedule of a replay follows an order that comes without notice, and none pays for the time that it needs', async () => {
  const thermal = [unit('gas', { rampUpMwPerMin: 4, rampDownMwPerMin: 4 })];
  const orders = [order('dam', 1 + 1 / 3, 2.5, { maxMw: 20, announced: time(1 + 1 / 3) })];
  const schedules = { early: { shape: 'steps', stepMinutes: 60, leadMinutes: 60 } };
  const run = await roll({ ...town(orders, { thermal }), hours: 3, schedules }, { rivals: true });
  expect(run.rivalViolations).toEqual([]);
  expect([...run.dispatches.keys()]).toHaveLength(4);
  for (const [name, dispatch] of run.dispatches) {
    expect([output(dispatch, 0, 1.25), output(dispatch, 1.75, 2.25)], name).toEqual(near([60, 20], 3));
    expect(output(dispatch, 1.5, 1.75), name).toBeLessThan(20.001);
    expect(run.summary.schedules[name].breachCost, name).toBe(0);
  }
  expect(run.summary.trips).toEqual([]);
});

test('a slow unit is ordered off and on again, and each order holds once it can', async () => {
  const thermal = [
    unit('coal', { minMw: 20, maxMw: 60, costPerMwh: 10, rampUpMwPerMin: 1, rampDownMwPerMin: 1 }),
    unit('gas'),
  ];
  const orders = [order('coal', 3, 4, { on: false }), order('coal', 4, 8, { mw: 30 })];
  const run = await roll(
    { system: { thermal }, load: flat(70), orders, hours: 8, replanMinutes: 30 },
    { rivals: true },
  );
  for (const [name, dispatch] of run.dispatches) {
    everywhere(between(dispatch, dispatch.thermal.coal.mw, 3, 4), 0);
    everywhere(between(dispatch, dispatch.thermal.coal.mw, 6, 8), 30);
    expect(run.summary.schedules[name].breaches, name).toEqual([]);
  }
});

test('a farm keeps to its order also when more wind comes than was forecast', async () => {
  const keys = {
    system: { thermal: [unit('gas')], renewables: [{ id: 'wind', area: 'a', maxMw: 80 }] },
    ...{
      load: flat(90),
      renewable: { wind: (h) => (h < 0.5 ? 10 : 70) },
      orders: [order('wind', 0, 1, { maxMw: 25 })],
    },
    ...{ forecast: 'learned', hours: 1, span: [-3, 3] },
  };
  const { results } = await roll(keys);
  expect(Math.max(...results.map(({ operation }) => operation.farms[0].mw))).toBeCloseTo(25, 5);
});

describe('on the stream', () => {
  const scenario = loadScenario(writeScenario(town([])));
  const decoded = (message) =>
    decodeMessage(new TextEncoder().encode(JSON.stringify(message)), [{ type: 'order', index: 0 }], {
      scenario,
      now: 0,
    });
  const event = (hours, terms) => decoded({ time: time(hours), unit: 'dam', ...terms }).contents[0].events[0];

  test('an order is followed, changed and cancelled without a new run', async () => {
    const sent = [
      event(0.5, { maxMw: 30 }),
      event(1, { maxMw: 45 }),
      event(1.5, { from: time(1), cancelled: true }),
    ];
    const feed = (events) => [...events, ...sent].sort((a, b) => a.time - b.time);
    const run = await roll({ ...town([]), hours: 2 }, { feed, rivals: true });
    for (const [name, dispatch] of run.dispatches)
      expect(
        [0.25, 0.75, 1.25, 1.75].map((h) => output(dispatch, h, h + 0.25)),
        name,
      ).toEqual(near([60, 30, 45, 60], 3));
    expect(run.dispatch.orders).toHaveLength(3);
  });

  test('a day of orders without an end, each sent twice, leaves only the latest few', () => {
    let notices = [];
    for (let n = 0; n < 288; n++)
      notices = withOrder(scenario, notices, event(n / 12, { mw: 20 + (Math.floor(n / 2) % 2) }), at(n / 12));
    expect(notices.length).toBeLessThan(30);
    expect(notices.filter(({ to }) => to === undefined)).toMatchObject([{ mw: 21, from: at(286 / 12) }]);
  });

  test('a schedule survives being published', () => {
    const own = event(1, { from: time(2), mw: [20, 30], stepMinutes: 15 });
    expect(own.to).toBe(at(2.5));
    const [subject, text] = encodeEvent(scenario, own);
    expect([subject, decoded(JSON.parse(text)).contents[0].events]).toEqual(['hydrotwin.test.order', [own]]);
  });

  test.each([
    [{ maxMW: 3 }, /unknown key "maxMW".*maxMw/],
    [{ on: 'no' }, /^on: /],
    [{ mw: 500 }, /mw: 500 MW is more than its most, 80 MW/],
    [{}, /is ordered nothing/],
  ])('%j is rejected', (terms, fault) =>
    expect(decoded({ time: time(0), unit: 'dam', ...terms }).fault).toMatch(fault),
  );
});

test('orders may stand in a file of their own, and the report lists them', async () => {
  const file = join(writeFiles({ 'orders.yaml': [order('gas', 0, 0.5, { minMw: 12 })] }), 'orders.yaml');
  const out = scratch();
  const summary = await replay(
    loadScenario(writeScenario({ ...town(file), hours: 0.5, span: [0, 3], schedules: ALONE })),
    { out },
  );
  const read = (name) => readFileSync(join(out, name), 'utf8');
  expect(summary.fallbacks).toBe(0);
  expect(read('report.html')).toContain('at least 12.0 MW');
  const dispatch = readPlan(join(out, 'dispatch.json'), loadScenario(writeScenario(town([]))).system);
  expect(dispatch.orders).toMatchObject([{ unit: 'thermal.gas', minMw: 12, to: at(0.5) }]);
  expect(integralOf(dispatch, dispatch.thermal.gas.mw)).toBeCloseTo(6, 4);
});

test.each([
  [[order('dam.one', 0, 1, { mw: 4 })], /orders\[0\]\.mw: 4 MW is less than it can run at, 10 MW/],
  [[order('dam', 0, 1, { minMw: 50, maxMw: 40 })], /contradicts another key/],
  [[order('dam', 0, 1, { on: false, mw: 30 })], /contradicts another key/],
  [[order('gas', 0, 1, { on: true })], /on: means nothing for a unit that can run at 0 MW/],
  [[order('dam', 0, 1, { m3s: 4 })], /m3s: needs waterway/],
  [[order('dam.one', 0, 1, { waterway: 'bypass', m3s: 4 })], /waterway: is for a plant or a reservoir/],
  [[order('dam', 0, 1, { waterway: 'bypass', m3s: 40 })], /40 m³\/s is more than its most, 30/],
  [[order('dam', 0, 1, { mw: [20, 30] })], /stepMinutes: is missing/],
  [[order('dam', 0, 3, { mw: [20, 30], stepMinutes: 60 })], /to: is not where its 2 values end/],
  [[order('dma', 0, 1, { on: false })], /unknown unit or cable "dma"/],
  [
    [order('dam', 0, 2, { maxMw: 20 }), order('dam', 1, 3, { minMw: 30 })],
    /orders\[1\]\.from: clashes with orders\[0\]/,
  ],
  [[order('dam', 0, 1, { maxMW: 20 })], /maxMW/],
  ['missing.yaml', /orders: .*missing.yaml does not exist/],
])('%j is refused', (orders, fault) =>
  expect(() => loadScenario(writeScenario(town(orders)))).toThrow(fault),
);
