// What a rolling step's shortfall says of whether the commitment can wait for the next period.
import { isTimed, longestTime } from '../../scenario/start-times.js';
import { mean, total } from '../../support/numbers.js';
import { HOUR } from '../../support/time.js';
import { balancesAt } from '../model/read-plan.js';
import { curveAt } from '../model/solution.js';
import { doubtfulMisses, missesNear } from '../problem/leeway.js';
import { shortfallPerMwh } from '../problem/penalties.js';
import type { Problem } from '../problem/problem.js';
import type { Carried, SearchState } from './move.js';
import { NO_SLACK_MWH, type Solved } from './solved.js';

/** The next revision is too late for what comes before this: the end of its period, or of a slow start after that. */
function urgentUntil({ system, grid }: Problem): number {
  const starts = system.thermal.filter(isTimed).map((unit) => longestTime(unit, 'start', 0));
  return (grid.nodes[2] ?? Infinity) + Math.max(0, ...starts);
}

function urgentSlackMwh({ model, values }: Solved): number {
  const [{ knots }, until] = [model.problem.grid, urgentUntil(model.problem)];
  const pieces = model.balances.flatMap(({ slack }) =>
    slack.flatMap((curve) => [...curveAt(curve, values).entries()].filter(([h]) => knots[h] < until)),
  );
  return total(pieces.map(([h, piece]) => (mean(piece) * (knots[h + 1] - knots[h])) / HOUR));
}

/**
 * The shortfall that a plan under the carried commitment has beyond that of the plan in force. Shortfall that a revision has
 * left grows and shrinks with every forecast, so once there is some, only its urgent part counts.
 */
export function newSlackMwh(plan: Solved, carried: Carried): number {
  const grown = Math.max(0, plan.slackMwh - carried.slackMwh);
  return carried.slackMwh > NO_SLACK_MWH && grown > 0 ? Math.min(grown, urgentSlackMwh(plan)) : grown;
}

/** The shortfall that the finish of a plan will try to remove by moving the load curve, and then by revising the commitment. */
export function doubtfulSlackMwh(plan: Solved): number {
  const { problem } = plan.model;
  if (problem.leeway || plan.slackMwh < NO_SLACK_MWH) return 0;
  const balances = balancesAt(plan);
  return total(missesNear(balances, doubtfulMisses(problem, balances)).map(({ mwh }) => mwh));
}

/**
 * How much a rolling step could still usefully save. Where even relaxed plants fall short, whole levels miss by more, which is
 * worth mending only once it is urgent. Between two periods, a commitment is changed only for new shortfall or broken limits
 * that the guide does without.
 */
export function rollingRoom({
  problem,
  best,
  bound,
  guide,
  carried,
  due,
}: SearchState & { best: Solved }): number {
  const excess = best.objective - bound;
  if (!guide || excess === Infinity) return excess;
  const price = shortfallPerMwh(problem.system);
  const avoidable = best.slackMwh - guide.slackMwh;
  const urgent = urgentSlackMwh(best) - urgentSlackMwh(guide);
  const canWait = guide.slackMwh > urgentSlackMwh(guide) + NO_SLACK_MWH ? Math.max(0, avoidable - urgent) : 0;
  if (due || !carried) return excess - canWait * price;
  const mendableMwh = Math.min(newSlackMwh(best, carried), Math.max(0, avoidable - canWait));
  const penalty = Math.max(0, best.penalty - Math.max(guide.penalty, carried.penalty ?? 0));
  return Math.min(excess, mendableMwh * price + penalty);
}
