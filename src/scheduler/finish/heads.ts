// The model is linear about the reservoir levels that it expects, so the search is repeated until it finds those levels.
// Levels are read only after ties are broken, since the solver's first optimum may spill any water that is worth nothing.

import { planAt } from '../model/read-plan.js';
import { dependsOnLevels, expecting, isSettled, tunnelsSettled } from '../problem/expected.js';
import type { Problem } from '../problem/problem.js';
import type { Found, Listeners } from '../search/loop.js';
import { relaxedDomain } from '../search/moves/thermal.js';
import { HEADS } from '../search/policy.js';
import type { Scheduling } from '../search/scheduling.js';
import { breakTies, preferred } from './break-ties.js';

/** The problem about the levels of the plan in force, or else about those of its own relaxation. */
export async function linearised(scheduling: Scheduling, problem: Problem): Promise<Problem> {
  if (!dependsOnLevels(problem.system)) return problem;
  if (problem.inForce) return expecting(problem, problem.inForce);
  let about = problem;
  for (let round = 0; round < HEADS.relaxations; round++) {
    const session = scheduling.session(about);
    const { solved } = await session.solve(relaxedDomain(about, 'relaxed'), { by: 'relaxing', grace: true });
    if (!solved) break;
    const plan = planAt(solved.model, await preferred(session, solved));
    about = expecting(problem, plan);
    if (tunnelsSettled(about, plan)) break;
  }
  return about;
}

/** Searches again about the levels that were found, until those are the levels that it was searched about. */
export async function withSettledHeads(
  scheduling: Scheduling,
  found: Found,
  onImproved: Listeners['onImproved'],
): Promise<Found> {
  const settledShift = HEADS.settledShift[scheduling.request.goal === 'prove' ? 'prove' : 'roll'];
  let last = found;
  for (let round = 0; round < HEADS.rounds && !scheduling.solver.timedOut; round++) {
    const { problem } = last.session;
    if (!dependsOnLevels(problem.system)) break;
    const chosen = await breakTies(last.session, last.best);
    const plan = planAt(chosen.model, chosen);
    const moved = expecting(problem, plan);
    if (isSettled(problem, moved, plan, settledShift)) break;
    const { commitment, slackMwh, penalty } = last.best;
    const next = await scheduling.search(moved, { commitment, slackMwh, penalty, due: false }, onImproved);
    if (!next) break;
    last = next;
  }
  return last;
}
