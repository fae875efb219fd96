import type { Plan } from '../plan/plan.js';
import type { Backend } from '../solver/backend.js';
import { evaluate } from '../solver/expression.js';
import { breakTies } from './finish/break-ties.js';
import { withoutFalseShortfall } from './finish/false-shortfall.js';
import { linearised, withSettledHeads } from './finish/heads.js';
import { truePrices } from './finish/true-prices.js';
import { type Priced, planAt } from './model/read-plan.js';
import type { Commitment } from './problem/domain.js';
import type { Problem } from './problem/problem.js';
import { relax } from './problem/relax.js';
import type { Found, TraceEntry } from './search/loop.js';
import { MOVES } from './search/moves/all.js';
import { relaxedDomain } from './search/moves/thermal.js';
import { type ScheduleRequest, Scheduling } from './search/scheduling.js';
import { yardstick } from './search/solved.js';
import type { Bases } from './search/warm-starts.js';

export type { Bases, TraceEntry };

export interface Schedule {
  readonly status: 'planned';
  readonly plan: Plan;
  /** What it solves, if that has more knots or another load curve than was asked for. */
  readonly problem?: Problem;
  readonly commitment: Commitment;
  /** The paper's objective, plus the price of any shortfall, broken soft limits and movement. */
  readonly objective: number;
  /** On the whole problem. −Infinity if none was proven. */
  readonly bound: number;
  /** The problem of that bound forbids shortfall. Otherwise it prices it. */
  readonly exactBalance: boolean;
  readonly slackMwh: number;
  /** The price of the soft limits that it breaks. */
  readonly penalty: number;
  /** The small price on moving the generators that follow their head. */
  readonly movementCost: number;
  readonly timedOut: boolean;
  readonly seconds: number;
  /** For the next rolling step to start from. */
  readonly bases?: Bases;
  /** What a rolling step that revised the commitment left to that revision's bound: as a share of its cost, and in money. */
  readonly gap?: number;
  readonly excess?: number;
  /** The moves that the search tried. */
  readonly trace: readonly TraceEntry[];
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

/**
 * How far a plan is above its bound. The solver's tolerances leave both uncertain in their last digits, which counts as 0.
 * A model that holds farms and batteries smooth leaves out some plans, and so proves nothing.
 */
function excessOf({ best, bound }: Found): number {
  if (best.model.smooth.includes(true)) return Infinity;
  const excess = best.objective - bound;
  const rounding = 1e-6 + (excess < 0 ? 1e-3 + 1e-6 * Math.abs(best.objective) : 0);
  return Math.abs(excess) <= rounding ? 0 : excess;
}

/** What a revision of the commitment left to its bound. */
function revisionOf(found: Found): Pick<Schedule, 'gap' | 'excess'> {
  const [excess, cost] = [excessOf(found), yardstick(found.best)];
  return { excess: Math.min(excess, cost), gap: excess && Math.min(1, excess / cost) };
}

function scheduleOf(scheduling: Scheduling, found: Found, timedOut: boolean, priced?: Priced): Schedule {
  const { session, best, exactBalance } = found;
  const { model, slackMwh, penalty } = best;
  const { closedWays: _closedWays, overflows: _overflows, ...commitment } = best.commitment;
  const { request, revision, solver, seconds, trace } = scheduling;
  const objective = best.objective + model.baseline;
  return {
    status: 'planned',
    plan: planAt(model, best, priced),
    ...(session.problem !== request.problem && { problem: { ...session.problem, inForce: undefined } }),
    commitment,
    objective,
    bound: objective - excessOf(found),
    exactBalance,
    slackMwh,
    penalty,
    movementCost: evaluate(model.movement, best.values),
    timedOut,
    seconds,
    trace,
    ...(request.goal === 'roll' && { bases: solver.warm.all(), ...(revision && revisionOf(revision)) }),
  };
}

async function priceOnly(scheduling: Scheduling): Promise<ScheduleResult> {
  const session = scheduling.session(scheduling.request.problem);
  const { solved: best } = await session.solve(relaxedDomain(session.problem), {
    by: 'relaxing',
    grace: true,
  });
  return best
    ? scheduleOf(scheduling, { session, best, bound: best.objective, exactBalance: false }, false)
    : { status: 'failed', reason: 'no prices', timedOut: false };
}

async function finished(scheduling: Scheduling, found: Found): Promise<ScheduleResult> {
  const eased = await withoutFalseShortfall(scheduling, found);
  const { session } = eased;
  const plan = { ...eased, best: await breakTies(session, eased.best) };
  const priced = await truePrices(
    { ...plan, revised: found.revised },
    session.problem.loadMw !== found.session.problem.loadMw,
  );
  const { timedOut } = scheduling.solver;
  const above = -Math.min(excessOf(plan), excessOf(scheduling.revision ?? plan));
  if (above <= 0) return scheduleOf(scheduling, plan, timedOut, priced);
  const reason = `the search proved a bound that is ${above} above a valid plan, so one of them is wrong; try another --backend, and report the scenario`;
  return { status: 'failed', reason, timedOut };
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
  const scheduling: Scheduling = new Scheduling(telling, request, MOVES);
  if (goal === 'price') return priceOnly(scheduling);
  const { solver } = scheduling;
  const problem = await linearised(scheduling, request.problem);
  let found = await scheduling.search(problem, carried, onImproved);
  if (!found && !solver.timedOut) found = await scheduling.search(relax(problem), undefined, onImproved);
  if (found) return finished(scheduling, await withSettledHeads(scheduling, found, onImproved));
  const reason = solver.timedOut
    ? `no plan was found within ${seconds} s; raise --time-limit`
    : 'no plan keeps the limits even with shortfall allowed; look for a creek that needs more water through its turbine than the reservoir holds, or an initial state that cannot be kept';
  return { status: 'failed', reason, timedOut: solver.timedOut };
}
