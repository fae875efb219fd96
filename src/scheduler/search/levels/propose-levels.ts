import { seededRandom, shuffled } from '../../../support/random.js';
import type { Commitment } from '../../problem/domain.js';
import type { Problem } from '../../problem/problem.js';
import { LEVELS } from '../policy.js';
import { type AreaMarket, areaMarket } from './area-market.js';
import type { Levels } from './clearing.js';
import { LevelPaths } from './level-path.js';
import { offersOf } from './offers.js';
import { PlantSteps } from './plant-steps.js';
import type { Prices } from './prices.js';

export interface Tactics {
  /** Orders the groups of plants. */
  readonly seed: number;
  /** Begins with jumps that cost nothing and makes them dearer, so that starts find stops to pair with. */
  readonly anneal: boolean;
  /** Tries groups of three plants after the pairs. */
  readonly triples: boolean;
  /** The share of a typical price that a plant with a small reservoir pays per MWh away from the LP's output. */
  readonly changePenalty: number;
}

function pairsOf(count: number, random: () => number): number[][] {
  const plants = [...new Array(count).keys()];
  const pairs = plants.flatMap((first) => plants.slice(first + 1).map((second) => [first, second]));
  return shuffled(pairs, random).slice(0, LEVELS.pairsPerPlant * count);
}

function improveArea(market: AreaMarket, levels: Levels, tactics: Tactics): void {
  const random = seededRandom(tactics.seed);
  const offers = offersOf(market);
  const plants = [...market.plants.keys()];
  const steps = plants.map((plant) => new PlantSteps(market, offers, plant));
  const singles = plants.map((plant) => [plant]);
  const manageable = (group: number[]): boolean =>
    group.reduce((joint, plant) => joint * market.levelCounts[plant], 1) <= LEVELS.jointLevels;

  const last = Math.max(0, market.jumpPrice ?? LEVELS.prohibitiveJump);
  const earlier = tactics.anneal && market.continuous ? LEVELS.annealing.filter((jump) => jump < last) : [];
  for (const jump of [...earlier, last]) {
    const price = market.typicalPrice;
    const miss = jump === LEVELS.prohibitiveJump ? LEVELS.miss.most : Math.max(LEVELS.miss.least, jump);
    const paths = new LevelPaths(market, offers, steps, levels, { miss: miss * price, jump: jump * price });
    /** The groups that have been tried since the levels last changed. */
    const spent = new Set<string>();
    /** Returns what it saves. */
    function sweep(groups: readonly number[][]): number {
      let saved = 0;
      for (const group of groups) {
        if (spent.has(String(group))) continue;
        const saving = paths.improve(group);
        if (saving > 0) spent.clear();
        spent.add(String(group));
        saved += saving;
      }
      return saved;
    }
    sweep(singles);
    for (let round = 0; round < LEVELS.sweeps; round++)
      if (sweep(pairsOf(plants.length, random).filter(manageable)) <= LEVELS.settledMwh * price) break;
    if (!tactics.triples || jump < Math.min(1, last) || plants.length < 3) continue;
    const count = Math.min(LEVELS.triplesPerPlant * plants.length, plants.length ** 3 / 6);
    sweep(Array.from({ length: count }, () => shuffled(plants, random).slice(0, 3)).filter(manageable));
  }
}

/** Each plant in the zone it opens in, or else its lowest, throughout. */
function steadyLevels(market: AreaMarket): Levels {
  return market.levelCounts.map((count, plant) => {
    const allowed = (h: number, level: number): boolean =>
      market.leastCost[h][plant * market.stride + level] < Infinity;
    let level = 1;
    return market.moments.map((_, h) => {
      level =
        [level, ...[...new Array(count).keys()].slice(1), 0].find(
          (option) => option < count && allowed(h, option),
        ) ?? 0;
      return level;
    });
  });
}

/** Hydro levels that look cheap at the given prices, improved from `from` if given. Only an LP can confirm them. */
export function proposeLevels(
  problem: Problem,
  prices: Prices,
  tactics: Tactics,
  from?: Commitment['hydro'],
): Commitment['hydro'] {
  const proposal: Levels = [];
  for (const area of problem.system.areas.keys()) {
    const market = areaMarket(problem, area, prices, tactics.changePenalty);
    if (market.plants.length === 0) continue;
    const levels = from ? market.plants.map((m) => [...from[m]]) : steadyLevels(market);
    improveArea(market, levels, tactics);
    for (const [i, m] of market.plants.entries()) proposal[m] = levels[i];
  }
  return proposal;
}
