import type { AreaMarket } from './area-market.js';
import { Clearing, type Levels, type Penalties } from './clearing.js';
import type { Offers } from './offers.js';
import { type PlantCosts, plantCosts } from './plant-costs.js';
import type { PlantSteps } from './plant-steps.js';
import { LEAST_SAVING, Stages } from './stages.js';

const NO_PLANTS = new Int32Array();

/**
 * Finds the cheapest levels of a few plants over the whole window, with the others' held, by dynamic programming. Costs are
 * counted from those of the present levels. A path that leaves them is dropped as soon as it has cost more than it could
 * save before it is back.
 */
export class LevelPaths {
  private readonly clearing: Clearing;
  /** What the present levels cost: each plant alone, and the mismatch in each interval and at the knot that opens it. */
  private readonly present: PlantCosts[];
  private readonly mismatch: Float64Array;

  /** It changes `levels` in place. */
  constructor(
    private readonly market: AreaMarket,
    offers: Offers,
    private readonly steps: readonly PlantSteps[],
    private readonly levels: Levels,
    penalties: Penalties,
  ) {
    this.clearing = new Clearing(market, offers, levels, penalties);
    this.present = levels.map((own, plant) => plantCosts(market, plant, steps[plant], own));
    this.mismatch = new Float64Array(market.moments.length);
    this.clearAnew(market.moments.keys());
  }

  /** Gives the group its cheapest levels, and returns what that saves. */
  improve(group: readonly number[]): number {
    const { levels, steps, clearing } = this;
    clearing.open(group);
    const stages = new Stages(
      group.map((plant) => steps[plant]),
      clearing,
      this.mismatch.length,
    );
    const hopes = this.savingsAhead(group);
    for (let h = 0; h < hopes.length; h++) {
      let present = 0;
      for (const plant of group) present = present * steps[plant].levelCount + levels[plant][h];
      const avoidable = this.avoidable(group, h);
      stages.beginInterval();
      const limit = stages.enter(present, -avoidable, Infinity) + hopes[h] - LEAST_SAVING;
      for (let choice = 0; choice < stages.choices.length; choice++) {
        const own = this.leastBeyondPresent(group, stages.choices[choice], h) - avoidable;
        if (choice !== present && stages.cheapest + own < limit) stages.enter(choice, own, limit);
      }
      stages.endInterval();
    }
    return stages.cheapest < -LEAST_SAVING && this.adopt(group, stages.cheapestPath()) ? -stages.cheapest : 0;
  }

  /** The mismatch and the group's steps in an interval, which other levels might spare. */
  private avoidable(group: readonly number[], h: number): number {
    let cost = this.mismatch[h];
    for (const plant of group) cost += this.present[plant].step[h];
    return cost;
  }

  private leastBeyondPresent(group: readonly number[], choice: Int32Array, h: number): number {
    const { market, present } = this;
    let cost = 0;
    for (let i = 0; i < group.length; i++)
      cost += market.leastCost[h][group[i] * market.stride + choice[i]] - present[group[i]].least[h];
    return cost;
  }

  /** Per interval: the most that a path with other levels there can save after it, until it is back at the present levels. */
  private savingsAhead(group: readonly number[]): Float64Array {
    const savings = new Float64Array(this.mismatch.length);
    for (let h = savings.length - 1, ahead = 0; h > 0; h--) {
      let gains = 0;
      let leastLoss = Infinity;
      for (const plant of group) {
        const { nextBest, curable } = this.present[plant];
        gains += Math.max(0, -nextBest[h]);
        leastLoss = Math.min(leastLoss, Math.max(0, nextBest[h]));
        savings[h - 1] += curable[h - 1];
      }
      ahead = this.avoidable(group, h) + Math.max(0, ahead + gains - leastLoss);
      savings[h - 1] += ahead;
    }
    return savings;
  }

  /** Makes a path the group's present levels, and says whether any changed. */
  private adopt(group: readonly number[], path: readonly Int32Array[]): boolean {
    const { levels, market, steps } = this;
    const changed = new Set<number>();
    for (const [i, plant] of group.entries()) {
      for (let h = 0; h < path.length; h++) {
        if (levels[plant][h] !== path[h][i]) changed.add(h).add(Math.min(h + 1, path.length - 1));
        levels[plant][h] = path[h][i];
      }
      this.present[plant] = plantCosts(market, plant, steps[plant], levels[plant]);
    }
    this.clearAnew(changed);
    return changed.size > 0;
  }

  private clearAnew(intervals: Iterable<number>): void {
    const { clearing } = this;
    clearing.open([]);
    for (const h of intervals)
      this.mismatch[h] =
        clearing.inside(h, NO_PLANTS) + (clearing.isTied(h) ? clearing.atKnot(h, NO_PLANTS, NO_PLANTS) : 0);
  }
}
