// The bottom line, and plans that look to it.
import { describe, expect, test } from 'vitest';
import { loadScenario, solve } from '../../src/index.js';
import { total } from '../../src/support/numbers.js';
import { near, rolled } from '../support/in-process.js';
import { ALONE, plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';
import { addTable, edited } from '../support/shadow.js';

const PREMIUMS = { upPerMwh: 30, downPerMwh: 20 };
const scenarioOf = (keys) =>
  writeScenario({
    system: { thermal: [unit('t')] },
    hours: 2,
    span: [-30, 8],
    horizon: { hours: 3 },
    ...keys,
  });
const drifting = { load: { a: (h) => 80 + 20 * Math.sin(h) + 10 * Math.max(0, h) }, forecast: 'learned' };

async function run(file) {
  const result = await rolled(file, { rivals: true });
  expect([...result.violations, ...result.rivalViolations]).toEqual([]);
  const rows = (schedule) =>
    result.results.flatMap(({ imbalances }) => imbalances.filter((row) => row.schedule === schedule));
  return { ...result, rows };
}

describe('the total cost', () => {
  test('follows one rule for all, at prices that are series', async () => {
    const [reference, up] = [(h) => 40 + 10 * Math.floor(h), (h) => (h < 0.5 ? 5 : 300)];
    const file = scenarioOf(drifting);
    edited(file, (scenario) => {
      scenario.balancing = {
        referencePerMwh: addTable(file, 'spot.csv', [-2, 3], 1, reference),
        ...PREMIUMS,
        areas: { a: { upPerMwh: addTable(file, 'up.csv', [0, 3], 0.25, up) } },
      };
    });
    const { summary, rows } = await run(file);
    for (const [name, own] of Object.entries(summary.schedules)) {
      const sum = (price) => total(rows(name).map(({ mw }, i) => (price(mw, i / 12) * mw) / 12));
      const [energyCost, balancingCost] = [
        sum((_, h) => reference(h)),
        sum((mw, h) => (mw > 0 ? up(h) : -20)),
      ];
      const cost = (50 * total(rows(name).map(({ supplyMw }) => supplyMw))) / 12;
      const expected = { cost, energyCost, balancingCost, totalCost: cost + energyCost + balancingCost };
      expect(
        Object.keys(expected).map((key) => own[key]),
        name,
      ).toEqual(near(Object.values(expected)));
    }
    const { steps60, continuous } = summary.schedules;
    expect(summary.savings.steps60.net).toBeCloseTo(steps60.totalCost - continuous.totalCost, 9);
    expect(summary.referencePerMwh).toEqual({ a: { source: 'given', mean: 45, min: 40, max: 50 } });
    expect(summary.warnings).toEqual([]);
  });

  test('is the same for gross prices as for the premiums that they hold', async () => {
    const totals = async (balancing) => (await run(scenarioOf({ ...drifting, balancing }))).summary;
    const [gross, net] = [await totals({ upPerMwh: 80, downPerMwh: -30 }), await totals(PREMIUMS)];
    for (const [name, { totalCost }] of Object.entries(net.schedules))
      expect(gross.schedules[name]).toMatchObject({ energyCost: 0, totalCost: near(totalCost) });
    expect([gross, net].map(({ referencePerMwh: { a } }) => [a.source, a.mean])).toEqual([
      ['gross', 0],
      ['derived', near(50)],
    ]);
  });

  test('takes a derived price from the marginal source in each area, and never from a penalty', async () => {
    const system = {
      thermal: [unit('cheap', { maxMw: 50, costPerMwh: 30 }), unit('dear', { maxMw: 50, costPerMwh: 70 })],
      hydro: [plant('p', { area: 'b' })],
      cuts: waterWorth({ p: 22 }),
    };
    const load = { a: (h) => [40, 80, 130][Math.min(2, Math.max(0, Math.floor(h)))], b: () => 50 };
    const file = scenarioOf({ system, load, hours: 3, schedules: { continuous: false, steps15: false } });
    const { results, summary } = await run(file);
    const hourly = [0, 12, 24].map((i) => results[i].prices.map(({ referencePerMwh }) => referencePerMwh));
    expect(hourly).toEqual(
      near([
        [30, 22],
        [70, 22],
        [70, 22],
      ]),
    );
    expect(summary.schedules.steps60).toMatchObject({ shortfallMwh: near(30), energyCost: near(30 * 70) });
    const once = await solve(loadScenario(file));
    expect(once.schedules.steps60).toMatchObject({ totalCost: near(summary.schedules.steps60.totalCost, 3) });
  });
});

describe('economic tracking', () => {
  const balancing = { ...PREMIUMS, referencePerMwh: 50 };
  const peaker = unit('peak', {
    minMw: 10,
    costPerMwh: 70,
    startupCost: 500,
    startMinutes: 5,
    initial: { on: false },
  });
  const system = { thermal: [unit('t', { maxMw: 100 }), peaker] };
  const starts = (plan) => Math.max(...plan.thermal.peak.mw.flat()) > 0;

  test('starts no unit to chase half a megawatt, in curves or in steps', async () => {
    const keys = { system, balancing, load: { a: () => 100.5 }, span: [0, 8] };
    const economic = await run(
      scenarioOf({
        ...keys,
        tracking: 'economic',
        schedules: { exact: { shape: 'steps', stepMinutes: 60, tracking: 'exact' } },
      }),
    );
    expect([...economic.dispatches].filter(([, plan]) => starts(plan)).map(([name]) => name)).toEqual([
      'exact',
    ]);
    for (const name of ['continuous', 'steps60', 'steps15'])
      expect(economic.summary.schedules[name]).toMatchObject({
        totalCost: near(2 * (5000 + 0.5 * 80)),
        shortfallMwh: near(1),
      });
    expect(economic.summary.warnings).toEqual([]);
  });

  test('starts it where that is cheaper than balancing', async () => {
    const load = { a: (h) => 100 + 60 * Math.min(1, Math.max(0, h - 0.5)) };
    const { dispatches, summary } = await run(scenarioOf({ system, balancing, load, tracking: 'economic' }));
    expect([...dispatches.values()].map(starts)).toEqual([true, true, true]);
    expect(summary.shortfallMwh).toBeLessThan(2);
  });

  test('follows the forecast where nothing is gained by missing it', async () => {
    const keys = { balancing, load: drifting.load, schedules: ALONE };
    const [exact, economic] = [
      await run(scenarioOf(keys)),
      await run(scenarioOf({ ...keys, tracking: 'economic' })),
    ];
    expect(economic.dispatch.thermal.t.mw).toEqual(near(exact.dispatch.thermal.t.mw));
  });

  test('puts a step where the premiums on its samples balance, in solve too', async () => {
    const load = { a: (h) => 60 + 12 * h };
    const file = scenarioOf({
      load,
      span: [0, 8],
      balancing: { ...balancing, upPerMwh: 70 },
      tracking: 'economic',
    });
    // Two of twelve samples are left short at 70, and nine over at 20.
    expect((await run(file)).rows('steps60')[0].supplyMw).toBeCloseTo(69.5, 6);
    expect((await solve(loadScenario(file))).schedules.steps60.balancingCost).toBeCloseTo(
      (3 * (3 * 70 + 45 * 20)) / 12,
      4,
    );
  });

  test('leans to the cheaper side of its own forecast errors', async () => {
    const keys = { ...drifting, schedules: ALONE, balancing: { ...balancing, upPerMwh: 200, downPerMwh: 5 } };
    const [exact, economic] = [
      await run(scenarioOf(keys)),
      await run(scenarioOf({ ...keys, tracking: 'economic' })),
    ];
    expect(economic.summary.schedules.continuous.totalCost).toBeLessThan(
      exact.summary.schedules.continuous.totalCost,
    );
    const supplied = ({ rows }) => total(rows('continuous').map(({ supplyMw }) => supplyMw));
    expect(supplied(economic)).toBeGreaterThan(supplied(exact) + 1);
  });

  test('warns when it leaves much of the load to others', async () => {
    const keys = { load: { a: () => 80 }, schedules: ALONE, tracking: 'economic' };
    const { summary } = await run(scenarioOf({ ...keys, balancing: { ...PREMIUMS, referencePerMwh: 10 } }));
    expect(summary.schedules.continuous).toMatchObject({ cost: 0, totalCost: near(160 * 40) });
    expect(summary.warnings).toEqual([expect.stringMatching(/^Area "a" plans to be short by up to 80 MW/)]);
  });
});
