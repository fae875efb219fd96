import type { Plan } from '../plan/plan.js';
import type { Backend } from '../solver/backend.js';
import { planAt } from './model/read-plan.js';
import type { Commitment } from './problem/domain.js';
import type { Problem } from './problem/problem.js';
import { relax } from './problem/relax.js';
import { breakTies } from './search/break-ties.js';
import { type Found, type ScheduleRequest, Scheduling } from './search/scheduling.js';
import { withTruePrices } from './search/true-prices.js';

export interface Schedule {
  readonly status: 'planned';
  readonly plan: Plan;
  /** What it solves, if that has more knots or another load curve than was asked for. */
  readonly problem?: Problem;
  readonly commitment: Commitment;
  /** The paper's objective, plus the price of any shortfall and broken soft limits. */
  readonly objective: number;
  /** On the whole problem. −Infinity if none was proven. */
  readonly bound: number;
  readonly slackMwh: number;
  /** The price of the soft limits that it breaks. */
  readonly penalty: number;
  readonly timedOut: boolean;
}

export type ScheduleResult =
  | Schedule
  | {
      readonly status: 'failed';
      readonly reason: string;
      readonly timedOut: boolean;
      /** The solver's process died or was killed. */
      readonly lost?: boolean;
    };

function scheduleOf(
  { problem: asked }: ScheduleRequest,
  { session: { problem }, best, bound }: Found,
  timedOut: boolean,
): Schedule {
  const { model, commitment, objective, slackMwh, penalty } = best;
  return {
    status: 'planned',
    plan: planAt(model, best),
    ...(problem !== asked && { problem: { ...problem, inForce: undefined } }),
    commitment,
    objective: objective + model.baseline,
    bound: Math.min(bound, objective) + model.baseline,
    slackMwh,
    penalty,
    timedOut,
  };
}

/** Blocks its thread. `onImproved` hears of each better plan, as what would stand if the search were cut off. */
export async function schedule(
  backend: Backend,
  request: ScheduleRequest,
  onImproved?: (interim: Schedule) => void,
): Promise<ScheduleResult> {
  const { problem, carried, seconds } = request;
  const scheduling = new Scheduling(backend, request);
  if (request.goal === 'price') {
    const relaxed = await scheduling.relaxed(problem);
    return relaxed
      ? scheduleOf(request, relaxed, false)
      : { status: 'failed', reason: 'no prices', timedOut: false };
  }
  let found = await scheduling.search(
    problem,
    carried,
    onImproved && ((better) => onImproved(scheduleOf(request, better, true))),
  );
  if (!found && !scheduling.timedOut) found = await scheduling.search(relax(problem));
  if (found) {
    const plan = await scheduling.withoutFalseShortfall(found);
    const best = await withTruePrices(plan.session, await breakTies(plan.session, plan.best), plan !== found);
    return scheduleOf(request, { ...plan, best }, scheduling.timedOut || plan.session.timedOut);
  }
  const { timedOut } = scheduling;
  const reason = timedOut
    ? `no plan was found within ${seconds} s; raise --time-limit`
    : 'no plan keeps the limits even with shortfall allowed; look for a creek that needs more water through its turbine than the reservoir holds, or an initial state that cannot be kept';
  return { status: 'failed', reason, timedOut };
}
