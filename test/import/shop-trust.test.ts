// Nothing in a SHOP case is dropped or rescaled in silence.
import { describe, expect, test } from 'vitest';
import { fateOf } from '../../src/import/shop/attributes.js';
import { mean } from '../../src/support/numbers.js';
import { time } from '../support/features.js';
import { near, solved } from '../support/in-process.js';
import { generator, imported, link, reservoir, txy, xy } from './shop-case.js';

const outputOf = async ({ scenario }, id = 'Lake.G1') =>
  (await solved(scenario, { stepMinutes: 60 })).plan.hydro[id].mw.map(mean);
const withKeys = (type, name, keys, options = {}) =>
  imported(({ model }) => Object.assign(model[type][name], keys), options);
const LAST_HOUR = txy({ 0: 0, 3: 1 });

test.each([
  ['generator', 'G1', { committed_in: txy(0), committed_flag: LAST_HOUR }],
  ['generator', 'G1', { production_schedule: txy(0), production_schedule_flag: LAST_HOUR }],
  ['generator', 'G1', { discharge_schedule: txy({ 0: Number.NaN, 3: 0 }) }],
  ['generator', 'G1', { max_q_constr: txy({ 0: 55, 3: 0 }) }],
  ['plant', 'Plant', { production_schedule: txy(0), production_schedule_flag: LAST_HOUR }],
  ['plant', 'Plant', { discharge_schedule: txy({ 3: 0 }) }],
])('a zero stops a %s while its flag is on: %s %j', async (type, name, keys) => {
  const river = withKeys(type, name, keys);
  expect(river.lost).toEqual([]);
  const [, , before, during] = await outputOf(river);
  expect([before > 30, during]).toEqual([true, near(0)]);
});

test('a pump is ordered off too', () => {
  const { keys } = imported(({ model, connections }) => {
    model.pump = { P1: { p_max: 30, committed_in: txy({ 1: 0, 2: Number.NaN }) } };
    connections.push(link('P1', 'Plant'));
  });
  expect(keys.outages).toEqual([{ unit: 'pumps.P1', from: time(1), to: time(2), maxMw: 0 }]);
});

test("inflow's flag does not switch it off", () => {
  expect(withKeys('reservoir', 'Lake', { inflow_flag: txy(0) }).series).toBe(imported().series);
});

test.each([
  ['generator', 'G1', { production_schedule: txy(300) }, 'production_schedule'],
  ['generator', 'G1', { production_schedule: txy(30), discharge_schedule: txy(40) }, 'discharge_schedule'],
  ['generator', 'G1', { droop_min: txy(2) }],
  ['generator', 'G1', { min_p_constr: txy(30), min_p_constr_flag: LAST_HOUR }, 'min_p_constr'],
  ['generator', 'G1', { p_maximum: 0 }, 'p_maximum'],
  ['generator', 'G1', { comitted_flag: txy(1) }, 'comitted_flag'],
  ['reservoir', 'Lake', { level_ramping_up: txy({ 0: 1, 2: 0 }) }, 'level_ramping_up'],
  ['reservoir', 'Lake', { volume_schedule: txy(0) }, 'volume_schedule'],
  ['plant', 'Plant', { feeding_fee: txy(2) }, 'feeding_fee'],
  ['plant', 'Plant', { feeding_fee: txy(0) }],
  ['plant', 'Plant', { feeding_fee: txy(2), feeding_fee_flag: txy(0) }],
  ['plant', 'Plant', { upflow_schedule: txy(Number.NaN), mip_flag: txy(1), production: txy(3) }],
  ['generator', 'G1', { committed_in: txy(1), committed_flag: txy(0) }],
])(
  'what may change the result gives a warning, and nothing else does: %s %s %j',
  (type, name, keys, key?) => {
    const { lost, warnings } = withKeys(type, name, keys);
    expect([lost, warnings.length]).toEqual(key ? [[`${name} ${key}`], 1] : [[], 0]);
  },
);

test('so does an unknown object, a setting that the model lacks, and a command that changes the problem', () => {
  const { lost } = imported(({ model, commands }) => {
    model.generater = { G2: {} };
    model.global_settings = { all: { gravity: 9.8, mipgap_rel: 0.01 } };
    model.objective = { average_objective: { total: 7 } };
    commands.push('set bypass_loss /on');
  });
  expect(lost).toEqual(['G2', 'all gravity', 'set bypass_loss /on']);
});

test('a flag is known only if its series is', () => {
  const fates = ['committed_flag', 'upstream_min_flag', 'inflow_flag'].map((key) => fateOf('generator', key));
  expect(fates).toEqual(['noEffect', 'noEffect', undefined]);
});

test('a large limit is still a limit', () => {
  expect(withKeys('plant', 'Plant', { max_q_constr: txy(1500) }).module('Lake').maxDischargeM3s).toBe(1500);
});

describe('global_settings', () => {
  const settled = (settings, change = (_own) => {}) =>
    imported((own) => {
      Object.assign(own.time, { timeunit: 'minute', timeresolution: txy(60) });
      Object.assign(own.model, { global_settings: { global_settings: settings } });
      own.model.reservoir.Lower = reservoir(50);
      own.model.reservoir.Lake.start_vol = 70;
      own.model.plant.Plant.time_delay = 5;
      own.connections.push(link('Plant', 'Lower'));
      change(own);
    }).module('Lake');

  test('name the unit of delays, unless a command does', () => {
    const commanded = ({ commands }) => commands.push('set time_delay_unit minute');
    const lakes = [
      settled({}),
      settled({ time_delay_unit: 'HOUR' }),
      settled({ time_delay_unit: 'HOUR' }, commanded),
    ];
    expect(lakes.map(({ dischargeTravelMinutes }) => dischargeTravelMinutes)).toEqual([5, 300, 5]);
    expect(() => settled({ time_delay_unit: 'DAY' })).toThrow('"DAY" is none of HOUR, MINUTE');
  });

  test('choose between the opening volume and level, and make a stop cost what a start does', () => {
    expect(settled({}).initialMm3).toBe(70);
    expect(settled({ prefer_start_vol: 0, stop_cost_from_start_cost: 1 })).toMatchObject({
      initialMm3: 50,
      generators: [{ shutdownCost: 10 }],
    });
  });
});

test('an energy value above a gate counts in the first plant below it', () => {
  const { system } = imported(({ model, connections }) => {
    model.reservoir.Upper = reservoir(300, { energy_value_input: 90 });
    model.gate = { Hatch: { max_discharge: 30 } };
    connections.push(link('Upper', 'Hatch'), link('Hatch', 'Lake'));
  });
  const { Upper, Lake } = system.cuts[0].waterValuePerMm3;
  expect(Upper / Lake).toBeCloseTo(90 / 40, 5);
});

test("the tailrace's loss comes on top of a reservoir that drowns the outlet", async () => {
  const river = imported(({ model, connections }) => {
    model.reservoir.Lower = reservoir(115, { max_vol: 1e5, vol_head: xy([0, 1e5], [115, 125]) });
    Object.assign(model.reservoir.Lake, { max_vol: 1e5, vol_head: xy([0, 1e5], [195, 205]) });
    model.plant.Plant.tailrace_loss = [xy([0, 60], [0, 6])];
    model.generator.G1.p_max = 60;
    connections.push(link('Plant', 'Lower'));
  });
  expect((await outputOf(river))[3]).toBeCloseTo(0.00981 * (200 - 120 - 6) * 60 * 0.9, 1);
});

test("a penstock's loss goes to the generators on it, and to no other", async () => {
  const river = imported(({ model, connections }) => {
    model.plant.Plant.penstock_loss = [0, 0.004];
    model.reservoir.Lake.energy_value_input = 5;
    const small = { penstock: 2, p_min: 5, p_max: 20, turb_eff_curves: [xy([2, 40], [90, 90], 100)] };
    Object.assign(model.generator, { A: generator(small), B: generator(small) });
    connections.push(link('A', 'Plant'), link('B', 'Plant'));
  });
  const { hydro } = (await solved(river.scenario, { stepMinutes: 60 })).plan;
  const m3sPerMw = (id) => mean(hydro[id].dischargeM3s[3]) / mean(hydro[id].mw[3]);
  expect(m3sPerMw('Lake.G1')).toBeCloseTo(1 / (0.00981 * 100 * 0.9), 2);
  expect(m3sPerMw('Lake.A') / m3sPerMw('Lake.G1')).toBeGreaterThan(1.05);
});

test('the scenario covers the whole case, with its longer steps, or the days that are asked for', () => {
  const week = ({ time }) =>
    Object.assign(time, {
      endtime: '2024-01-22 00:00:00',
      timeresolution: {
        ...txy(1),
        '2024-01-17 00:00:00': 3,
        '2024-01-19 00:00:00': 4,
        '2024-01-20 00:00:00': 12,
      },
    });
  expect(imported(week).keys).toMatchObject({
    end: '2024-01-22T00:00Z',
    horizon: {
      hours: 168,
      coarse: [
        { afterHours: 48, stepMinutes: 180 },
        { afterHours: 120, stepMinutes: 720 },
      ],
    },
  });
  const { end, horizon } = imported(week, { days: 1 }).keys;
  expect([end, horizon]).toEqual(['2024-01-16T00:00Z', { hours: 24 }]);
});
