import { curveAt } from '../model/solution.js';
import { type Commitment, type Domain, fixedDomain, wholeDomain } from '../problem/domain.js';
import { DIVE, hasLargeFleet, hasLevels, plainHighs } from './efforts.js';
import { commitFleet } from './fleet.js';
import { blend, pricesOf } from './prices.js';
import { proposeLevels, type Tactics } from './propose-levels.js';
import type { Session } from './session.js';
import { NO_SLACK_MWH, type Solved } from './solved.js';

/** How far the prices of water follow each new LP. All the way, and the levels swing back and forth. */
const PRICE_STEP = 0.3;

/** The LP with thermal units committed and hydro plants loose. Its duals price water and power. */
export async function referenceFor(
  session: Session,
  thermal: Commitment['thermal'],
): Promise<Solved | undefined> {
  return (await session.solve({ ...wholeDomain(session.problem, 'loose'), thermal }, { grace: true })).solved;
}

/** Plants stay on or off, but may use all their zones. */
function zonesLoose(session: Session, { thermal, hydro }: Commitment): Domain {
  const whole = wholeDomain(session.problem, 'loose').hydro;
  return {
    thermal,
    hydro: whole.map((ranges, m) =>
      ranges.map((range, h) => (hydro[m][h] ? { ...range, lowest: 1 } : { ...range, highest: 0 })),
    ),
  };
}

export interface Refinement extends Tactics {
  readonly rounds: number;
  readonly from?: Commitment['hydro'];
  readonly enough: () => boolean;
}

/** Alternates between proposing hydro levels at an LP's prices and pricing the proposal with an LP. */
export async function refineHydro(
  session: Session,
  reference: Solved,
  refinement: Refinement,
): Promise<void> {
  const { thermal } = reference.commitment;
  let prices = pricesOf(reference);
  let hydro = refinement.from;
  for (let round = 0; !session.timedOut || (round === 0 && !session.best); round++) {
    const tactics = {
      ...refinement,
      anneal: refinement.anneal && round === 0,
      seed: refinement.seed + 1000 * round,
    };
    const proposal = proposeLevels(session.problem, prices, tactics, hydro);
    if (round > 0 && String(proposal) === String(hydro)) return;
    hydro = proposal;
    await session.evaluate({ thermal, hydro }, { grace: round === 0 });
    if (round + 1 === refinement.rounds || refinement.enough()) return;
    const { solved } = await session.solve(zonesLoose(session, { thermal, hydro }));
    if (!solved) return;
    // Shortfall inflates every dual, and says nothing of what water is worth once it is mended.
    prices = blend(
      prices,
      pricesOf(solved),
      solved.slackMwh > reference.slackMwh + NO_SLACK_MWH ? 0 : PRICE_STEP,
    );
  }
}

/** Commits the thermal units again for the best plan's hydro levels, which give less than loose plants could. */
export async function recommitThermal(session: Session, gap: number): Promise<void> {
  const { best, problem } = session;
  if (!best || !hasLevels(problem)) return;
  const domain = { ...fixedDomain(best.commitment), thermal: wholeDomain(problem, 'loose').thermal };
  const { solved } = hasLargeFleet(problem)
    ? await commitFleet(session, domain, { gap, enough: gap })
    : await session.solve(domain, DIVE);
  if (solved && solved.objective < best.objective) await session.evaluate(solved.commitment, { grace: true });
}

/** How many intervals `mendShortfall` opens at once. */
const MEND_INTERVALS = 5;

/** Lets HiGHS choose all hydro levels around the earliest shortfall of the best plan that `reference` avoids. */
export async function mendShortfall(session: Session, reference: Solved, absoluteGap: number): Promise<void> {
  const { best, problem } = session;
  if (!best) return;
  const slackIn = ({ model, values }: Solved): number[] => {
    const curves = model.balances.map(({ shortfall }) => curveAt(shortfall, values));
    return curves[0].map((_, h) =>
      curves.reduce((sum, curve) => sum + curve[h].reduce((all, mw) => all + Math.abs(mw), 0), 0),
    );
  };
  const unavoidable = slackIn(reference);
  const first = slackIn(best).findIndex((slack, h) => slack > unavoidable[h] + 1e-5);
  if (first < 0) return;
  const from = Math.max(0, first - 2);
  const hydro = wholeDomain(problem, 'integer').hydro.map((ranges, m) =>
    ranges.map((range, h) => {
      const level = best.commitment.hydro[m][h];
      return h >= from && h < from + MEND_INTERVALS ? range : { ...range, lowest: level, highest: level };
    }),
  );
  await session.branch(
    { thermal: best.commitment.thermal, hydro },
    plainHighs({ absoluteGap, maxNodes: 50 }),
  );
}
