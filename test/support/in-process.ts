// The real model, solver and twin without a process of their own, so that a test can look inside.

import { filter, from, lastValueFrom, map, toArray } from 'rxjs';
import { expect } from 'vitest';
import { causalForecaster, perfectForecaster } from '../../src/forecast/forecaster.js';
import { inputsOf, withinFarms, withVarying } from '../../src/inputs/by-target.js';
import { HISTORY } from '../../src/inputs/history.js';
import { RunTotals } from '../../src/results/run-totals.js';
import { loadScenario } from '../../src/scenario/load.js';
import { onGenerators } from '../../src/scenario/outages.js';
import { framedCount, horizonEnd } from '../../src/scenario/scenario.js';
import { ruledBy, schedulesOf } from '../../src/scenario/schedules.js';
import { cubicGrid, stepGrid } from '../../src/scheduler/problem/grid.js';
import { withTrips } from '../../src/scheduler/problem/trips.js';
import { openingProblem } from '../../src/scheduler/problem/window.js';
import { schedule } from '../../src/scheduler/schedule.js';
import { DEFAULT_GAP } from '../../src/scheduler/search/policy.js';
import { validationContext } from '../../src/simulator/validator/context.js';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { openWasm } from '../../src/solver/wasm.js';
import { alignFrames } from '../../src/streams/align-frames.js';
import { knownInFiles } from '../../src/streams/files/announcements.js';
import { readAllSeries, samplesOf } from '../../src/streams/files/series.js';
import { fileEvents, readUpdates } from '../../src/streams/files/source.js';
import { timesBetween } from '../../src/support/time.js';
import { dispatchesOf } from '../../src/twin/dispatch.js';
import { runTwin } from '../../src/twin/pipeline.js';
import { ALONE } from './scenarios.js';

export const wasm = await openWasm();

export function problemOf(file, stepMinutes = 0) {
  const loaded = loadScenario(file);
  const scenario = { ...loaded, outages: onGenerators(loaded.system, loaded.outages ?? []) };
  const [start, end] = [scenario.start, horizonEnd(scenario)];
  const all = readAllSeries(scenario, start, end);
  const samples = inputsOf(
    scenario,
    (i) => samplesOf(scenario, all[i], start, end),
    (value) => timesBetween(start, end).map(() => value),
  );
  const grid = stepMinutes
    ? stepGrid(stepMinutes, scenario.anchor, start, end, scenario.horizon.coarse && scenario.horizon)
    : cubicGrid(scenario.horizon, scenario.anchor, start, end);
  const [problem] = withTrips(
    openingProblem(
      scenario,
      grid,
      withVarying(withinFarms(scenario, samples), knownInFiles(scenario, all, { from: start, to: end })),
    ),
  );
  return { scenario, problem, context: validationContext(scenario, problem.inflowM3s) };
}

/** Builds, solves and validates. A `gap` of null leaves it to the search. */
export async function solved(file, { stepMinutes = 0, gap = 0 } = {}) {
  const built = problemOf(file, stepMinutes);
  const result = await schedule(wasm, {
    problem: built.problem,
    goal: 'prove',
    gap: gap ?? undefined,
    seconds: 300,
  });
  expect(result).toMatchObject({ status: 'planned', timedOut: false });
  const { problem = built.problem } = result;
  const context = validationContext(built.scenario, problem.inflowM3s);
  expect(validatePlan(context, result.plan)).toEqual([]);
  return { ...built, ...result, problem, context };
}

/**
 * Replays, and validates each stitched dispatch. `meddle` may change each plan of the scheduler, `meddleWithPrices` each
 * reference plan, and `feed` the events.
 * Only the continuous schedule runs, unless the scenario names others or `rivals` is set.
 */
export async function rolled(
  file,
  {
    meddle = (result) => result,
    forecaster = undefined,
    feed = (events) => events,
    rivals = false,
    meddleWithPrices = (result) => result,
  } = {},
) {
  const loaded = loadScenario(file);
  const scenario = rivals ? loaded : { ...loaded, schedules: loaded.schedules ?? ALONE };
  const { start, end } = scenario;
  const all = readAllSeries(scenario, start, end);
  const windows = [];
  let latest = Promise.resolve();
  const scheduler = {
    async schedule(request) {
      // One at a time, as in a solver's process.
      latest = latest.then(() => schedule(wasm, request));
      const result = await latest;
      if (request.goal === 'price') return meddleWithPrices(result);
      windows.push({ request, result });
      return meddle(result, windows.length - 1, request);
    },
  };
  const own =
    scenario.forecast === 'perfect'
      ? perfectForecaster(
          scenario,
          all.map(({ values }) => values),
        )
      : causalForecaster(scenario);
  const results = await lastValueFrom(
    from(feed([...fileEvents(all, readUpdates(scenario, all), start - HISTORY, end)])).pipe(
      alignFrames({ seriesCount: framedCount(scenario), from: start - HISTORY, start, to: end, lateness: 0 }),
      runTwin({ scenario, scheduler, forecaster: forecaster ?? own, seconds: 120 }),
      map(([, results]) => results),
      filter(Boolean),
      toArray(),
    ),
  );
  const totals = new RunTotals(scenario, DEFAULT_GAP);
  for (const result of results) totals.add(result);
  const { plans: dispatches, violations: found } = dispatchesOf(scenario, results);
  const [dispatch] = dispatches.values();
  const executed = results.flatMap(({ operation }) => operation ?? []);
  const inflow = scenario.system.hydro.map((_, m) => executed.map(({ inflowM3s }) => inflowM3s[m]));
  const violations = validatePlan(
    validationContext(ruledBy(scenario, schedulesOf(scenario)[0]), inflow),
    dispatch,
  );
  const rivalViolations = [...found].slice(1).flatMap(([name, own]) => own.map((text) => `${name}: ${text}`));
  return {
    scenario,
    results,
    windows,
    dispatch,
    dispatches,
    violations,
    rivalViolations,
    summary: totals.summary(found),
  };
}

/** A matcher for a number, or for arrays of them. */
export const near = (value, digits = 5) =>
  Array.isArray(value) ? value.map((item) => near(item, digits)) : expect.closeTo(value, digits);
