import { wholeDomain } from '../problem/domain.js';
import { DIVE, hasLargeFleet, MAX_NODES, plainHighs, QUICK_NODES } from './efforts.js';
import { commitFleet } from './fleet.js';
import { ALARMING, ROLLING_GAPS, tolerance } from './gap.js';
import type { Attempt, Session } from './session.js';

/**
 * The thermal commitment of a rolling step, with hydro plants loose. A dive is quick, but where it ends far above its
 * bound, or with nothing, HiGHS's cuts may do much better.
 */
export async function commitThermal(session: Session, gap: number): Promise<Omit<Attempt, 'status'>> {
  const loose = wholeDomain(session.problem, 'loose');
  if (hasLargeFleet(session.problem))
    return commitFleet(session, loose, {
      gap,
      enough: ROLLING_GAPS * gap,
      enoughIfHuge: ALARMING * gap,
      maxNodes: QUICK_NODES,
    });
  const { solved, bound } = await session.solve(loose, { ...DIVE, relativeGap: gap / 32 });
  if (!solved) return session.solve(loose, plainHighs({ relativeGap: gap / 4, maxNodes: MAX_NODES }));
  const allowed = tolerance(gap, solved);
  const least = Math.min(solved.objective, session.best?.objective ?? Infinity);
  if (least - bound <= ROLLING_GAPS * allowed) return { solved, bound };
  const again = await session.solve(
    loose,
    plainHighs({ absoluteGap: allowed, maxNodes: QUICK_NODES, start: solved.commitment }),
  );
  return {
    solved: again.solved && again.solved.objective < solved.objective ? again.solved : solved,
    bound: again.solved ? Math.max(bound, again.bound) : bound,
  };
}
