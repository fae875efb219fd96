import { type Commitment, wholeDomain } from '../domain.js';
import { shortfallPerMwh } from '../problem.js';
import { tolerance } from './gap.js';
import { mendShortfall, OVER_LPS, PLAIN_BRANCHING, referenceFor, refineHydro } from './refine.js';
import { NO_SLACK_MWH, type Session, type Solved } from './session.js';

/** What a rolling step takes over from the plan in force. */
export interface Carried {
  readonly commitment: Commitment;
  /** Shortfall that the plan in force already had, so that it raises no alarm again. */
  readonly slackMwh: number;
  /** A commitment period has begun since that plan was made. */
  readonly due: boolean;
}

/** A rolling step bounds its effort by nodes, so that the same input gives the same plans. */
const MAX_NODES = 200;

async function reviseHydro(
  session: Session,
  reference: Solved,
  gap: number,
  thorough: boolean,
): Promise<void> {
  const balanced = (): boolean => (session.best?.slackMwh ?? Infinity) <= reference.slackMwh + NO_SLACK_MWH;
  const enough = (): boolean =>
    balanced() &&
    (session.best?.objective ?? Infinity) - reference.objective <= tolerance(gap / 4, reference);
  const tactics = { seed: 0, triples: 0, loyalty: 0.01, rounds: 2 };
  const from = session.best?.commitment.hydro;
  if (from && !(thorough ? enough : balanced)())
    await refineHydro(session, reference, {
      ...tactics,
      anneal: false,
      from,
      enough: thorough ? enough : balanced,
    });
  if (!(thorough ? enough : balanced)())
    await refineHydro(session, reference, { ...tactics, anneal: true, enough });
  const dear = (session.best?.objective ?? Infinity) - reference.objective > tolerance(gap, reference);
  if (!balanced() && (dear || thorough)) await mendShortfall(session, reference, tolerance(gap, reference));
}

/** The thermal commitment afresh, and hydro levels to go with it. */
async function reviseAll(session: Session, gap: number): Promise<void> {
  const loose = wholeDomain(session.problem, 'loose');
  const byHighs = { relativeGap: gap / 4, maxNodes: MAX_NODES, options: PLAIN_BRANCHING };
  const solved =
    (await session.solve(loose, OVER_LPS)).solved ?? (await session.solve(loose, byHighs)).solved;
  const reference = solved && (await referenceFor(session, solved.commitment.thermal));
  if (!reference) return;
  const { thermal } = reference.commitment;
  const carried = session.best?.commitment;
  if (carried && String(carried.thermal) !== String(thermal)) await session.evaluate({ ...carried, thermal });
  await reviseHydro(session, reference, gap, true);
  if (!session.best)
    await session.branch(wholeDomain(session.problem, 'integer'), { relativeGap: gap, maxNodes: MAX_NODES });
}

/**
 * One rolling step. Most are a single LP under the carried commitment. All of it is revised when a period begins,
 * which is when a thermal unit can start, and as much as it takes when that LP shows new shortfall.
 */
export async function revise(session: Session, gap: number, carried?: Carried): Promise<void> {
  const kept = carried && (await session.evaluate(carried.commitment));
  if (!kept || carried.due) return reviseAll(session, gap);
  if (kept.slackMwh <= carried.slackMwh + NO_SLACK_MWH) return;
  const reference = await referenceFor(session, kept.commitment.thermal);
  const worsening =
    ((reference?.slackMwh ?? Infinity) - carried.slackMwh) * shortfallPerMwh(session.problem.system);
  if (!reference || worsening > 10 * tolerance(gap, reference)) return reviseAll(session, gap);
  return reviseHydro(session, reference, gap, false);
}
