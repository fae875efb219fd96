// The search's shortcuts: they must save work, and lose nothing.
import { afterEach, describe, expect, test, vi } from 'vitest';
import { buildModel, wholeMilp } from '../../src/scheduler/model/model.js';
import { wholeDomain } from '../../src/scheduler/problem/domain.js';
import { schedule } from '../../src/scheduler/schedule.js';
import { hasLargeFleet } from '../../src/scheduler/search/policy.js';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { solveMilp } from '../../src/solver/solve.js';
import { mean } from '../../src/support/numbers.js';
import { HOUR, SAMPLE } from '../../src/support/time.js';
import { near, problemOf, rolled, solved, wasm } from '../support/in-process.js';
import { at, plant, rise, START, unit, waterWorth, writeScenario } from '../support/scenarios.js';

/** HiGHS's status. */
const OPTIMAL = 7;

afterEach(() => vi.restoreAllMocks());

/** The real solver, which counts what it does. */
function counting() {
  const counts = { iterations: 0, milps: 0 };
  const backend = {
    name: 'wasm',
    run: (milp, options, start, read) =>
      wasm.run(milp, options, start, (run) => {
        // The LP that breaks ties has no labels, and always starts cold.
        if (milp.labels) counts.iterations += run.info('simplex_iteration_count');
        counts.milps += Number(milp.integrality.includes(1));
        return read(run);
      }),
  };
  return { counts, backend };
}

/** Forecasts by a function of the hours since the start, and of those at which the forecast is made. */
const forecasting = (mwAt) => (_series, _history, now, count) =>
  Array.from({ length: count }, (_, i) =>
    mwAt((now + (i + 0.5) * SAMPLE - START) / HOUR, (now - START) / HOUR),
  );

const shortfallOf = ({ result }) => Math.max(...result.plan.areas.a.shortfallMw.flat());

describe('a carried basis', () => {
  const file = writeScenario({
    system: {
      thermal: [unit('coal', { maxMw: 90, costPerMwh: 30, rampUpMwPerMin: 0.5 }), unit('gas')],
      hydro: [plant('lake', { maxMm3: 1, initialMm3: 0.5, inflowM3s: 20 })],
      cuts: waterWorth({ lake: 40 }),
    },
    load: { a: (hours) => 150 + 70 * Math.sin(hours / 2) },
    hours: 1,
    span: [0, 14],
    horizon: { hours: 12, fine: { stepMinutes: 15, hours: 2 } },
  });

  test('gives the optimum of a cold start in fewer iterations, and survives a checkpoint', async () => {
    const [warm, cold] = [counting(), counting()];
    for (const { request, result } of (await rolled(file)).windows.slice(1)) {
      const from = (bases) => ({ ...request, carried: { ...request.carried, bases } });
      const stored = JSON.parse(JSON.stringify(request.carried.bases));
      expect((await schedule(warm.backend, from(stored))).plan).toEqual(result.plan);
      expect((await schedule(cold.backend, from(undefined))).objective).toBeCloseTo(result.objective, 3);
    }
    expect(warm.counts.iterations).toBeLessThan(cold.counts.iterations / 2);
  });

  test('of another system costs no more than iterations', async () => {
    const { request, result } = (await rolled(file)).windows[1];
    const { problem } = problemOf('test/cases/small-2/scenario.yaml');
    const { bases } = await schedule(wasm, { problem, goal: 'roll', seconds: 300 });
    const again = await schedule(wasm, { ...request, carried: { ...request.carried, bases } });
    expect(again.objective).toBeCloseTo(result.objective, 3);
  });
});

describe('a large thermal fleet', () => {
  const thermal = Array.from({ length: 26 }, (_, n) =>
    unit(`g${n}`, {
      minMw: 40 - n,
      maxMw: 110 - 3 * n,
      costPerMwh: 20 + 2 * n,
      startupCost: 900 - 30 * n,
      noLoadCostPerHour: 100,
    }),
  );
  const load = (hours) => 800 + 400 * Math.sin(hours / 3);
  const fleet = (keys) =>
    writeScenario({
      system: { thermal },
      load: { a: load },
      span: [-1, 16],
      horizon: { hours: 12 },
      ...keys,
    });

  test("has a bound below HiGHS's own plan, and a plan within the gap of that", async () => {
    const { problem, objective, bound } = await solved(fleet({ hours: 12 }), { gap: 0.0028 });
    expect(hasLargeFleet(problem)).toBe(true);
    const whole = await solveMilp(wasm, wholeMilp(problem), { seconds: 300, relativeGap: 1e-3 });
    expect(bound).toBeLessThanOrEqual(whole.solution.objective + 1e-3);
    expect(objective).toBeGreaterThanOrEqual(whole.bound - 1e-3);
    expect(objective - bound).toBeLessThanOrEqual(0.0028 * objective);
  });

  test.each(['prove', 'roll'])('has a plan in hand before HiGHS branches, to %s', async (goal) => {
    const { problem, context } = problemOf(fleet({ hours: 12 }));
    const { counts, backend } = counting();
    const cutOff = new Error('cut off');
    const told = [];
    const run = schedule(backend, { problem, goal, gap: 0, seconds: 300 }, async ({ plan }) => {
      told.push([counts.milps, validatePlan(context, plan)]);
      throw cutOff;
    });
    await expect(run).rejects.toBe(cutOff);
    expect(told).toEqual([[0, []]]);
  });

  test('calls standbys at once for load that a forecast adds, and revises once a period', async () => {
    const more = (hours, now) => (now > 0.4 ? 500 * (rise(hours, 4, 5) - rise(hours, 6, 7)) : 0);
    const forecaster = forecasting((hours, now) => load(hours) + more(hours, now));
    const { windows, summary, violations } = await rolled(fleet({ hours: 1.25 }), { forecaster });
    expect([violations, summary.fallbacks, summary.warnings]).toEqual([[], 0, []]);
    expect(Math.max(...windows.map(shortfallOf))).toBeLessThan(1e-6);
    const revised = windows.filter(({ result }) => result.gap !== undefined);
    expect(revised.map(({ result }) => result.plan.knots[0])).toEqual([at(0), at(1)]);
    expect(summary.worstGap).toBe(Math.max(...revised.map(({ result }) => result.gap)));
    expect(summary.worstGap).toBeLessThan(0.01);
  });
});

test('a large gap is reported, and warned of', async () => {
  const file = writeScenario({ system: { thermal: [unit('gas')] }, load: { a: () => 100 }, hours: 0.25 });
  const meddle = (result, step) => (step === 1 ? { ...result, gap: 0.05 } : result);
  expect((await rolled(file)).summary).toMatchObject({ worstGap: 0, warnings: [] });
  expect((await rolled(file, { meddle })).summary).toMatchObject({
    worstGap: 0.05,
    schedules: { continuous: { worstGap: 0.05 } },
    warnings: [expect.stringMatching(/continuous ended 5% above its bound/)],
  });
});

describe('shortfall that a revision has left', () => {
  const system = {
    thermal: [
      unit('base', { maxMw: 100, mustRun: true }),
      unit('peak', { minMw: 10, maxMw: 50, costPerMwh: 80, startupCost: 100, startMinutes: 10 }),
    ],
    hydro: [plant('lake', { maxMw: 20, segments: [{ maxM3s: 20, mwPerM3s: 1 }] })],
    cuts: waterWorth({ lake: 40 }),
  };
  const file = writeScenario({
    system,
    load: { a: () => 100 },
    hours: 1,
    span: [-1, 10],
    horizon: { hours: 8 },
  });
  const evening = (hours) => rise(hours, 5, 6);

  test('is not searched again while it only grows, hours ahead', async () => {
    const forecaster = forecasting((hours, now) => 100 + (90 + 120 * now) * evening(hours));
    const { windows } = await rolled(file, { forecaster });
    expect(windows.at(-1).result.slackMwh).toBeGreaterThan(3 * windows[0].result.slackMwh);
    expect(windows.map(({ result }) => result.gap !== undefined)).toEqual([
      true,
      ...new Array(11).fill(false),
    ]);
  });

  test('does not keep a unit from starting for more that is near', async () => {
    const soon = (hours, now) => (now > 0.2 ? 50 * rise(hours, 1, 2) : 0);
    const forecaster = forecasting((hours, now) => 100 + soon(hours, now) + 90 * evening(hours));
    const { plan } = (await rolled(file, { forecaster })).windows[3].result;
    const before = plan.areas.a.shortfallMw.filter((_, h) => plan.knots[h] < at(5));
    expect(Math.max(...before.flat())).toBeLessThan(1e-6);
  });
});

test('a battery takes up the jump of a plant that starts, with no MILP', async () => {
  // The plants have no minimum in common, so neither can stop as the other starts.
  const hydro = [30, 17].map((minMw, n) =>
    plant(`p${n}`, { minMw, maxMw: 50, segments: [{ maxM3s: 50, mwPerM3s: 1 }] }),
  );
  const battery = { id: 'b', area: 'a', maxMw: 40, maxMwh: 40, initialMwh: 20 };
  const file = writeScenario({
    system: {
      thermal: [unit('gas', { costPerMwh: 100, mustRun: true })],
      hydro,
      batteries: [battery],
      cuts: waterWorth({ p0: 20, p1: 20 }),
    },
    load: { a: (hours) => 20 + 75 * (rise(hours, 6, 10) - rise(hours, 16, 20)) },
    hours: 24,
  });
  const { counts, backend } = counting();
  const { problem } = problemOf(file);
  const { objective, bound } = await schedule(backend, { problem, goal: 'prove', gap: 0.0028, seconds: 300 });
  expect(objective - bound).toBeLessThanOrEqual(0.0028 * Math.abs(objective));
  expect(counts.milps).toBe(0);
});

test.each(['prove', 'roll'])(
  'a time limit that ends the first search leaves its plan, to %s',
  async (goal) => {
    const { problem } = problemOf('test/cases/small-2/scenario.yaml');
    const clock = performance.now.bind(performance);
    let late = 0;
    vi.spyOn(performance, 'now').mockImplementation(() => clock() + late);
    // The time is up as soon as one solution has whole thermal units.
    const backend = {
      name: 'wasm',
      run: (milp, options, start, read) =>
        wasm.run(milp, options, start, (run) => {
          if (run.modelStatus === OPTIMAL && wholeIn(run.solution().values)) late = HOUR;
          return read(run);
        }),
    };
    const { integrality } = buildModel(problem, wholeDomain(problem, 'loose')).milp;
    const wholeIn = (values) =>
      integrality.every((binary, i) => !binary || Math.abs(values[i] - Math.round(values[i])) < 1e-6);
    const result = await schedule(backend, { problem, goal, gap: 0, seconds: 300 });
    expect([late, result.status, result.timedOut]).toEqual([HOUR, 'planned', true]);
  },
);

test('a bound above a valid plan is an error, and is not clamped', async () => {
  const { problem } = problemOf('test/cases/small-2/scenario.yaml');
  const relaxation = buildModel({ ...problem, exactBalance: true }, wholeDomain(problem, 'loose')).milp;
  const overstating = {
    name: 'wasm',
    run: (milp, ...rest) =>
      wasm.run(
        milp.cost.length === relaxation.cost.length ? { ...milp, offset: milp.offset + 500 } : milp,
        ...rest,
      ),
  };
  expect(await schedule(overstating, { problem, goal: 'prove', seconds: 300 })).toMatchObject({
    status: 'failed',
    reason: expect.stringMatching(/a bound that is [\d.]+ above a valid plan/),
  });
});

test('a plant at the edge of a zone follows a new forecast, and its water stays the price', async () => {
  const segments = [
    { maxM3s: 100, mwPerM3s: 1 },
    { maxM3s: 100, mwPerM3s: 0.8 },
  ];
  const file = writeScenario({
    system: {
      thermal: [unit('nuclear', { maxMw: 50, costPerMwh: 9, mustRun: true })],
      hydro: [plant('lake', { maxMw: 180, segments })],
      cuts: waterWorth({ lake: 40 }),
    },
    load: { a: () => 145 },
    hours: 0.75,
    span: [-1, 5],
    horizon: { hours: 3, fine: { stepMinutes: 15, hours: 2 } },
  });
  // The hour's revision puts the plant above 100 MW, and the next forecast needs less than that.
  const forecaster = forecasting((hours, now) => 160 - (now > 0.05 ? 20 * rise(hours, 0.1, 0.5) : 0));
  const { dispatch } = await rolled(file, { forecaster });
  const prices = dispatch.areas.a.pricePerMwh.map(mean);
  expect(Math.min(...prices)).toBeGreaterThan(40 - 1e-3);
  expect(Math.max(...prices)).toBeLessThan(50 + 1e-3);
  expect([dispatch.hydro.lake.mw.at(-1)[3], dispatch.thermal.nuclear.mw.at(-1)[3]]).toEqual(
    near([90, 50], 0),
  );
});
