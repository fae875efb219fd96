import { hasOutageNews, outageNews } from '../plan/outage-news.js';
import { TOLERANCE } from '../plan/plan.js';
import type { Replanning, Trip } from '../results/results.js';
import { spanOf } from '../scenario/outages.js';
import type { Scenario } from '../scenario/scenario.js';
import { rollingGrid } from '../scheduler/problem/grid.js';
import { type Problem, withMoreKnots } from '../scheduler/problem/problem.js';
import { horizonAt } from '../scheduler/problem/reach.js';
import { carryCommitment, windowOf } from '../scheduler/problem/seam.js';
import { withTrips } from '../scheduler/problem/trips.js';
import {
  continuingProblem,
  heldBackFor,
  inflowComesLate,
  openingProblem,
} from '../scheduler/problem/window.js';
import type { Scheduler } from '../scheduler/solver-process.js';
import { NoPlanError } from '../support/errors.js';
import { isoTime, MINUTE, SAMPLE, SECOND } from '../support/time.js';
import type { Forecast } from './forecast.js';
import { storesOf, type TwinState } from './state.js';
import { loadFault } from './validate-load.js';
import { seamFault } from './validate-seam.js';

export interface Planner {
  readonly scenario: Scenario;
  readonly scheduler: Scheduler;
  readonly gap?: number;
  /** The safety net of each step. */
  readonly seconds: number;
}

/** The scenario as it opens with these volumes. A run that opens again is free of the initial states. */
function openingWith(scenario: Scenario, state: TwinState): Scenario {
  const { thermal, hydro, batteries } = scenario.system;
  const { volumesMm3, batteriesMwh } = storesOf(scenario.system, state);
  const { openedAt } = state;
  const free = openedAt === undefined ? {} : { initial: undefined };
  const system = {
    ...scenario.system,
    thermal: thermal.map((unit) => ({ ...unit, ...free })),
    hydro: hydro.map((plant, m) => ({ ...plant, ...free, initialMm3: volumesMm3[m] })),
    batteries: batteries.map((unit, b) => ({ ...unit, initialMwh: batteriesMwh[b] })),
  };
  return { ...scenario, system };
}

/** The problem of the window that opens at `now`, and the units that an outage has just tripped. */
function windowAt(
  scenario: Scenario,
  state: TwinState,
  now: number,
  forecast: Forecast,
): { problem: Problem; trips: Trip[] } {
  const { standing, volumesMm3 } = state;
  const horizon = horizonAt(scenario, now, standing?.plan.knots.at(-1));
  const usual = rollingGrid(horizon, scenario.anchor, now, standing?.grid.nodes[0]);
  const samples = forecast((usual.knots[usual.knots.length - 1] - now) / SAMPLE);
  const stores = storesOf(scenario.system, state);
  const executedUntil = now + scenario.replanMinutes * MINUTE;
  const extras = { heldBackMm3: heldBackFor(scenario, samples), executedUntil };
  function withKnotsAt(early: readonly number[]): [Problem, Trip[]] {
    if (standing)
      return withTrips(
        { ...continuingProblem(scenario, usual, early, samples, standing, stores), ...extras },
        standing.plan,
      );
    const first = withMoreKnots(openingProblem(scenario, usual, samples), early);
    return withTrips({ ...first, opening: { ...first.opening, transit: stores.transit }, ...extras });
  }
  const plain = withKnotsAt([]);
  const low = scenario.system.batteries.some(({ minMwh }, b) => stores.batteriesMwh[b] < minMwh - TOLERANCE);
  // To take over from a tripped unit, to charge at once or to wait for late inflow takes a knot soon.
  const hurried = plain[1].length > 0 || low || inflowComesLate(scenario, usual, samples, volumesMm3);
  const [problem, trips] = hurried
    ? withKnotsAt([now + SAMPLE, executedUntil].filter((knot) => knot < usual.knots[1]))
    : plain;
  return { problem, trips };
}

/**
 * Makes a new plan from `now`, or keeps the one in force if no valid one comes of it. If that has run out, the new one
 * inherits the water and the batteries' energy alone.
 */
export async function replan(
  planner: Planner,
  before: TwinState,
  now: number,
  forecast: Forecast,
): Promise<[TwinState, Replanning]> {
  const { scheduler, gap, seconds } = planner;
  const ranOut = now >= (before.standing?.plan.knots.at(-1) ?? Infinity);
  const state = ranOut ? { ...before, standing: undefined, executed: undefined } : before;
  const { standing } = state;
  const scenario = standing ? planner.scenario : openingWith(planner.scenario, state);
  const began = performance.now();
  const asked = windowAt(scenario, state, now, forecast);
  const { trips } = asked;
  const carried = standing && {
    commitment: carryCommitment(standing, asked.problem),
    slackMwh: standing.slackMwh,
    penalty: standing.penalty,
    due:
      now >= standing.grid.nodes[1] || Boolean(state.outdated) || hasOutageNews(scenario, standing.plan, now),
  };
  const request = { problem: asked.problem, goal: 'roll', gap, seconds, carried } as const;
  let result = await scheduler.schedule(request);
  // With no plan to fall back on, a solver that was lost gets a second chance.
  if (!standing && result.status === 'failed' && result.lost) result = await scheduler.schedule(request);
  const problem = (result.status === 'planned' && result.problem) || asked.problem;
  const { samples } = problem;
  const putOff = trips.filter(
    ({ unit }) => !problem.outages.some((outage) => outage.unit === unit && spanOf(outage)[0] === now),
  );
  const fallback =
    result.status === 'planned'
      ? (loadFault(asked.problem, result.plan) ?? seamFault(scenario, state, problem, result.plan, putOff))
      : result.reason;
  // A unit that only lost its slope is not reported, nor one that the simulator had already cut.
  const news = outageNews(problem.outages, state.executed?.piece, now);
  const cut = trips.filter(
    ({ unit, fromMw, toMw }) =>
      Math.abs(fromMw - toMw) > TOLERANCE && news.some((outage) => outage.unit === unit),
  );
  const replanning = {
    time: now,
    ...(cut.length > 0 && { trips: cut }),
    fallback,
    timedOut: result.timedOut,
    seconds: (performance.now() - began) / SECOND,
  };

  if (result.status === 'planned' && fallback === undefined) {
    const { plan, commitment, slackMwh, penalty } = result;
    const next = {
      ...before,
      outdated: false,
      openedAt: state.openedAt ?? now,
      standing: { plan, ...windowOf(problem), commitment, slackMwh, penalty },
      usedForecasts: {
        ...state.usedForecasts,
        continuous: { from: now, loadMw: samples.load, availableMw: samples.renewable },
      },
    };
    return [next, replanning];
  }
  if (ranOut)
    throw new NoPlanError(
      `the last valid plan ran out at ${isoTime(now)}, and there is no new one: ${fallback}`,
    );
  if (!standing) throw new NoPlanError(`no first plan for ${isoTime(now)}: ${fallback}`);
  return [state, replanning];
}
