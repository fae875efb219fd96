import { shareOf } from '../model/context.js';
import { dualOf } from '../model/marginal.js';
import { binariesIn, type Commitment, wholeDomain } from '../problem/domain.js';
import { loadComesFirst, shortfallPerMwh, softPerMwh } from '../problem/penalties.js';
import { ALARMING, commitThermal, MAX_NODES, QUICK_NODES } from './commit-thermal.js';
import { hasLargeFleet, hasLevels, plainHighs, waitsForPeriod } from './efforts.js';
import { tolerance } from './gap.js';
import { mendShortfall, recommitThermal, referenceFor, refineHydro } from './refine.js';
import type { Attempt, Session } from './session.js';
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

/** With no more binaries than this, the whole problem is quick enough to mend what the level search leaves. */
const QUICK_BINARIES = 400;

/** The share of a tolerance that a new commitment must save, or the one in force stands. */
const WORTH_A_CHANGE = 1 / 8;

/**
 * Tries ever slower remedies, each only if the plan is still bad enough. `knownMwh` is shortfall that they have
 * failed on before; without it the plan is also held to the cost of the reference.
 */
async function reviseHydro(
  session: Session,
  reference: Solved,
  gap: number,
  knownMwh?: number,
): Promise<void> {
  const allowed = tolerance(gap, reference);
  const accepted = Math.max(reference.slackMwh, knownMwh ?? 0) + NO_SLACK_MWH;
  /** The price of the shortfall beyond that. */
  const excess = (): number =>
    ((session.best?.slackMwh ?? Infinity) - accepted) * shortfallPerMwh(session.problem.system);
  const dear = (): boolean =>
    knownMwh === undefined && (session.best?.objective ?? Infinity) - reference.objective > allowed / 4;
  const enough = (): boolean => excess() <= 0 && !dear();
  const tactics = { seed: 0, triples: 0, loyalty: 0.01, rounds: 2, enough };

  const from = session.best?.commitment.hydro;
  if (from && session.best?.commitment.directions && !enough())
    await session.evaluate({ thermal: session.best.commitment.thermal, hydro: from });
  if (from && !enough()) await refineHydro(session, reference, { ...tactics, anneal: false, from });
  if (from && excess() > allowed / 4) await recommitThermal(session, gap);
  if (dear() || excess() > allowed)
    await refineHydro(session, reference, {
      ...tactics,
      anneal: true,
      triples: from && excess() > 0 ? 3 : 0,
    });
  if (excess() > allowed / 4) await recommitThermal(session, gap);
  if (excess() > (knownMwh === undefined ? 1 : ALARMING) * allowed)
    await mendShortfall(session, reference, allowed);
}

/** The thermal commitment afresh, and hydro levels to go with it. */
async function reviseAll(session: Session, gap: number): Promise<void> {
  const first = !session.best;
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
  const whole = wholeDomain(session.problem, 'integer');
  if (!session.best) await session.branch(whole, { relativeGap: gap, maxNodes: MAX_NODES });
  else if (binariesIn(whole) <= QUICK_BINARIES)
    await branchIfPoor(session, session.best, reference, tolerance(gap, reference), first);
}

/** Gives HiGHS the whole problem if the plan has shortfall that the reference does without, or costs far more. */
async function branchIfPoor(
  session: Session,
  best: Solved,
  reference: Solved,
  allowed: number,
  first: boolean,
): Promise<void> {
  const { problem } = session;
  const whole = wholeDomain(problem, 'integer');
  // A first plan that is close to the best gives later ones no cause to shuffle the units.
  const [enough, poor] = first ? [WORTH_A_CHANGE / 2, WORTH_A_CHANGE / 2] : [1, ALARMING];
  const effort = plainHighs({ absoluteGap: enough * allowed, maxNodes: QUICK_NODES });
  const exact =
    best.slackMwh > NO_SLACK_MWH && reference.slackMwh < NO_SLACK_MWH && loadComesFirst(problem.system);
  const excess = (best.slackMwh - reference.slackMwh) * shortfallPerMwh(problem.system);
  if (exact) {
    // A search that was cut short may have found a balance that is far dearer than it need be.
    const settles = ({ solved, status }: Attempt): boolean =>
      solved !== undefined &&
      (status === 'optimal' || solved.objective <= best.objective + excess + ALARMING * allowed);
    const quick = await session.branch(whole, { ...effort, exactBalance: true });
    if (settles(quick)) return;
    // A first plan decides which plants run as the day opens, so it is worth HiGHS's own heuristics.
    const thorough = { absoluteGap: ALARMING * allowed, maxNodes: QUICK_NODES, exactBalance: true };
    if (first && quick.solved && settles(await session.branch(whole, thorough))) return;
    session.best = best;
  }
  const exactBalance = best.slackMwh < NO_SLACK_MWH && loadComesFirst(problem.system);
  if (excess > allowed || best.objective - reference.objective > poor * allowed)
    await session.branch(whole, { ...effort, exactBalance });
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

/** Whether a little more or less from some plant would spare shortfall. If not, other levels will not either. */
function hydroCanHelp({ model, duals }: Solved): boolean {
  const { problem, balances } = model;
  const { areas, hydro } = problem.system;
  const dear = softPerMwh(problem.system);
  return balances.some(
    ({ rows }, a) =>
      hydro.some(({ area }) => area === areas[a].id) &&
      rows.some((piece, h) => piece.some((row) => Math.abs(dualOf(duals, row)) > dear * shareOf(problem, h))),
  );
}

async function reviseAsNeeded(session: Session, gap: number, carried: Carried, kept: Solved): Promise<void> {
  if (carried.due) return reviseAll(session, gap);
  const worse = kept.slackMwh > carried.slackMwh + NO_SLACK_MWH;
  if (waitsForPeriod(session.problem)) return worse ? callStandbys(session, kept) : undefined;
  if (kept.penalty > (carried.penalty ?? 0) + tolerance(gap, kept) / 4) return reviseAll(session, gap);
  if (!worse) return;
  const reference = hydroCanHelp(kept) ? await referenceFor(session, kept.commitment.thermal) : kept;
  const worsening =
    ((reference?.slackMwh ?? Infinity) - carried.slackMwh) * shortfallPerMwh(session.problem.system);
  if (!reference || worsening > ALARMING * tolerance(gap, reference)) return reviseAll(session, gap);
  if (reference !== kept) return reviseHydro(session, reference, gap, carried.slackMwh);
  if (kept.commitment.directions) await session.evaluate({ ...kept.commitment, directions: undefined });
}
