// Removes the shortfall that comes of the curves and not of the system, by letting the load curve give way around it.
import { addCurves } from '../../curves/spline.js';
import { SAMPLE } from '../../support/time.js';
import { balancesAt } from '../model/read-plan.js';
import { curveAt } from '../model/solution.js';
import {
  doubtfulMisses,
  type Miss,
  missesNear,
  missesNoWorse,
  mostlyCured,
  withLeeway,
} from '../problem/leeway.js';
import type { Problem } from '../problem/problem.js';
import { carryCommitment, windowOf } from '../problem/seam.js';
import type { Found } from '../search/loop.js';
import { waitsForPeriod } from '../search/policy.js';
import type { Scheduling } from '../search/scheduling.js';
import { NO_SLACK_MWH } from '../search/solved.js';

/** Searches a variant of a solved problem, from that solution. With `mends`, the commitment may change for its shortfall. */
function searchAgain(
  scheduling: Scheduling,
  { session, best }: Found,
  problem: Problem,
  mends: boolean,
): Promise<Found | undefined> {
  const commitment = carryCommitment(
    { ...windowOf(session.problem, best.commitment), commitment: best.commitment },
    problem,
  );
  return scheduling.search(problem, {
    commitment: { ...commitment, directions: undefined },
    // The search changes the commitment only for shortfall beyond this: all of it with `mends`, and none without.
    slackMwh: mends ? -Infinity : Infinity,
    penalty: best.penalty,
    due: false,
  });
}

/** A little shortfall may be cheaper than moving the curve by a lot. This moves it all the same. */
async function forcingBalance(scheduling: Scheduling, found: Found): Promise<Found> {
  const session = scheduling.session({ ...found.session.problem, insists: true });
  const best = await session.under(found.best.commitment);
  return best && best.slackMwh < found.best.slackMwh - NO_SLACK_MWH ? { ...found, best } : found;
}

/** The load curves as they gave way become the problem's own, so that no objective or price holds what that cost. */
async function withLoadFixed(scheduling: Scheduling, found: Found): Promise<Found | undefined> {
  const { best, bound, exactBalance } = found;
  const { problem } = found.session;
  const shifts = best.model.balances.flatMap(({ shift }) => shift ?? []);
  const loadMw = shifts.map(({ mw }, a) => addCurves(problem.loadMw[a], 1, curveAt(mw, best.values)));
  const session = scheduling.session({ ...problem, loadMw, leeway: undefined });
  const fixed = await session.under(best.commitment, {
    grace: true,
    exactBalance: best.model.problem.exactBalance,
  });
  if (!fixed) return undefined;
  // A plan for the fixed curves also solves the problem with leeway, where it costs `leewayCost` more. So that problem's bound,
  // less that cost, holds here. A bound for an exact balance says nothing of a plan with shortfall.
  const holds = fixed.exact || !exactBalance;
  return { session, best: fixed, bound: holds ? bound - best.leewayCost : -Infinity, exactBalance };
}

export async function withoutFalseShortfall(scheduling: Scheduling, found: Found): Promise<Found> {
  const { problem } = found.session;
  if (found.best.slackMwh < NO_SLACK_MWH || scheduling.solver.timedOut) return found;
  const plan = balancesAt(found.best);
  const doubtful = doubtfulMisses(problem, plan);
  if (doubtful.length === 0) return found;
  const left = ({ best }: Found): Miss[] => missesNear(balancesAt(best), doubtful);
  async function ease(from: Found, onto: Problem, mends: boolean): Promise<Found | undefined> {
    const again = await searchAgain(scheduling, from, onto, mends);
    return again && left(again).length > 0 ? forcingBalance(scheduling, again) : again;
  }
  const { goal, carried } = scheduling.request;
  // The commitment is revised for a shortfall that is new, or new to these knots, and not again at every step.
  const untried =
    doubtful.some(({ from, to }) => to - from > SAMPLE) ||
    found.best.slackMwh > (carried?.slackMwh ?? 0) + NO_SLACK_MWH;
  let eased = await ease(found, withLeeway(problem, doubtful), false);
  if (eased && goal === 'roll' && untried && !waitsForPeriod(problem) && left(eased).length > 0)
    eased = await ease(eased, eased.session.problem, true);
  const real = eased ? left(eased) : [];
  if (eased && real.length > 0) {
    // A proof leaves a real shortfall as the fit has it, so that it does not depend on which of equal plans came first.
    const kept = goal === 'prove' ? mostlyCured(plan, balancesAt(eased.best), doubtful) : doubtful;
    if (kept.length === 0) return found;
    const from = kept.length < doubtful.length ? found : eased;
    eased = await searchAgain(scheduling, from, withLeeway(problem, kept, real), false);
  }
  const fixed = eased && (await withLoadFixed(scheduling, eased));
  if (!fixed || fixed.best.slackMwh > found.best.slackMwh - NO_SLACK_MWH) return found;
  return fixed.best.model.twoWays.length === 0 || missesNoWorse(balancesAt(fixed.best), plan) ? fixed : found;
}
