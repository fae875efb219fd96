import { expect, test } from 'vitest';
import { buildModel } from '../../src/scheduler/model/model.js';
import { fixedDomain } from '../../src/scheduler/problem/domain.js';
import { solveMilp } from '../../src/solver/solve.js';
import { total } from '../../src/support/numbers.js';
import { HOUR } from '../../src/support/time.js';
import { between, everywhere, flat, integralOf, roll, solve } from '../support/features.js';
import { solved, wasm } from '../support/in-process.js';
import { plant, rise, unit, waterWorth } from '../support/scenarios.js';

test.each([0, 60])(
  'each area has the price of its marginal unit, through a cable less its losses (steps of %i)',
  async (stepMinutes) => {
    const system = (maxMw) => ({
      thermal: [unit('a', { costPerMwh: 18 }), unit('b', { area: 'b', mustRun: true })],
      cables: [{ id: 'c', from: 'a', to: 'b', maxMw, lossFraction: 0.1 }],
    });
    for (const [maxMw, price] of [
      [20, 50],
      [90, 20],
    ]) {
      const { plan } = await solve(
        { system: system(maxMw), load: { a: () => 30, b: () => 40 }, hours: 2 },
        { stepMinutes },
      );
      everywhere(plan.areas.a.pricePerMwh, 18);
      everywhere(plan.areas.b.pricePerMwh, price);
    }
  },
);

test('scarce water is worth the fuel that it saves, and plenty is worth its cut', async () => {
  const segments = [{ maxM3s: 100, mwPerM3s: 2 }];
  for (const [initialMm3, perM3sHour] of [
    [0.036, 2 * 50],
    [50, 12],
  ]) {
    const system = {
      hydro: [plant('p', { segments, initialMm3 })],
      thermal: [unit('t')],
      cuts: waterWorth({ p: 12 }),
    };
    const { plan } = await solve({ system, load: flat(30), hours: 2 });
    everywhere(plan.hydro.p.waterValuePerMm3, perM3sHour / 0.0036, 3);
  }
});

test('a rolling price moves from one unit to the next, and the seam leaves no mark on it', async () => {
  const system = {
    thermal: [unit('base', { maxMw: 60, costPerMwh: 20 }), unit('peak', { costPerMwh: 80, mustRun: true })],
  };
  const { dispatch } = await roll({
    system,
    load: { a: (h) => 40 + 40 * rise(h, 2, 4) },
    hours: 6,
    horizon: { hours: 3 },
    replanMinutes: 20,
  });
  everywhere(between(dispatch, dispatch.areas.a.pricePerMwh, 0, 2), 20);
  everywhere(between(dispatch, dispatch.areas.a.pricePerMwh, 4, 6), 80);
});

const STEP = 1e-3;
const shifted = (values, by, size) => values.map((value, i) => value + size * (by[i] ?? 0));

/** The slopes of the cost on either side, with the commitment fixed. They differ only where the LP is degenerate. */
async function slopes({ commitment }, change) {
  const [less, same, more] = await Promise.all(
    [-STEP, 0, STEP].map(async (size) => {
      const { milp, baseline } = buildModel(change(size), fixedDomain(commitment), { everyRow: true });
      return (await solveMilp(wasm, milp, { seconds: 60 })).solution.objective + baseline;
    }),
  );
  return [(same - less) / STEP, (more - same) / STEP];
}

/** Every figure lies between its two slopes, and many are pinned by them. */
function expectSlopes(checks) {
  for (const { figure, down, up } of checks) {
    expect(figure).toBeGreaterThan(down - 2e-3);
    expect(figure).toBeLessThan(up + 2e-3);
  }
  const pinned = checks.filter(({ down, up }) => up - down < 1e-2);
  expect(pinned.length).toBeGreaterThan(checks.length / 3);
  expect(new Set(pinned.map(({ figure }) => figure.toFixed(1))).size).toBeGreaterThan(1);
}

const CASES = {
  'a reference case': () => solved('test/cases/small-1/scenario.yaml', { gap: 0.01 }),
  'uneven knots, late water and a plant with no storage': () =>
    solve({
      system: {
        hydro: [
          plant('top', {
            maxMw: 30,
            maxMm3: 0.3,
            initialMm3: 0.1,
            inflowM3s: 9,
            dischargeTo: 'low',
            travelMinutes: 40,
          }),
          plant('low', { maxMm3: 0, initialMm3: 0, inflowM3s: 3, segments: [{ maxM3s: 60, mwPerM3s: 0.4 }] }),
        ],
        thermal: [
          unit('base', { maxMw: 45, costPerMwh: 20, rampUpMwPerMin: 0.3 }),
          unit('peak', { costPerMwh: 80, mustRun: true }),
        ],
        cuts: waterWorth({ top: 35, low: 8 }),
      },
      load: { a: (h) => 62 + 30 * Math.sin(1.3 * h - 1) },
      horizon: { fine: { stepMinutes: 15, hours: 1 } },
    }),
};

test.each(Object.keys(CASES))(
  'prices and water values are the finite differences of the cost: %s',
  async (name) => {
    const result = await CASES[name]();
    const { problem, plan } = result;
    const { system, grid } = problem;
    const hours = grid.knots.slice(1).map((knot, h) => (knot - grid.knots[h]) / HOUR);
    const [power, water] = [[], []];
    for (const [a, { id }] of system.areas.entries()) {
      const withLoad = (bump) => (size) => ({
        ...problem,
        loadMw: problem.loadMw.with(
          a,
          problem.loadMw[a].map((piece, h) => shifted(piece, bump[h] ?? [], size)),
        ),
      });
      for (let h = 0; h + 1 < hours.length; h++) {
        // The two smallest smooth bumps at the knot after h.
        const share = hours[h + 1] / (hours[h] + hours[h + 1]);
        const bumps = [
          [plan.areas[id].pricePerMwh[h][2], { [h]: [0, 0, 1, share], [h + 1]: [share] }],
          [plan.areas[id].pricePerMwh[h + 1][1], { [h]: [0, 0, 0, 1 - share], [h + 1]: [1 - share, 1] }],
        ];
        for (const [figure, bump] of bumps) {
          const mwh = total(Object.entries(bump).map(([i, piece]) => (hours[i] * total(piece)) / 4));
          const [down, up] = (await slopes(result, withLoad(bump))).map((slope) => slope / mwh);
          power.push({ figure, down, up });
        }
      }
      const [down, up] = await slopes(result, withLoad(hours.map(() => [1, 1, 1, 1])));
      power.push({ figure: integralOf(plan, plan.areas[id].pricePerMwh), down, up });
    }
    for (const [m, { id, maxMm3, segments }] of system.hydro.entries()) {
      // A step in inflow would make a plant with no storage jump, so its water is held to the price of what it gives.
      for (const h of maxMm3 === 0 ? hours.keys() : []) {
        const [, early, late] = plan.areas.a.pricePerMwh[h];
        expect(plan.hydro[id].waterValuePerMm3[h][0] * 0.0036).toBeCloseTo(
          (segments[0].mwPerM3s * (early + late)) / 2,
          4,
        );
      }
      for (const h of maxMm3 > 0 ? hours.keys() : []) {
        const [down, up] = await slopes(result, (size) => ({
          ...problem,
          inflowM3s: problem.inflowM3s.with(m, shifted(problem.inflowM3s[m], { [h]: 1 }, size)),
        }));
        water.push({ figure: -plan.hydro[id].waterValuePerMm3[h][0] * 0.0036 * hours[h], down, up });
      }
    }
    expectSlopes(power);
    expectSlopes(water);
  },
);

test('water in an empty lake that nothing draws on is worth nothing, whatever it would cost to fill it', async () => {
  const lake = { id: 'lake', maxMm3: 100, initialMm3: 0 };
  const hydro = [plant('p', { minMw: 10, dischargeTo: 'lake', spillTo: 'lake' }), lake];
  const { dispatch } = await roll({
    system: { thermal: [unit('t')], hydro, cuts: waterWorth({ p: 80 }) },
    load: flat(60),
    hours: 1,
  });
  everywhere(dispatch.hydro.p.mw, 0);
  everywhere(dispatch.hydro.lake.waterValuePerMm3, 0);
});
