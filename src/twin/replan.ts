import { NoPlanError } from '../errors.js';
import type { Replanning } from '../metrics/sink.js';
import type { Plan } from '../plan/plan.js';
import { joinPlans } from '../plan/splice.js';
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
  const inflow = problem.inflowM3s.map((ahead, m) => (executed ? [executed.inflowM3s[m], ...ahead] : ahead));
  const violations = validatePlan(
    conditionsOf(scenario, inflow, openedAt),
    executed ? joinPlans([executed.piece, plan]) : plan,
  );
  const first = violations.find(({ time }) => time >= plan.knots[0]);
  return first && `the plan is not valid: ${describeViolation(first)}`;
}

/** Makes a new plan from `now`, or keeps the one in force if no valid one comes of it. */
export async function replan(
  planner: Planner,
  state: TwinState,
  now: number,
  forecast: (count: number) => Inputs<number[]>,
): Promise<[TwinState, Replanning]> {
  const { scenario, scheduler, gap, seconds } = planner;
  const { standing } = state;
  const began = performance.now();
  const usual = rollingGrid(scenario.horizon, scenario.anchor, now, standing?.grid.nodes[0]);
  const samples = forecast((usual.knots[usual.knots.length - 1] - now) / SAMPLE);

  async function attempt(earlyKnots: readonly number[]): Promise<[Problem, ScheduleResult]> {
    const problem = {
      ...(standing
        ? continuingProblem(scenario, usual, earlyKnots, samples, standing, state.volumesMm3)
        : openingProblem(scenario, usual, samples)),
      reserveMm3: reservesFor(scenario, samples),
    };
    const carried = standing && {
      commitment: carryCommitment(standing, problem.grid),
      slackMwh: standing.slackMwh,
      due: now >= standing.grid.nodes[1],
    };
    return [problem, await scheduler.schedule({ problem, goal: 'roll', gap, seconds, carried })];
  }

  const early = [now + SAMPLE, now + scenario.replanMinutes * MINUTE];
  const split = inflowComesLate(scenario, usual, samples, state.volumesMm3);
  let [problem, result] = await attempt(split ? early : []);
  // An inherited gate flow lasts for a quarter of the first interval, which a reservoir that has fallen faster than
  // planned may not survive.
  if (standing && !split && result.status === 'failed' && result.infeasible)
    [problem, result] = await attempt(early);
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
      ...state,
      openedAt: state.openedAt ?? now,
      standing: { plan, grid: problem.grid, opening: problem.opening, commitment, slackMwh },
      bases: { ...state.bases, continuous: { from: now, loadMw: samples.load } },
    };
    return [next, replanning];
  }
  if (!standing) throw new NoPlanError(`no first plan for ${isoTime(now)}: ${fallback}`);
  return [state, replanning];
}
