// With a market to take up their jumps, plants are nearly independent, and the relaxation leaves few of their levels open.
import { hasMinimumTimes } from '../../scenario/start-times.js';
import { evaluate } from '../../solver/expression.js';
import { type Domain, type LevelRange, wholeDomain } from '../problem/domain.js';
import type { Problem } from '../problem/problem.js';
import { DIVE, hasLargeFleet, hasLevels, MAX_NODES, plainHighs, QUICK_NODES } from './efforts.js';
import { commitFleet } from './fleet.js';
import { ROLLING_GAPS, tolerance } from './gap.js';
import type { Attempt, Session } from './session.js';
import { NO_SLACK_MWH, type Solved } from './solved.js';

/** The level search knows neither prices that it takes nor minimum times. */
export function roundsLevels(problem: Problem): boolean {
  const { markets, hydro } = problem.system;
  return hasLevels(problem) && (markets.length > 0 || hydro.some(hasMinimumTimes));
}

/** The thermal units committed, and the levels as fractions. Its bound is the whole problem's. */
export function relaxLevels(session: Session, gap: number, exactBalance?: boolean): Promise<Attempt> {
  const domain = wholeDomain(session.problem, 'relaxed');
  return hasLargeFleet(session.problem)
    ? commitFleet(session, domain, { gap, enough: gap / 2, maxNodes: QUICK_NODES, exactBalance })
    : session.solve(domain, { ...DIVE, exactBalance });
}

const SOME = 1e-6;

/** Each interval keeps the levels that the relaxation uses in it or beside it. So the levels change where it has them change. */
function neighbourhood({ model, values, commitment }: Solved): Domain {
  const hydro = model.hydro.map(({ cells }) => {
    const used = cells.map(({ on, inside = [] }) => [
      ...(on && evaluate(on, values) < 1 - SOME ? [0] : []),
      ...inside.flatMap(([zone, share]) => (evaluate(share, values) > SOME ? zone + 1 : [])),
    ]);
    return used.map((_, h): LevelRange => {
      const near = used.slice(Math.max(0, h - 1), h + 2).flat();
      return { lowest: Math.min(...near), highest: Math.max(...near), form: 'integer' };
    });
  });
  return { thermal: commitment.thermal, hydro, directions: 'integer' };
}

/** Rounds the relaxation's levels. If that costs more than `enough`, HiGHS chooses among the levels near them. */
export async function roundLevels(
  session: Session,
  relaxed: Solved,
  enough: number,
  exactBalance?: boolean,
): Promise<void> {
  await session.evaluate(relaxed.commitment, { exactBalance, grace: true });
  if ((session.best?.objective ?? Number.MAX_VALUE) - relaxed.objective > enough)
    await session.branch(
      neighbourhood(relaxed),
      plainHighs({ absoluteGap: enough / 2, maxNodes: MAX_NODES, exactBalance }),
    );
}

/** A rolling revision. Returns whether it needs nothing more. */
export async function reviseByRounding(session: Session, gap: number): Promise<boolean> {
  const { solved, bound } = await relaxLevels(session, gap);
  if (!solved) return false;
  session.bound = bound;
  const allowed = tolerance(gap, solved);
  await roundLevels(session, solved, allowed);
  const isFar = (): boolean =>
    (session.best?.objective ?? Infinity) - (session.bound as number) > ROLLING_GAPS * allowed;
  if (session.problem.system.markets.length === 0) return !isFar();
  if (isFar()) {
    const whole = await session.branch(
      wholeDomain(session.problem, 'integer'),
      plainHighs({ absoluteGap: allowed, maxNodes: QUICK_NODES }),
    );
    if (whole.solved) session.bound = Math.max(bound, whole.bound);
  }
  return session.best !== undefined && session.best.slackMwh <= solved.slackMwh + NO_SLACK_MWH;
}
