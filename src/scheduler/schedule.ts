import type { Plan } from '../plan/plan.js';
import { operatingZones } from '../scenario/pq-curve.js';
import type { Backend } from '../solver/backend.js';
import { sizeOf } from '../solver/builder.js';
import { wholeMilp } from './model/model.js';
import { planAt } from './model/read-plan.js';
import type { Commitment } from './problem/domain.js';
import type { Problem } from './problem/problem.js';
import { DEFAULT_GAP } from './search/gap.js';
import { Proof } from './search/prove.js';
import { type Carried, revise } from './search/revise.js';
import { Session } from './search/session.js';
import type { Solved } from './search/solved.js';

export interface ScheduleRequest {
  readonly problem: Problem;
  /** `prove` goes on until the gap is proven. `roll` does a bounded amount of work, and proves nothing. */
  readonly goal: 'prove' | 'roll';
  readonly gap?: number;
  /** The safety net. */
  readonly seconds: number;
  readonly carried?: Carried;
}

export interface Schedule {
  readonly status: 'planned';
  readonly plan: Plan;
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
      readonly infeasible?: boolean;
      /** The solver's process died or was killed. */
      readonly lost?: boolean;
    };

/** Unless a gap is asked for, a model with no more binaries than this is solved to optimality. */
const FEW_BINARIES = 100;

/** Each zone is a binary in every interval but the first, which settles most problems without building them. */
function isSmall(problem: Problem): boolean {
  const zones = problem.system.hydro.flatMap(operatingZones).length;
  return (
    zones * (problem.grid.knots.length - 2) <= FEW_BINARIES &&
    sizeOf(wholeMilp(problem)).binaries <= FEW_BINARIES
  );
}

/** Blocks its thread. `onImproved` hears of each better plan, as what would stand if the search were cut off. */
export async function schedule(
  backend: Backend,
  request: ScheduleRequest,
  onImproved?: (interim: Schedule) => void,
): Promise<ScheduleResult> {
  const { problem, goal, seconds } = request;
  const gap = request.gap ?? (goal === 'prove' && isSmall(problem) ? 0 : DEFAULT_GAP);
  const session = new Session(problem, backend, {
    seconds,
    balanceFirst: goal === 'prove',
    onImproved: (best) => onImproved?.(scheduleOf(best, true)),
  });
  const proof = new Proof(session, gap);

  function scheduleOf(solved: Solved, timedOut: boolean): Schedule {
    const { model, commitment, objective, slackMwh, penalty } = solved;
    const bound = Math.min(proof.bound, objective) + model.baseline;
    return {
      status: 'planned',
      plan: planAt(model, solved),
      commitment,
      objective: objective + model.baseline,
      bound,
      slackMwh,
      penalty,
      timedOut,
    };
  }

  await (goal === 'prove' ? proof.run() : revise(session, gap, request.carried));
  const { best, timedOut } = session;
  if (best) return scheduleOf(best, timedOut);
  const reason = timedOut
    ? `no plan was found within ${seconds} s; raise --time-limit`
    : 'no plan keeps the limits even with shortfall allowed; look for a creek that needs more water through its turbine than the reservoir holds, or an initial state that cannot be kept';
  return { status: 'failed', reason, timedOut, infeasible: !timedOut };
}
