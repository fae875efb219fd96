// The whole MILP, for a rolling revision that the heuristics leave poor.
import { binariesIn, fixedDomain, wholeDomain } from '../problem/domain.js';
import { loadComesFirst, shortfallPerMwh } from '../problem/penalties.js';
import { MAX_NODES, plainHighs, QUICK_NODES } from './efforts.js';
import { ALARMING, ROLLING_GAPS, tolerance, WORTH_A_CHANGE } from './gap.js';
import type { Attempt, Effort, Session } from './session.js';
import { NO_SLACK_MWH, type Solved } from './solved.js';

/** With no more binaries than this, the whole problem is quick enough to mend what the level search leaves. */
const QUICK_BINARIES = 400;

/** Rounding an LP can pick poor directions for batteries and lossy cables, and HiGHS is quick on those alone. */
async function branchOnDirections(session: Session, best: Solved, allowed: number): Promise<void> {
  if (best.model.twoWays.length === 0) return;
  const effort = plainHighs({ absoluteGap: WORTH_A_CHANGE * allowed, maxNodes: QUICK_NODES });
  await session.branch({ ...fixedDomain(best.commitment), directions: 'integer' }, effort);
}

/**
 * Gives HiGHS the whole problem if there is no plan. If that is quick, it also does so where the plan has shortfall that the
 * reference does without, or is far from its bound.
 */
export async function branchIfPoor(
  session: Session,
  reference: Solved,
  gap: number,
  first: boolean,
): Promise<void> {
  const { problem, best } = session;
  const whole = wholeDomain(problem, 'integer');
  const branch = (effort: Effort): Promise<Attempt> => session.branch(whole, effort);
  const raiseBound = ({ solved, bound }: Attempt): void => {
    if (solved) session.bound = Math.max(session.bound ?? -Infinity, bound);
  };
  if (!best) return raiseBound(await branch({ relativeGap: gap, maxNodes: MAX_NODES }));
  const allowed = tolerance(gap, reference);
  const far = best.objective - (session.bound ?? -Infinity) > ROLLING_GAPS * allowed;
  if (binariesIn(whole) > QUICK_BINARIES) return far ? branchOnDirections(session, best, allowed) : undefined;

  // A first plan that is close to the best gives later ones no cause to shuffle the units.
  const [enough, poor] = first ? [WORTH_A_CHANGE / 2, WORTH_A_CHANGE / 2] : [1, ROLLING_GAPS];
  // On a run of short intervals, presolve can leave an LP on which HiGHS stalls for minutes.
  const effort = plainHighs({
    absoluteGap: enough * allowed,
    maxNodes: QUICK_NODES,
    options: { presolve: 'off' },
  });
  const excess = (best.slackMwh - reference.slackMwh) * shortfallPerMwh(problem.system);
  if (best.slackMwh > NO_SLACK_MWH && reference.slackMwh < NO_SLACK_MWH && loadComesFirst(problem.system)) {
    // A search that was cut short may have found a balance that is far dearer than it need be.
    const settles = ({ solved, status }: Attempt): boolean =>
      solved !== undefined &&
      (status === 'optimal' || solved.objective <= best.objective + excess + ALARMING * allowed);
    let exact = await branch({ ...effort, exactBalance: true });
    // A first plan decides which plants run as the day opens, so it is worth HiGHS's own heuristics.
    if (first && exact.solved && !settles(exact))
      exact = await branch({ absoluteGap: ALARMING * allowed, maxNodes: QUICK_NODES, exactBalance: true });
    if (settles(exact)) return raiseBound(exact);
    session.best = best;
  }
  const exactBalance = best.slackMwh < NO_SLACK_MWH && loadComesFirst(problem.system);
  if (far || excess > allowed || best.objective - reference.objective > poor * allowed)
    raiseBound(await branch({ ...effort, exactBalance }));
}
