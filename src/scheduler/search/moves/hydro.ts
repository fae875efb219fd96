// The moves that choose hydro levels, for the thermal commitment of the guide.

import { operatingZones, type Zone } from '../../../scenario/pq-curve.js';
import { evaluate } from '../../../solver/expression.js';
import { mean } from '../../../support/numbers.js';
import { HOUR } from '../../../support/time.js';
import { curveAt } from '../../model/solution.js';
import { type LevelRange, wholeDomain } from '../../problem/domain.js';
import { blend, pricesOf } from '../levels/prices.js';
import { proposeLevels } from '../levels/propose-levels.js';
import type { Move } from '../move.js';
import { EDGES, LEVELS } from '../policy.js';
import { NO_SLACK_MWH } from '../solved.js';
import { edgePressure } from '../zone-edges.js';

const SOME = 1e-6;

/** The LP with the thermal commitment in hand and relaxed plants. It becomes the guide. */
export const prices: Move = ({ problem, guide, best }, { form = 'loose' }) => {
  const thermal = (guide ?? best)?.commitment.thermal;
  return thermal && { domain: { ...wholeDomain(problem, form), thermal } };
};

/** The best plan's hydro levels with the guide's thermal commitment. */
export const sameLevels: Move = ({ guide, best }) =>
  guide && best && { commitment: { thermal: guide.commitment.thermal, hydro: best.commitment.hydro } };

/** The guide's own levels, rounded. With a market to take up their jumps, few of them are fractions. */
export const roundedLevels: Move = ({ guide }) => guide && { commitment: guide.commitment };

/** Each interval keeps the levels that the guide uses in it or beside it, so they change about where the guide's do. */
export const nearLevels: Move = ({ guide }) => {
  if (!guide) return undefined;
  const { model, values, commitment } = guide;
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
  return { domain: { thermal: commitment.thermal, hydro, directions: 'integer' } };
};

/** The dynamic programme at the guide's prices, from the best plan's levels or afresh. */
export const levels: Move = ({ problem, guide, best }, { restart }, { seed }) => {
  const from = restart === undefined ? best?.commitment.hydro : undefined;
  if (!guide || (restart === undefined && !from)) return undefined;
  const { changePenalties } = LEVELS;
  const tactics = {
    seed: 1000 * seed + (restart ?? 0),
    anneal: !from,
    triples: Boolean(restart),
    changePenalty: changePenalties[(restart ?? 0) % changePenalties.length],
  };
  const hydro = proposeLevels(problem, pricesOf(guide), tactics, from);
  return { commitment: { thermal: guide.commitment.thermal, hydro } };
};

/** The dynamic programme from the latest plan's levels, with the guide's prices of water moved towards that plan's own. */
export const polish: Move = async ({ problem, guide, latest }, _, { seed, withZonesFreed }) => {
  if (!guide || !latest) return undefined;
  const { thermal, hydro } = latest.commitment;
  const freed = (await withZonesFreed(latest)) ?? latest;
  // Shortfall inflates every dual, and says nothing of what water is worth once it is mended.
  const share = freed.slackMwh > guide.slackMwh + NO_SLACK_MWH ? 0 : LEVELS.priceStep;
  const tactics = {
    seed: 1000 * seed + 999,
    anneal: false,
    triples: false,
    changePenalty: LEVELS.changePenalties[0],
  };
  const blended = blend(pricesOf(guide), pricesOf(freed), share);
  return { commitment: { thermal, hydro: proposeLevels(problem, blended, tactics, hydro) } };
};

/** Moves running plants into the zones where they would be if they could cross the edges at any time. */
export const zones: Move = async ({ problem, best }, { hours = Infinity }, { withZonesFreed }) => {
  const { system, grid } = problem;
  const until = grid.knots[0] + hours * HOUR;
  const freed = best && edgePressure(best, until) > EDGES.movesZones && (await withZonesFreed(best));
  if (!freed) return undefined;
  const hydro = best.commitment.hydro.map((levels, m) => {
    const [all, mw] = [operatingZones(system.hydro[m]), curveAt(freed.model.hydro[m].mw, freed.values)];
    return levels.map((level, h) => {
      // The first interval has to hold the output that it inherits too.
      const outputs = [mean(mw[h]), ...(h === 0 && grid.degree === 3 ? [mw[0][0]] : [])];
      const holds = ({ minMw, maxMw }: Zone): boolean =>
        outputs.every((output) => output > minMw - SOME && output < maxMw + SOME);
      const stays = level === 0 || grid.knots[h] >= until || holds(all[level - 1]);
      return stays ? level : all.findIndex(holds) + 1 || level;
    });
  });
  return String(hydro) === String(best.commitment.hydro)
    ? undefined
    : { commitment: { ...best.commitment, hydro } };
};
