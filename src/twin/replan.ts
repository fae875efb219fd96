import { NoPlanError } from '../errors.js';
import type { Replanning } from '../metrics/sink.js';
import type { Plan } from '../plan/plan.js';
import { joinPlans, withCorrections } from '../plan/splice.js';
import type { Scenario } from '../scenario/scenario.js';
import { rollingGrid } from '../scheduler/grid.js';
import type { Problem } from '../scheduler/problem.js';
import type { ScheduleResult } from '../scheduler/schedule.js';
import { carryCommitment } from '../scheduler/seam.js';
import type { Scheduler } from '../scheduler/solver-process.js';
import { validatePlan } from '../simulator/validator/validate.js';
import { isoTime, MINUTE, SAMPLE, SECOND } from '../time.js';
import { conditionsOf, describeViolation } from './conditions.js';
import type { Inputs } from './inputs.js';
import type { TwinState } from './state.js';
import { continuingProblem, inflowComesLate, openingProblem, reservesFor } from './window.js';

export interface Planner {
  readonly scenario: Scenario;
  readonly scheduler: Scheduler;
  readonly gap?: number;
  /** The safety net of each step. */
  readonly seconds: number;
}

/** Checks a plan together with the sample executed before it, so that the seam is checked too. */
function objection(scenario: Scenario, state: TwinState, problem: Problem, plan: Plan): string | undefined {
  const { executed, openedAt = plan.knots[0] } = state;
  const measured = executed && scenario.volumes?.length;
  const inflow = problem.inflowM3s.map((ahead, m) => (executed ? [executed.inflowM3s[m], ...ahead] : ahead));
  const corrected = measured ? withCorrections(scenario.system, plan, executed?.piece) : plan;
  const violations = validatePlan(
    conditionsOf(scenario, inflow, openedAt),
    executed ? joinPlans([executed.piece, corrected]) : corrected,
  );
  const first = violations.find(({ time }) => time >= plan.knots[0]);
  return first && `the plan is not valid: ${describeViolation(first)}`;
}

/** The scenario as it opens with these volumes. A run that opens again is free of the initial states. */
function openingWith(scenario: Scenario, { volumesMm3, openedAt }: TwinState): Scenario {
  const { thermal, hydro } = scenario.system;
  const free = openedAt === undefined ? {} : { initial: undefined };
  const system = {
    ...scenario.system,
    thermal: thermal.map((unit) => ({ ...unit, ...free })),
    hydro: hydro.map((plant, m) => ({ ...plant, ...free, initialMm3: volumesMm3[m] })),
  };
  return { ...scenario, system };
}

/**
 * Makes a new plan from `now`, or keeps the one in force if no valid one comes of it. If that has run out, the new one
 * inherits the volumes alone.
 */
export async function replan(
  planner: Planner,
  before: TwinState,
  now: number,
  forecast: (count: number) => Inputs<number[]>,
): Promise<[TwinState, Replanning]> {
  const { scheduler, gap, seconds } = planner;
  const ranOut = now >= (before.standing?.plan.knots.at(-1) ?? Infinity);
  const state = ranOut ? { ...before, standing: undefined, executed: undefined } : before;
  const { standing, volumesMm3 } = state;
  const scenario = standing ? planner.scenario : openingWith(planner.scenario, state);
  const began = performance.now();
  const usual = rollingGrid(scenario.horizon, scenario.anchor, now, standing?.grid.nodes[0]);
  const samples = forecast((usual.knots[usual.knots.length - 1] - now) / SAMPLE);

  async function attempt(earlyKnots: readonly number[]): Promise<[Problem, ScheduleResult]> {
    const problem = {
      ...(standing
        ? continuingProblem(scenario, usual, earlyKnots, samples, standing, volumesMm3)
        : openingProblem(scenario, usual, samples)),
      reserveMm3: reservesFor(scenario, samples),
    };
    const carried = standing && {
      commitment: carryCommitment(standing, problem.grid),
      slackMwh: standing.slackMwh,
      due: now >= standing.grid.nodes[1] || Boolean(state.outdated),
    };
    return [problem, await scheduler.schedule({ problem, goal: 'roll', gap, seconds, carried })];
  }

  const early = [now + SAMPLE, now + scenario.replanMinutes * MINUTE];
  const split = inflowComesLate(scenario, usual, samples, volumesMm3);
  let [problem, result] = await attempt(split ? early : []);
  // An inherited gate flow lasts for a quarter of the first interval, which a reservoir that has fallen faster than
  // planned may not survive.
  if (standing && !split && result.status === 'failed' && result.infeasible)
    [problem, result] = await attempt(early);
  // With no plan to fall back on, a solver that was lost gets a second chance.
  if (!standing && result.status === 'failed' && result.lost) [problem, result] = await attempt([]);
  const fallback =
    result.status === 'planned' ? objection(scenario, state, problem, result.plan) : result.reason;
  const replanning = {
    time: now,
    fallback,
    timedOut: result.timedOut,
    seconds: (performance.now() - began) / SECOND,
  };

  if (result.status === 'planned' && fallback === undefined) {
    const { plan, commitment, slackMwh } = result;
    const next = {
      ...before,
      outdated: false,
      openedAt: state.openedAt ?? now,
      standing: { plan, grid: problem.grid, opening: problem.opening, commitment, slackMwh },
      bases: { ...state.bases, continuous: { from: now, loadMw: samples.load } },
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
