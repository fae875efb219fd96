import type { Commitment } from '../problem/domain.js';
import { shortfallPerMwh } from '../problem/penalties.js';
import { branchIfPoor } from './branch-whole.js';
import { commitThermal } from './commit-thermal.js';
import { hasLargeFleet, hasLevels, waitsForPeriod } from './efforts.js';
import { ALARMING, tolerance, WORTH_A_CHANGE } from './gap.js';
import { referenceFor } from './refine.js';
import { reviseHydro } from './revise-hydro.js';
import { reviseByRounding, roundsLevels } from './round-levels.js';
import { hydroCanHelp, slackSoonMwh, thermalCanHelp } from './scarcity.js';
import type { Session } from './session.js';
import { NO_SLACK_MWH, type Solved } from './solved.js';
import { callStandbys } from './standbys.js';
import type { Bases } from './warm-starts.js';

/** What a rolling step takes over from the plan in force. */
export interface Carried {
  readonly commitment: Commitment;
  /** Shortfall that the plan in force already had, so that it raises no alarm again. */
  readonly slackMwh: number;
  /** Likewise, the price of the soft limits that it broke. */
  readonly penalty?: number;
  /** A commitment period has begun since that plan was made. */
  readonly due: boolean;
  readonly bases?: Bases;
}

/** The thermal commitment afresh, and hydro levels to go with it. */
async function reviseAll(session: Session, gap: number): Promise<void> {
  const first = !session.best;
  if (roundsLevels(session.problem) && (await reviseByRounding(session, gap))) return;
  const { solved, bound } = await commitThermal(session, gap);
  session.bound = bound < Infinity ? bound : -Infinity;
  if (solved && !hasLevels(session.problem) && (await session.evaluate(solved.commitment, { grace: true }))) {
    if (solved.model.twoWays.length === 0 || hasLargeFleet(session.problem)) return;
  }
  const reference = solved && (await referenceFor(session, solved.commitment.thermal));
  if (!reference) return;
  const { thermal } = reference.commitment;
  const carried = session.best?.commitment;
  if (carried && String(carried.thermal) !== String(thermal)) await session.evaluate({ ...carried, thermal });
  await reviseHydro(session, reference, gap);
  await branchIfPoor(session, reference, gap, first);
}

/**
 * One rolling step. Most are a single LP under the carried commitment. All of it is revised when a period begins,
 * which is when a thermal unit can start, or when that LP breaks soft limits anew; and as much
 * as it takes when that LP shows new shortfall.
 */
export async function revise(session: Session, gap: number, carried?: Carried): Promise<void> {
  const kept = carried && (await session.evaluate(carried.commitment));
  if (!kept) return reviseAll(session, gap);
  await reviseAsNeeded(session, gap, carried, kept);
  const { objective, slackMwh } = session.best ?? kept;
  if (
    kept.objective - objective < WORTH_A_CHANGE * tolerance(gap, kept) &&
    slackMwh > kept.slackMwh - NO_SLACK_MWH
  )
    session.best = kept;
}

async function reviseAsNeeded(session: Session, gap: number, carried: Carried, kept: Solved): Promise<void> {
  if (carried.due) return reviseAll(session, gap);
  const worse = kept.slackMwh > carried.slackMwh + NO_SLACK_MWH;
  if (waitsForPeriod(session.problem)) return worse ? callStandbys(session, kept) : undefined;
  if (kept.penalty > (carried.penalty ?? 0) + tolerance(gap, kept) / 4) return reviseAll(session, gap);
  if (!worse) return;
  const isAlarming = (solved: Solved): boolean =>
    (solved.slackMwh - carried.slackMwh) * shortfallPerMwh(session.problem.system) >
    ALARMING * tolerance(gap, solved);
  // Shortfall that a revision has left moves with every forecast. Only what is near cannot wait for the next.
  const known = carried.slackMwh > NO_SLACK_MWH;
  const commits = (solved: Solved): boolean => isAlarming(solved) && (!known || thermalCanHelp(solved));
  if (known && !commits(kept) && slackSoonMwh(kept) < NO_SLACK_MWH) return;
  const reference = hydroCanHelp(kept) ? await referenceFor(session, kept.commitment.thermal) : kept;
  if (!reference || commits(reference)) return reviseAll(session, gap);
  if (reference !== kept) return reviseHydro(session, reference, gap, carried.slackMwh);
  if (kept.commitment.directions) await session.evaluate({ ...kept.commitment, directions: undefined });
}
