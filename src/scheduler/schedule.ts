import type { Plan } from '../plan/plan.js';
import type { Backend } from '../solver/backend.js';
import { planAt } from './model/read-plan.js';
import type { Commitment } from './problem/domain.js';
import type { Problem } from './problem/problem.js';
import { relax } from './problem/relax.js';
import { breakTies } from './search/break-ties.js';
import { type Found, type ScheduleRequest, Scheduling } from './search/scheduling.js';
import { withTruePrices } from './search/true-prices.js';
import type { Bases } from './search/warm-starts.js';

export type { Bases };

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
  readonly seconds: number;
  /** For the next rolling step to start from. */
  readonly bases?: Bases;
  /** What a rolling step that revised the commitment left to that revision's bound. */
  readonly gap?: number;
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
  scheduling: Scheduling,
  { session: { problem }, best, bound }: Found,
  timedOut: boolean,
): Schedule {
  const { model, commitment, objective, slackMwh, penalty } = best;
  const { request, revisionGap, warm, seconds } = scheduling;
  return {
    status: 'planned',
    plan: planAt(model, best),
    ...(problem !== request.problem && { problem: { ...problem, inForce: undefined } }),
    commitment,
    objective: objective + model.baseline,
    bound: Math.min(bound, objective) + model.baseline,
    slackMwh,
    penalty,
    timedOut,
    seconds,
    ...(request.goal === 'roll' && { bases: warm.all() }),
    ...(revisionGap !== undefined && { gap: revisionGap }),
  };
}

/**
 * Blocks its thread. `onInterim` hears of the best plan so far, as what would stand if the search were cut off. That is
 * before each MILP, which is where HiGHS can overrun its time, and in a proof before each LP too.
 */
export async function schedule(
  backend: Backend,
  request: ScheduleRequest,
  onInterim?: (interim: Schedule) => Promise<void>,
): Promise<ScheduleResult> {
  const { carried, seconds, goal } = request;
  let untold: Found | undefined;
  const telling: Backend = {
    name: backend.name,
    async run(milp, ...rest) {
      if (untold && (goal === 'prove' || milp.integrality.includes(1))) {
        await onInterim?.(scheduleOf(scheduling, untold, true));
        untold = undefined;
      }
      return backend.run(milp, ...rest);
    },
  };
  const onImproved = (better: Found): void => {
    untold = better;
  };
  const scheduling: Scheduling = new Scheduling(telling, request);
  if (goal === 'price') {
    const relaxed = await scheduling.relaxed(request.problem);
    return relaxed
      ? scheduleOf(scheduling, relaxed, false)
      : { status: 'failed', reason: 'no prices', timedOut: false };
  }
  const problem = await scheduling.linearised(request.problem);
  let found = await scheduling.search(problem, carried, onImproved);
  if (!found && !scheduling.timedOut) found = await scheduling.search(relax(problem), undefined, onImproved);
  if (found) {
    const plan = await scheduling.withoutFalseShortfall(await scheduling.settled(found, onImproved));
    const best = await withTruePrices(
      plan.session,
      await breakTies(plan.session, plan.best),
      plan.session.problem.loadMw !== found.session.problem.loadMw,
    );
    return scheduleOf(scheduling, { ...plan, best }, scheduling.timedOut || plan.session.timedOut);
  }
  const { timedOut } = scheduling;
  const reason = timedOut
    ? `no plan was found within ${seconds} s; raise --time-limit`
    : 'no plan keeps the limits even with shortfall allowed; look for a creek that needs more water through its turbine than the reservoir holds, or an initial state that cannot be kept';
  return { status: 'failed', reason, timedOut };
}
