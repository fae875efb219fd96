import { expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { mean } from '../../src/support/numbers.js';
import { everywhere, flat, roll, solve, time } from '../support/features.js';
import { near } from '../support/in-process.js';
import { unit, waterWorth, writeScenario } from '../support/scenarios.js';

const STEPS = { stepMinutes: 60 };
const hourly = (values) => (h) => values[Math.min(values.length - 1, Math.floor(h))];
const outputs = (plan) => ['p.g', 'p.h'].map((id) => plan.hydro[id].mw.map(mean));
const lake = (keys) => ({ id: 'p', area: 'a', maxMm3: 100, initialMm3: 50, ...keys });
const machine = (id, mwPerM3s, keys = {}) => ({
  id,
  minMw: 20,
  segments: [{ maxM3s: 50 / mwPerM3s, mwPerM3s }],
  ...keys,
});

/** At prices above 30 the first generator pays, and above 40 the second. */
const selling = (prices, second = {}, plant = {}, keys = {}) => ({
  system: {
    hydro: [lake({ generators: [machine('g', 1), machine('h', 0.75, second)], ...plant })],
    markets: [{ id: 'm', area: 'a' }],
    cuts: waterWorth({ p: 30 }),
  },
  price: { m: hourly(prices) },
  ...keys,
});

test('each generator runs when the price is above its own water, and the plant discharges their sum', async () => {
  const { plan } = await solve(selling([25, 35, 45, 35]), STEPS);
  expect(outputs(plan)).toEqual(
    near([
      [0, 50, 50, 50],
      [0, 0, 50, 0],
    ]),
  );
  expect(plan.hydro.p.dischargeM3s.map(mean)).toEqual(near([0, 50, 50 + 50 / 0.75, 50]));
});

test.each([
  [{ startupCost: 240 }, [0, 0, 50, 0]],
  [{ startupCost: 260 }, [0, 0, 0, 0]],
  [{ minUpMinutes: 120 }, [0, 20, 50, 0]],
  [{ minDownMinutes: 180, initial: { on: false, forMinutes: 30 } }, [0, 0, 0, 0]],
])('with %j, an hour that earns 250 has the second give %j', async (keys, mw) => {
  expect(outputs((await solve(selling([25, 36, 45, 35], keys), STEPS)).plan)[1]).toEqual(near(mw));
});

test("a plant's own limit holds the sum", async () => {
  expect(outputs((await solve(selling([90], {}, { maxMw: 80 }), STEPS)).plan).map(mean)).toEqual(
    near([50, 30]),
  );
});

test('an outage takes one generator, or as much of the plant as it says', async () => {
  const outages = [
    { unit: 'p.g', from: time(1), to: time(2) },
    { unit: 'p', from: time(3), maxMw: 35 },
  ];
  expect(outputs((await solve(selling([90], {}, {}, { outages }), STEPS)).plan)).toEqual(
    near([
      [50, 0, 50, 35],
      [50, 50, 50, 0],
    ]),
  );
});

test('a minimum time is carried from plan to plan', async () => {
  const price = { m: { of: hourly([25, 45, 25]), leadHours: 0 } };
  const keys = selling(
    [],
    { minUpMinutes: 100 },
    {},
    { price, forecast: 'learned', hours: 3, replanMinutes: 20, horizon: { stepMinutes: 20, hours: 2 } },
  );
  const { dispatch } = await roll(keys);
  expect(dispatch.hydro['p.h'].mw.filter((piece) => mean(piece) > 1)).toHaveLength(100 / 5);
});

/** ρ g, in MW per m³/s and metre. */
const RHO_G = 0.00981;
const turbine = (id, keys = {}) => ({ id, efficiency: 0.9, maxM3s: 50, ...keys });
const FLAT = { mm3: [0], m: [110] };
/** A plant of 100 m that alone meets the load. */
const headed = (mw, plant, keys = {}) => ({
  system: {
    hydro: [lake({ levels: FLAT, tailwaterM: 10, generators: [turbine('g')], ...plant })],
    cuts: waterWorth({ p: 30 }),
  },
  load: flat(mw),
  hours: 1,
  ...keys,
});

test('output is ρ g × head × discharge × both efficiencies', async () => {
  const generators = [turbine('g', { generatorEfficiency: 0.98 })];
  const { plan } = await solve(headed(RHO_G * 100 * 40 * 0.9 * 0.98, { generators }));
  everywhere(plan.hydro.p.dischargeM3s, 40, 4);
});

test.each([
  ['a tailwater that rises with the flow', { tailwaterM: { m3s: [0, 100], m: [10, 15] } }, 98 * 0.9],
  ['a loss in the tunnel', { tunnelLoss: 0.005 }, (100 - 0.005 * 40 ** 2) * 0.9],
  [
    'curves for two heads',
    {
      generators: [
        {
          id: 'g',
          efficiency: [
            { headM: 80, m3s: [20, 40, 60], fraction: [0.8, 0.86, 0.82] },
            { headM: 120, m3s: [20, 40, 60], fraction: [0.84, 0.9, 0.86] },
          ],
        },
      ],
    },
    100 * 0.88,
  ],
])('with %s, the simulator takes the true 40 m³/s, and the plan is within 1%%', async (_, plant, usefulM) => {
  const { dispatch, summary } = await roll(headed(RHO_G * 40 * usefulM, plant, { replanMinutes: 30 }));
  everywhere(dispatch.hydro.p.dischargeM3s, 40, 4);
  expect(dispatch.hydro.p.volumeMm3.at(-1)).toBeCloseTo(50 - 40 * 0.0036, 6);
  expect(summary.curveError.worst).toBeLessThan(0.01);
});

test('a curve that straight lines cannot follow is warned of', async () => {
  const generators = [{ id: 'g', efficiency: [{ m3s: [10, 60], fraction: [0.82, 0.92] }] }];
  const { summary } = await roll(headed(RHO_G * 100 * 40 * 0.88, { generators }, { replanMinutes: 60 }));
  expect(summary.warnings).toEqual([
    expect.stringMatching(/discharge was up to 3\.2% from that of its true curves/),
  ]);
});

test('two generators lose head to their whole flow in the tunnel, and to their own in each penstock', async () => {
  const penstocks = [
    { id: 'x', loss: 0.001 },
    { id: 'y', loss: 0.001 },
  ];
  const mw = RHO_G * 0.9 * 45 * (100 - 0.0005 * 90 ** 2 - 0.001 * 45 ** 2);
  const generators = [turbine('g', { penstock: 'x', minMw: mw }), turbine('h', { penstock: 'y', minMw: mw })];
  const { dispatch, summary } = await roll(
    headed(2 * mw, { tunnelLoss: 0.0005, penstocks, generators }, { replanMinutes: 30 }),
  );
  everywhere(dispatch.hydro.p.dischargeM3s, 90, 4);
  expect(summary.curveError.worst).toBeLessThan(0.01);
});

test('the reservoir below drowns the tailwater', async () => {
  const keys = headed(RHO_G * 80 * 40 * 0.9, { dischargeTo: 'q' });
  const below = { id: 'q', maxMm3: 10, initialMm3: 1, levels: { mm3: [0], m: [30] } };
  const { plan } = await solve({ ...keys, system: { ...keys.system, hydro: [...keys.system.hydro, below] } });
  everywhere(plan.hydro.p.dischargeM3s, 40, 4);
});

test('as the level falls the same output takes more water, and what the plan missed of that is reported', async () => {
  const plant = { maxMm3: 1, initialMm3: 1, levels: { mm3: [0, 1], m: [90, 110] } };
  const { dispatch, summary, windows } = await roll(headed(30, plant, { hours: 4, replanMinutes: 240 }));
  // With head H = 80 + 20 V, H dV = −P dt / (ρ g η) gives H² = 100² − 40 × 0.0036 P t / (ρ g η).
  const headM = Math.sqrt(100 ** 2 - (40 * 0.0036 * 30 * 4) / (RHO_G * 0.9));
  expect(dispatch.hydro.p.volumeMm3.at(-1)).toBeCloseTo((headM - 80) / 20, 2);
  const [{ result }] = windows;
  expect(summary.curveError.netMm3).toBeCloseTo(
    result.plan.hydro.p.volumeMm3[4] - dispatch.hydro.p.volumeMm3.at(-1),
    8,
  );
  expect(dispatch.hydro.p.dischargeM3s.at(-1)[3]).toBeCloseTo(30 / (RHO_G * 0.9 * headM), 0);
});

test('a reservoir that runs dry stops the last generator first', async () => {
  const generators = [turbine('g', { minMw: 20, maxMw: 30 }), turbine('h', { minMw: 20, maxMw: 30 })];
  const keys = headed(
    60,
    { maxMm3: 0.02, initialMm3: 0.02, generators },
    { forecast: 'learned', span: [-2, 4], replanMinutes: 60 },
  );
  const system = { ...keys.system, thermal: [unit('t', { costPerMwh: 200 })] };
  const { dispatch, summary } = await roll({ ...keys, system, inflow: { p: (h) => (h < 0.25 ? 80 : 30) } });
  expect(['p.g', 'p.h'].map((id) => mean(dispatch.hydro[id].mw.at(-1)))).toEqual(
    near([RHO_G * 100 * 30 * 0.9, 0], 1),
  );
  expect(summary.deficitMm3).toBeGreaterThan(0);
});

test('the validator finds output without water, a short run and a broken block', async () => {
  const faults = async (keys, change) => {
    const { plan, context } = await solve(keys, STEPS);
    const own = structuredClone(plan);
    change(own);
    return validatePlan(context, own).map(({ subject, rule }) => `${subject} ${rule}`);
  };
  const less = ({ hydro }) => {
    for (const id of ['p', 'p.g'])
      hydro[id].dischargeM3s = hydro[id].dischargeM3s.map((piece) => piece.map((m3s) => 0.97 * m3s));
  };
  expect(await faults(headed(30, {}), less)).toContain('hydro.p.g production');
  const shortened = ({ hydro }) => ['commitment', 'mw'].map((key) => hydro['p.h'][key][1].fill(0));
  expect(await faults(selling([25, 36, 45, 35], { minUpMinutes: 120 }), shortened)).toContain(
    'hydro.p.h minimum-time',
  );
  const blocks = selling([45]);
  blocks.system.markets[0].stepMinutes = 120;
  expect(await faults(blocks, ({ markets }) => markets.m.mw[1].fill(-90))).toContain('markets.m block');
});

test.each([
  [{ levels: undefined }, /levels: is missing; generators with an efficiency need it/],
  [{ tailwaterM: 200 }, /levels: lie below the tailwater/],
  [{ tunnelLoss: 3 }, /losses are in m per \(m³\/s\)²/],
  [{ generators: [turbine('g', { efficiency: 92 })] }, /efficiency: must be a fraction/],
  [{ generators: [turbine('g', { penstock: 'x' })] }, /unknown penstock "x"/],
  [{ generators: [turbine('g'), turbine('g')] }, /"p\.g"/],
  [{ startupCost: 5 }, /startupCost: is for a plant with no generators/],
])('a plant with %j is refused', (plant, message) => {
  expect(() => loadScenario(writeScenario(headed(30, plant)))).toThrow(message);
});
