import { describe, expect, test } from 'vitest';
import { check, loadScenario } from '../../src/index.js';
import { shortfallWarnings } from '../../src/results/warnings.js';
import { mean } from '../../src/support/numbers.js';
import { between, everywhere, flat, integralOf, roll, solve } from '../support/features.js';
import { near } from '../support/in-process.js';
import { at, plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const MM3 = 0.0036;
const step = (low, high) => ({ a: (h) => (h < 1.5 ? low : high) });
const prices = ({ areas }) => areas.a.pricePerMwh.flat();

describe.each([
  {},
  { stepMinutes: 120 },
  { stepMinutes: 5, commitmentMinutes: 60 },
  { fine: { stepMinutes: 10, hours: 2 } },
])('on the knots %j', (horizon) => {
  const keys = { horizon, hours: 3, replanMinutes: 15 };

  test('a step between the very limits of a unit is met, at its price', async () => {
    const own = {
      ...keys,
      system: { thermal: [unit('t', { minMw: 50, maxMw: 80, mustRun: true })] },
      load: step(50, 80),
    };
    const [{ slackMwh, plan }, { summary, dispatch }] = [await solve(own), await roll(own)];
    expect([slackMwh, summary.shortfallMwh]).toEqual(near([0, 0], 6));
    everywhere([prices(plan), prices(dispatch)], 50, 3);
  });

  test('a step beyond them is shortfall of its own size, and no surplus', async () => {
    const own = {
      ...keys,
      system: { thermal: [unit('t', { minMw: 50, maxMw: 70, mustRun: true })] },
      load: step(50, 80),
    };
    const { summary } = await roll(own);
    expect(summary.shortfalls.filter(({ peakMw }) => peakMw < 0)).toEqual([]);
    expect(Math.abs(summary.shortfallMwh / 15 - 1)).toBeLessThan(0.2);
  });
});

test('a plant alone passes from one segment to the next between two knots', async () => {
  const segments = [1.2, 1].map((mwPerM3s) => ({ maxM3s: 40, mwPerM3s }));
  const keys = {
    system: { hydro: [plant('p', { segments })], cuts: waterWorth({ p: 20 }) },
    load: { a: (h) => 31 + 12 * h },
    hours: 3,
  };
  expect([(await solve(keys)).slackMwh, (await roll(keys)).summary.shortfallMwh]).toEqual(near([0, 0], 6));
});

test('a short peak above all capacity is still shortfall', async () => {
  const load = { a: (h) => (h > 1.5 && h < 5 / 3 ? 100 : 60) };
  const { slackMwh } = await solve({
    system: { thermal: [unit('t', { maxMw: 88 })] },
    load,
    horizon: { stepMinutes: 5, commitmentMinutes: 60 },
    hours: 3,
  });
  expect(slackMwh).toBeGreaterThan(2 - 1e-6);
});

test('no warning rounds a shortfall to nothing', () => {
  const episodes = [{ area: 'a', from: at(0), to: at(1), peakMw: 0.000123, mwh: 0.0000071 }];
  expect(
    shortfallWarnings({ system: { areas: [{ id: 'a' }] }, timezone: 'UTC', horizon: {} }, { episodes }),
  ).toEqual([expect.stringContaining('short by up to 0.00012 MW, 0.0000071 MWh')]);
});

describe('a reservoir that runs dry between plans', () => {
  const keys = {
    load: flat(60),
    inflow: { p: (h) => (h < 0.5 ? 40 : 0) },
    forecast: 'learned',
    span: [-2, 3],
    hours: 3,
    replanMinutes: 120,
  };
  const pond = (more) => plant('p', { maxMw: 40, maxMm3: 20 * MM3, initialMm3: 10 * MM3, ...more });

  test.each([{}, { minMw: 15, startMinutes: 10 }])(
    'gives no more than its water, and the rest is shortfall (%j)',
    async (more) => {
      const system = {
        areas: [{ id: 'a', reserveUpMw: 5 }],
        hydro: [pond(more)],
        thermal: [unit('t')],
        cuts: waterWorth({ p: 1 }),
      };
      const { dispatch, summary } = await roll({ ...keys, system });
      const { mw, volumeMm3, reserveUpMw } = dispatch.hydro.p;
      expect(integralOf(dispatch, mw) + volumeMm3.at(-1) / MM3).toBeCloseTo(30, 3);
      everywhere(between(dispatch, mw, 1, 2), 0, 3);
      everywhere(between(dispatch, reserveUpMw, 1, 2), 0);
      expect(mean(dispatch.areas.a.shortfallMw[18])).toBeGreaterThan(30);
      expect(summary.warnings.join()).toMatch(/ran dry/);
      everywhere(between(dispatch, dispatch.areas.a.shortfallMw, 2.25, 3), 0);
    },
  );

  test('stops the pump that draws on it', async () => {
    const hydro = [plant('top'), pond({ maxMw: 0, segments: [] })];
    const pumps = [{ id: 'lift', area: 'a', from: 'p', to: 'top', maxMw: 4, mwPerM3s: 0.1 }];
    const system = { hydro, pumps, thermal: [unit('t')], cuts: waterWorth({ top: 60 }) };
    const { dispatch } = await roll({ ...keys, system });
    expect(dispatch.hydro.top.volumeMm3.at(-1) - 50 + dispatch.hydro.p.volumeMm3.at(-1)).toBeCloseTo(
      30 * MM3,
      5,
    );
    everywhere(between(dispatch, dispatch.pumps.lift.mw, 1, 2), 0, 3);
  });
});

test('a negative inflow empties a reservoir, and takes no more', async () => {
  const keys = {
    system: { hydro: [plant('p', { initialMm3: 5 * MM3, inflowM3s: -4 })], thermal: [unit('t')] },
    load: flat(30),
    hours: 3,
  };
  for (const plan of [(await solve(keys)).plan, (await roll(keys)).dispatch]) {
    expect(plan.hydro.p.volumeMm3.at(-1)).toBeCloseTo(0, 6);
    expect(integralOf(plan, plan.hydro.p.unmetM3s) - integralOf(plan, plan.hydro.p.mw)).toBeCloseTo(7, 3);
  }
});

test('a narrow spillway opens ahead of a flood, and one that is too narrow is a breach', async () => {
  const keys = (maxSpillM3s) => ({
    system: {
      hydro: [plant('p', { maxMw: 10, maxMm3: 100 * MM3, initialMm3: 100 * MM3, maxSpillM3s })],
      thermal: [unit('t')],
    },
    load: flat(30),
    inflow: { p: (h) => (h > 2 && h < 3 ? 150 : 10) },
    replanMinutes: 30,
  });
  const { dispatch, summary } = await roll(keys(60));
  expect([Math.max(...dispatch.hydro.p.spillM3s.flat()), summary.breaches]).toEqual([near(60), []]);
  expect((await roll(keys(20))).summary.breaches).toMatchObject([
    { subject: 'hydro.p', limit: 'maxSpillM3s' },
  ]);
});

test('an output just outside its limits is taken as at them, and one far outside is refused', () => {
  const opening = (mw) =>
    loadScenario(
      writeScenario({ system: { thermal: [unit('t', { initial: { on: true, mw } })] }, load: flat(200) }),
    );
  expect(opening(201).system.thermal[0].initial.mw).toBe(200);
  expect(check(opening(201)).warnings).toEqual([expect.stringMatching(/"t" opens at 201 MW/)]);
  expect(() => opening(300)).toThrow(/cannot give 300 MW/);
});
