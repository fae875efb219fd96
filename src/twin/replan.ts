import { hasNews, outageNews } from '../plan/news.js';
import { TOLERANCE } from '../plan/plan.js';
import { spanOf } from '../scenario/notices.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Ruled } from '../scenario/schedules.js';
import { carryCommitment, windowOf } from '../scheduler/problem/seam.js';
import type { TraceEntry } from '../scheduler/schedule.js';
import { type Scheduler, scheduleInsisting } from '../scheduler/solver-process.js';
import { NoPlanError } from '../support/errors.js';
import { HOUR, isoTime, MINUTE, SAMPLE, SECOND } from '../support/time.js';
import type { Outlook } from './prices.js';
import { type Attempt, openingWith, type ScheduleState } from './state.js';
import { loadFault } from './validate-load.js';
import { seamFault } from './validate-seam.js';
import { windowAt } from './window-at.js';

/** The moves that the search tried for one plan. */
export interface SearchTrace {
  readonly schedule: string;
  /** When the plan begins, in milliseconds since the epoch. */
  readonly time: number;
  readonly moves: readonly TraceEntry[];
}

export interface Planner {
  readonly scenario: Scenario;
  readonly scheduler: Scheduler;
  readonly gap?: number;
  /** The safety net of each step. */
  readonly seconds: number;
  /** Of a variation of the search. */
  readonly seed?: number;
  readonly onTrace?: (trace: SearchTrace) => void;
}

/**
 * Makes a new plan from `now` on the samples up to `asOf`, or keeps the one in force if no valid one comes of it. If that has run out, the new one
 * inherits the water and the batteries' energy alone.
 */
export async function replan(
  planner: Planner,
  ruled: Ruled,
  before: ScheduleState,
  now: number,
  asOf: number,
  outlook: Outlook,
): Promise<Attempt> {
  const { scheduler, gap, seconds, seed } = planner;
  const ranOut = now >= (before.standing?.plan.knots.at(-1) ?? Infinity);
  const state = ranOut || !before.standing ? { ...before, standing: undefined, executed: undefined } : before;
  const { standing } = state;
  const scenario = standing ? ruled : openingWith(ruled, state);
  const began = performance.now();
  const asked = windowAt(scenario, state, now, asOf, outlook);
  const { trips, usedForecast } = asked;
  const carried = standing && {
    commitment: carryCommitment(standing, asked.problem),
    slackMwh: standing.slackMwh,
    penalty: standing.penalty,
    bases: state.bases,
    due: now >= standing.grid.nodes[1] || Boolean(state.outdated) || hasNews(scenario, standing.plan, now),
  };
  const request = { problem: asked.problem, goal: 'roll', gap, seconds, carried, seed } as const;
  // With no plan to fall back on, or none to come soon, a solver that was lost gets a second chance.
  const insists = !standing || scenario.replanMinutes * MINUTE > SAMPLE;
  const result = await (insists ? scheduleInsisting(scheduler, request) : scheduler.schedule(request));
  if (result.status === 'planned')
    planner.onTrace?.({ schedule: ruled.rule.name, time: now, moves: result.trace });
  const problem = (result.status === 'planned' && result.problem) || asked.problem;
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
    ...(result.status === 'planned' &&
      fallback === undefined &&
      result.gap !== undefined && {
        gap: result.gap,
        excess: { cost: result.excess ?? 0, hours: ((result.plan.knots.at(-1) as number) - now) / HOUR },
      }),
    timedOut: result.timedOut,
    seconds: (performance.now() - began) / SECOND,
  };

  if (result.status === 'planned' && fallback === undefined) {
    const { plan, commitment, slackMwh, penalty, bases } = result;
    const own = { plan, ...windowOf(problem, commitment), commitment, slackMwh, penalty };
    return { replanning, made: { standing: own, usedForecast, bases, madeAt: outlook.seen.time } };
  }
  if (ranOut)
    throw new NoPlanError(
      `the last valid plan ran out at ${isoTime(now)}, and there is no new one: ${fallback}`,
    );
  if (!standing) throw new NoPlanError(`no first plan for ${isoTime(now)}: ${fallback}`);
  return { replanning };
}
