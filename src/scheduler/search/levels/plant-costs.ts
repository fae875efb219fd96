import type { AreaMarket } from './area-market.js';
import { IMPOSSIBLE } from './offers.js';
import { PAST_SIZE, type PlantSteps } from './plant-steps.js';

/** What one plant's levels cost it in each interval, whatever the other plants do. */
export interface PlantCosts {
  /** The least that its level adds to the interval. */
  readonly least: Float64Array;
  /** How much more the cheapest of its other levels would add. It is negative if that one is cheaper. */
  readonly nextBest: Float64Array;
  /** The cost of its step into the interval. */
  readonly step: Float64Array;
  /** The part of all later steps that comes of its past, which other levels up to here might cure. */
  readonly curable: Float64Array;
}

export function plantCosts(
  { leastCost, stride }: AreaMarket,
  plant: number,
  steps: PlantSteps,
  levels: readonly number[],
): PlantCosts {
  const [least, nextBest, step, curable] = [0, 1, 2, 3].map(() => new Float64Array(levels.length));
  const past = new Float64Array(PAST_SIZE);
  steps.open(past, 0);
  for (let h = 0; h < levels.length; h++) {
    const before = h === 0 ? 0 : levels[h - 1];
    least[h] = Math.min(IMPOSSIBLE, leastCost[h][plant * stride + levels[h]]);
    nextBest[h] = Infinity;
    for (let other = 0; other < steps.levelCount; other++)
      if (other !== levels[h])
        nextBest[h] = Math.min(nextBest[h], leastCost[h][plant * stride + other] - least[h]);
    const inherited = steps.advance(past, 0, 0, h, before, levels[h]);
    step[h] = inherited + steps.changeCost(h, before, levels[h]);
    if (h > 0) curable[h - 1] = inherited;
  }
  for (let h = levels.length - 2; h >= 0; h--) curable[h] += curable[h + 1];
  return { least, nextBest, step, curable };
}
