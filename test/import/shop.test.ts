import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { importWatercourse } from '../../src/import/import.js';
import { loadScenario } from '../../src/scenario/load.js';
import { futureCost } from '../../src/scenario/system.js';
import { mean } from '../../src/support/numbers.js';
import { cli, json } from '../support/cli.js';
import { time } from '../support/features.js';
import { DATA, readJson, scratch, writeFiles } from '../support/files.js';
import { near, solved } from '../support/in-process.js';
import { generator, imported, link, read, reservoir, shopCase, txy, writeShopCase, xy } from './shop-case.js';

/** What a Mm³ gives at 100 m and 90%. */
const MWH_PER_MM3 = (0.00981 * 100 * 0.9) / 0.0036;

test('a case runs as it is, and its generator runs when the price is above its water', async () => {
  const { scenario, module, system, series, lost, warnings } = imported();
  expect(module('Lake')).toMatchObject({
    maxMm3: 100,
    initialMm3: 50,
    tailwaterM: 100,
    generators: [{ id: 'G1', minMw: 20, startupCost: 10 }],
  });
  expect(system.markets).toEqual([
    { id: '1', area: 'area1', maxBuyMw: 0, maxSellMw: 999, spreadPerMwh: 2, stepMinutes: 60 },
  ]);
  expect(system.cuts[0].waterValuePerMm3.Lake).toBeCloseTo(40 * MWH_PER_MM3, 2);
  expect(series.split('\n').slice(0, 3)).toEqual([
    'time,price 1,inflow Lake',
    `${time(0)},30,10`,
    `${time(1)},30,15`,
  ]);
  expect([lost, warnings]).toEqual([[], []]);
  const { plan } = await solved(scenario, { stepMinutes: 60 });
  expect(plan.hydro['Lake.G1'].mw.map(mean)).toEqual(near([0, 0, 40, 40]));
});

test('the four parts may lie in a folder, beside a file that changes an attribute', () => {
  const { time, model, connections, commands } = shopCase();
  const later = { model: { reservoir: { Lake: { start_vol: 70 } } } };
  const folder = writeFiles({
    'time.yaml': time,
    'model.yaml': model,
    'connections.yaml': connections,
    'commands.yaml': commands,
    'z.yaml': later,
  });
  expect(read(folder).module('Lake')).toMatchObject({ initialMm3: 70, maxMm3: 100 });
  expect(() => importWatercourse(folder, { out: folder })).toThrow('is the folder to import');
});

test('times are read in the zone that is given', () => {
  const { loaded, series } = imported(undefined, { timezone: 'Europe/Oslo' });
  expect([loaded.timezone, loaded.start, series.split('\n')[1]]).toEqual([
    'Europe/Oslo',
    Date.parse(time(-1)),
    `${time(-1)},30,10`,
  ]);
});

test('maintenance and lower limits for a time become outages, and a flag switches a limit off', () => {
  const { keys, module, series } = imported(({ model }) => {
    Object.assign(model.generator.G1, {
      maintenance_flag: txy({ 0: 0, 1: 1, 2: 0 }),
      max_p_constr: txy({ 0: 38, 3: 25 }),
    });
    Object.assign(model.plant.Plant, { min_q_constr: txy(25), min_q_constr_flag: txy({ 0: 0, 2: 1 }) });
    Object.assign(model.reservoir.Lake, {
      min_head_constr: txy(197),
      tactical_limit_max: txy({ 0: 90, 1: Number.NaN }),
    });
  });
  expect(keys.outages).toEqual([
    { unit: 'hydro.Lake.G1', from: time(1), to: time(2), maxMw: 0 },
    { unit: 'hydro.Lake.G1', from: time(3), to: time(4), maxMw: 25 },
  ]);
  expect(module('Lake')).toMatchObject({
    minMm3: 20,
    generators: [{ maxMw: 38 }],
    minDischargeM3s: { file: 'series.csv' },
  });
  expect(
    series
      .trim()
      .split('\n')
      .map((row) => row.split(',').slice(2).join()),
  ).toEqual([
    'most volume Lake,inflow Lake,least discharge Lake',
    '90,10,0',
    '100,15,0',
    '100,20,25',
    '100,20,25',
  ]);
});

const withLower = ({ model, connections }, keys = {}) => {
  model.reservoir.Lower = reservoir(50, keys);
  connections.push(link('Plant', 'Lower'));
};

test('gates and rivers become the ways out, with their delays, and what finds none is listed', () => {
  const { module, lost } = imported((own) => {
    withLower(own);
    own.model.plant.Plant.time_delay = 2;
    own.model.gate = { Flood: {}, Side: { max_discharge: 12, min_flow: txy(1) }, Away: { max_discharge: 3 } };
    own.model.river = { Bed: { time_delay_const: 0.5, inflow: txy(4) } };
    own.connections.push(
      ...[
        link('Lake', 'Flood', { connection_type: 'connection_spill' }),
        link('Flood', 'Bed'),
        link('Bed', 'Lower'),
      ],
      ...[
        link('Lake', 'Side', { connection_type: 'connection_bypass' }),
        link('Side', 'Lower'),
        link('Lake', 'Away'),
      ],
    );
  });
  expect(module('Lake')).toMatchObject({
    ...{ dischargeTo: 'Lower', dischargeTravelMinutes: 120, spillTo: 'Lower', spillTravelMinutes: 30 },
    ...{ bypassTo: 'Lower', maxBypassM3s: 12, minBypassM3s: 1 },
  });
  expect(lost).toEqual(['Away']);
});

test('a junction gives the plant its largest reservoir, and a creek adds to that', () => {
  const { module, series, lost } = imported(({ model, connections }) => {
    model.reservoir.Pond = reservoir(195, { max_vol: 2, start_vol: 1 });
    model.junction = {
      Fork: { loss_factor_1: 0.5, loss_factor_2: 0.5 },
      Brook: { loss_factor_1: 0.001, loss_factor_2: 0.5 },
    };
    model.creek_intake = { Brook: { inflow: txy(9), max_inflow: 3 } };
    connections.splice(
      0,
      1,
      link('Pond', 'Fork', { order: 0 }),
      link('Lake', 'Fork', { order: 1 }),
      link('Brook', 'Plant', { from_type: 'junction' }),
    );
    connections.push(
      link('Fork', 'Brook', { to_type: 'junction', order: 0 }),
      link('Brook', 'Brook', { from_type: 'creek_intake', to_type: 'junction', order: 1 }),
    );
  });
  expect([module('Pond').dischargeTo, module('Lake').tunnelLoss, series.split('\n')[1]]).toEqual([
    'Lake',
    0.001,
    `${time(0)},30,13`,
  ]);
  expect(lost).toEqual(['Fork', 'Brook', 'Brook inflow']);
});

test('a second plant at a reservoir runs too, and a pump lifts to it', async () => {
  const { scenario, system } = imported((own) => {
    withLower(own);
    Object.assign(own.model.plant, { Other: { outlet_line: 100 } });
    Object.assign(own.model.generator, { G2: generator() });
    own.model.pump = { P1: { p_max: 30, turb_eff_curves: [xy([20], [80], 140)] } };
    own.connections.push(link('Lake', 'Other'), link('Other', 'G2'), link('P1', 'Plant'));
  });
  expect(system.pumps).toMatchObject([
    { from: 'Lower', to: 'Lake', maxMw: 30, mwPerM3s: near((0.00981 * 100) / 0.8) },
  ]);
  expect((await solved(scenario, { stepMinutes: 60 })).plan.hydro['Other.G2'].mw.map(mean)).toEqual(
    near([0, 0, 40, 40]),
  );
});

const costAt = ({ loaded }, ...volumes) => futureCost(loaded.system, [...volumes, 0, 0]);

test('tables of water values add up, and a price per MWh stands on the value below', () => {
  const table = (values) => ({ water_value_input: [xy([0, 60], values)] });
  const tables = imported((own) => {
    withLower(own, table([2000, 1000]));
    Object.assign(own.model.reservoir.Lake, table([12_000, 9000]));
  });
  expect([costAt(tables, 50, 50), costAt(tables, 70, 40), costAt(tables, 40, 80)]).toEqual([
    0, -190_000, 80_000,
  ]);
  const mixed = imported((own) => withLower(own, table([2000, 1000])));
  expect(costAt(mixed, 49, 50)).toBeCloseTo(2000 + 40 * MWH_PER_MM3, 1);
});

/** Income of 5e6 at 40 Mm³ with a slope of 12,000, and of 5.3e6 at 70 with one of 8,000, times the factor. */
const withCuts =
  (factors) =>
  ({ model, connections }) => {
    const curves = (x, y) =>
      Object.entries(factors).map(([ref, factor]) =>
        xy(
          x,
          y.map((own) => own * factor),
          Number(ref),
        ),
      );
    model.reservoir.Lake.water_value_input = curves([40, 70], [12_000, 8000]);
    model.cut_group = { Week: { rhs: curves([0, 0], [5e6, 5.3e6]) } };
    connections.push(link('Week', 'Lake'));
  };

test("cuts keep their shape, and are taken at the market's mean price", () => {
  for (const factors of [{ 0: 1 }, { 30: 0.5, 60: 1.5 }]) {
    const cuts = imported(withCuts(factors));
    expect([costAt(cuts, 40), costAt(cuts, 50), costAt(cuts, 70)]).toEqual([120_000, 0, -180_000]);
  }
});

test('cuts that seem to be in another currency give a warning, and are converted only at a rate that is given', () => {
  const doubtful = imported(withCuts({ 0: 10 }));
  expect(costAt(doubtful, 40)).toBe(1_200_000);
  expect(doubtful.warnings).toEqual([
    expect.stringMatching(/worth 489 where the market pays 45.*--water-rate/),
  ]);
  expect(imported(withCuts({ 0: 10 }), { waterRate: 1 }).warnings).toEqual([]);
  expect(costAt(imported(withCuts({ 0: 10 }), { waterRate: 10 }), 40)).toBe(120_000);
});

test.each([
  [
    ({ model }) => Object.assign(model.reservoir.Lake, { max_vol: 'big' }),
    /model\.reservoir\.Lake\.max_vol: must be a number/,
  ],
  [({ model }) => Object.assign(model.reservoir.Lake, { inflow: { Monday: 3 } }), /"Monday" is no time/],
  [
    ({ connections }) => connections.push(link('Plant', 'Sea')),
    /connections: "Sea" is no object of the model/,
  ],
  [({ connections }) => connections.shift(), /model\.plant\.Plant: no connection leads to it/],
  [({ model }) => Object.assign(model.generator.G1, { penstock: 2 }), /penstock: is 2, but its plant has 1/],
  [({ model }) => Object.assign(model, { market: {} }), /neither a price nor a load/],
  [({ time }) => Object.assign(time, { endtime: undefined }), /time\.endtime: is missing/],
])('a faulty case is refused: %#', (change, message) => {
  expect(() => imported(change)).toThrow(message);
});

test("another format's flag is refused", async () => {
  const { status, stderr } = await cli(['import', writeShopCase(), '--inflow-share', 2]);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/--inflow-share has no use for .* read as SHOP/),
  ]);
});

/** Its first day. Its water values are in another currency than its prices. */
const fornebu = () =>
  json([
    'import',
    join(DATA, 'shop/b_example_fornebu_without_commands.yaml'),
    '--days',
    1,
    '--water-rate',
    10.25,
    '--out',
    scratch(),
  ]);

/** The plan's power against ρ g × head × discharge × efficiency, from the case's own file. */
function dalbyErrors({ hydro }) {
  const { model } = parse(readFileSync(join(DATA, 'shop/b_example_fornebu_without_commands.yaml'), 'utf8'));
  const on = ({ x, y }, at) => {
    const i = Math.min(
      x.length - 2,
      Math.max(
        0,
        x.findLastIndex((own) => own <= at),
      ),
    );
    return y[i] + ((y[i + 1] - y[i]) * (at - x[i])) / (x[i + 1] - x[i]);
  };
  const { gen_eff_curve, turb_eff_curves } = model.generator.Dalby_G1;
  const { mw, dischargeM3s, commitment } = hydro.Lensvik.generators.Dalby_G1;
  return mw.flatMap(([own], h) => {
    if (commitment[h].some((u) => u < 1)) return [];
    const [upper, lower] = ['Lensvik', 'Dalbysvatn'].map((id) =>
      on(model.reservoir[id].vol_head, hydro[id].volumeMm3[h]),
    );
    const loss =
      model.plant.Dalby.main_loss[0] +
      model.plant.Dalby.penstock_loss[0] +
      model.junction.Sandvika.loss_factor_1;
    const headM = upper - lower - loss * hydro.Lensvik.dischargeM3s[h][0] ** 2;
    const m3s = dischargeM3s[h][0];
    return Math.abs(
      (0.00981 * headM * m3s * on(turb_eff_curves[0], m3s) * on(gen_eff_curve, own)) / 1e4 / own - 1,
    );
  });
}

test.skipIf(!DATA)(
  'Fornebu is solved to its gap, on curves within 1% of the true ones',
  { tags: 'slow' },
  async () => {
    const [river, out] = [await fornebu(), scratch()];
    expect(river).toMatchObject({ reservoirs: 16, plants: 9, generators: 12 });
    const { gap, curveError } = await json(['solve', river.scenario, '--out', out]);
    expect([gap <= 0.0028, curveError.worst < 0.01]).toEqual([true, true]);
    const errors = dalbyErrors(readJson(out, 'plan.json'));
    expect([errors.length > 12, Math.max(...errors) < 0.01]).toEqual([true, true]);
    expect((await json(['check', river.scenario, '--plan', join(out, 'plan.json')])).violations).toEqual([]);
  },
);

test.skipIf(!DATA)(
  "Fornebu replays a day, and generators run when the price is above their water's worth",
  { tags: ['slow', 'long'], timeout: 1_800_000 },
  async () => {
    const [river, out] = [await fornebu(), scratch()];
    const summary = await json(['replay', river.scenario, '--out', out]);
    for (const own of Object.values(summary.schedules))
      expect(own).toMatchObject({ fallbacks: 0, violations: 0 });
    expect(summary.curveError.worst).toBeLessThan(0.01);
    const { hydro, markets } = readJson(out, 'dispatch.json');
    const { system } = loadScenario(river.scenario);
    // Over the middle of each hour: what the price pays as a generator runs, or else at its top, as a share of what its water is worth.
    for (const { id, owner, segments, maxMw } of system.hydro.filter((own) => own.owner)) {
      const below = system.hydro.find((own) => own.id === owner.id).dischargeTo;
      const { mw, dischargeM3s } = hydro[owner.id].generators[id.slice(owner.id.length + 1)];
      for (let i = 6; i < 288; i += 12) {
        const worth = hydro[owner.id].waterValuePerMm3[i][0] - hydro[below].waterValuePerMm3[i][0];
        const atTop = maxMw / segments.reduce((sum, { maxM3s }) => sum + maxM3s, 0);
        const mwhPerMm3 = (mean(mw[i]) > 0 ? mean(mw[i]) / mean(dischargeM3s[i]) : atTop) / 0.0036;
        const share = (markets.Dayahead.pricePerMwh[i][0] * mwhPerMm3) / worth;
        if (Math.abs(share - 1) > 0.1 && worth > 0)
          expect([id, i, mean(mw[i]) > 0]).toEqual([id, i, share > 1]);
      }
    }
  },
);
