import { hasOutageNews, outageNews } from '../plan/outage-news.js';
import { TOLERANCE, TOLERANCE_MM3 } from '../plan/plan.js';
import type { Replanning, Trip } from '../results/results.js';
import { spanOf } from '../scenario/outages.js';
import type { Scenario } from '../scenario/scenario.js';
import { rollingGrid } from '../scheduler/problem/grid.js';
import type { Problem } from '../scheduler/problem/problem.js';
import { carryCommitment } from '../scheduler/problem/seam.js';
import { withTrips } from '../scheduler/problem/trips.js';
import {
  arrivalKnots,
  continuingProblem,
  inflowComesLate,
  openingProblem,
  reservesFor,
  withDryGates,
} from '../scheduler/problem/window.js';
import type { ScheduleResult } from '../scheduler/schedule.js';
import type { Scheduler } from '../scheduler/solver-process.js';
import { NoPlanError } from '../support/errors.js';
import { isoTime, MINUTE, SAMPLE, SECOND } from '../support/time.js';
import type { Forecast } from './forecast.js';
import { storesOf, type TwinState } from './state.js';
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
  const { standing, volumesMm3 } = state;
  const scenario = standing ? planner.scenario : openingWith(planner.scenario, state);
  const began = performance.now();
  const usual = rollingGrid(scenario.horizon, scenario.anchor, now, standing?.grid.nodes[0]);
  const samples = forecast((usual.knots[usual.knots.length - 1] - now) / SAMPLE);

  const stores = storesOf(scenario.system, state);

  function problemWith(extraKnots: readonly number[], flooding = false): [Problem, Trip[]] {
    const extras = { reserveMm3: reservesFor(scenario, samples), rolling: true, flooding };
    if (standing)
      return withTrips(
        { ...continuingProblem(scenario, usual, extraKnots, samples, standing, stores), ...extras },
        standing.plan,
      );
    const first = openingProblem(scenario, usual, samples);
    return withTrips({ ...first, opening: { ...first.opening, transit: stores.transit }, ...extras });
  }

  async function attempt([problem, trips]: [Problem, Trip[]]): Promise<[Problem, Trip[], ScheduleResult]> {
    const carried = standing && {
      commitment: carryCommitment(standing, problem.grid),
      slackMwh: standing.slackMwh,
      penalty: standing.penalty,
      due:
        now >= standing.grid.nodes[1] ||
        Boolean(state.outdated) ||
        hasOutageNews(scenario, standing.plan, now),
    };
    return [problem, trips, await scheduler.schedule({ problem, goal: 'roll', gap, seconds, carried })];
  }

  const early = [now + SAMPLE, now + scenario.replanMinutes * MINUTE].filter((knot) => knot < usual.knots[1]);
  const late = inflowComesLate(scenario, usual, samples, volumesMm3);
  const plain = problemWith(late ? early : []);
  // After a trip, the other units can take over within one sample if there is a knot there.
  const split = late || plain[1].length > 0;
  let [problem, trips, result] = await attempt(split && !late ? problemWith(early) : plain);
  const stuck = (): boolean =>
    standing !== undefined && result.status === 'failed' && Boolean(result.infeasible);
  // An inherited gate flow lasts for a quarter of the first interval, which a reservoir that has fallen faster than
  // planned may not survive.
  if (stuck() && !split) [problem, trips, result] = await attempt(problemWith(early));
  // Nor can a small one pass a short surge from upstream with gates that move by the hour, or hold all of it.
  const surges = stuck() ? arrivalKnots(stores.transit, now) : [];
  if (surges.length > 0) [problem, trips, result] = await attempt(problemWith([...early, ...surges], true));
  if (stuck() && volumesMm3.some((mm3) => mm3 <= TOLERANCE_MM3))
    [problem, trips, result] = await attempt([withDryGates(problem), trips]);
  // With no plan to fall back on, a solver that was lost gets a second chance.
  if (!standing && result.status === 'failed' && result.lost) [problem, trips, result] = await attempt(plain);
  const putOff = trips.filter(
    ({ unit }) => !problem.outages.some((outage) => outage.unit === unit && spanOf(outage)[0] === now),
  );
  const fallback =
    result.status === 'planned' ? seamFault(scenario, state, problem, result.plan, putOff) : result.reason;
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
      standing: {
        plan,
        grid: problem.grid,
        opening: { thermal: problem.opening.thermal },
        commitment,
        slackMwh,
        penalty,
      },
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
