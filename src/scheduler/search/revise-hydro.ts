import { shortfallPerMwh } from '../problem/penalties.js';
import { ALARMING, tolerance, WORTH_A_CHANGE } from './gap.js';
import { mendShortfall, recommitThermal, refineHydro } from './refine.js';
import { isScarce, slackSoonMwh } from './scarcity.js';
import type { Session } from './session.js';
import { NO_SLACK_MWH, type Solved } from './solved.js';

/** Good levels cost about this share of a tolerance more than loose plants. Slow remedies need room to save on that. */
const NEAR_ENOUGH = 1 / 4;

/**
 * Tries ever slower remedies, each only if the plan is still bad enough. `knownMwh` is shortfall that they have
 * failed on before; without it the plan is also held to the cost of the reference.
 */
export async function reviseHydro(
  session: Session,
  reference: Solved,
  gap: number,
  knownMwh?: number,
): Promise<void> {
  const allowed = tolerance(gap, reference);
  // Where even loose plants fall short, whole levels miss by more. That is worth remedies only once it is near.
  const scarce = isScarce(reference, allowed);
  const slackOf = (solved: Solved): number => (scarce ? slackSoonMwh(solved) : solved.slackMwh);
  const accepted = Math.max(slackOf(reference), scarce ? 0 : (knownMwh ?? 0)) + NO_SLACK_MWH;
  /** The price of the shortfall beyond that. */
  const excess = (): number =>
    session.best ? (slackOf(session.best) - accepted) * shortfallPerMwh(session.problem.system) : Infinity;
  const from = session.best?.commitment.hydro;
  const dear = (share = from ? NEAR_ENOUGH + WORTH_A_CHANGE : NEAR_ENOUGH): boolean =>
    knownMwh === undefined && (session.best?.objective ?? Infinity) - reference.objective > share * allowed;
  const enough = (): boolean => excess() <= 0 && !dear();
  const tactics = { seed: 0, triples: 0, loyalty: 0.01, rounds: 2, enough };
  const poor = (): boolean => excess() > 0 || dear(NEAR_ENOUGH);

  if (from && session.best?.commitment.directions && poor())
    await session.evaluate({ thermal: session.best.commitment.thermal, hydro: from });
  if (from && (scarce && knownMwh !== undefined ? excess() > allowed / 4 : poor()))
    await refineHydro(session, reference, { ...tactics, anneal: false, from, rounds: scarce ? 1 : 2 });
  if (from && excess() > allowed / 4) await recommitThermal(session, gap);
  const before = session.best;
  if (excess() > allowed || (dear() && !(scarce && from)))
    await refineHydro(session, reference, {
      ...tactics,
      anneal: true,
      triples: from && !scarce && excess() > 0 ? 3 : 0,
    });
  if (session.best !== before && excess() > allowed / 4) await recommitThermal(session, gap);
  if (excess() > (knownMwh === undefined ? 1 : ALARMING) * allowed)
    await mendShortfall(session, reference, allowed);
}
