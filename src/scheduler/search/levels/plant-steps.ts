import type { AreaMarket } from './area-market.js';
import { IMPOSSIBLE, type Offers } from './offers.js';
import type { Ramps } from './ramps.js';
import type { Storage } from './storage.js';

/**
 * A plant's past is three numbers in a row of a table. Two are the least and the most water that its levels can have used
 * beyond the LP's, in m³/s over an hour. The third is when its last stop ended.
 */
export const PAST_SIZE = 3;
const [LEAST_DRAWN, MOST_DRAWN, STOPPED] = [0, 1, 2];

/** What a plant's way from one level to the next costs it, whatever the other plants do. */
export class PlantSteps {
  readonly levelCount: number;
  /** By interval, level before and level after. In the first interval the level before counts as 0. */
  private readonly costs: Float64Array;
  private readonly storage: Storage | undefined;
  private readonly ramps: Ramps | undefined;

  constructor(market: AreaMarket, offers: Offers, plant: number) {
    const count = market.levelCounts[plant];
    this.levelCount = count;
    this.storage = market.storages[plant];
    this.ramps = market.ramps[plant];
    this.costs =
      offers.leastAtKnots[plant]?.slice() ?? new Float64Array(market.moments.length * count * count);
    for (let h = 0, at = 0; h < market.moments.length; h++) {
      for (let before = 0; before < count; before++) {
        for (let after = 0; after < count; after++, at++) {
          const from = h === 0 ? undefined : before;
          const barred = this.ramps?.allows(h, from, after) === false;
          this.costs[at] += (barred ? IMPOSSIBLE : 0) + (market.switching?.cost(plant, from, after) ?? 0);
        }
      }
    }
  }

  /** Writes the past with which it opens the window. */
  open(pasts: Float64Array, at: number): void {
    pasts[at + LEAST_DRAWN] = pasts[at + MOST_DRAWN] = 0;
    pasts[at + STOPPED] = -Infinity;
  }

  /** The part of the cost that does not depend on its past. */
  changeCost(h: number, before: number, after: number): number {
    return this.costs[(h * this.levelCount + before) * this.levelCount + after];
  }

  /** Whether its past can cost it anything. */
  get remembers(): boolean {
    return this.storage !== undefined || this.ramps !== undefined;
  }

  /**
   * Takes it through the interval `h` from the past at `from`, and writes its new past at `to`. Returns the price of a start
   * too soon after a stop, and of water that its reservoir lacks or cannot hold.
   */
  advance(pasts: Float64Array, from: number, to: number, h: number, before: number, after: number): number {
    const { storage, ramps } = this;
    let cost = 0;
    if (ramps) {
      const stopped = pasts[from + STOPPED];
      if (before === 0 && after > 0 && stopped > ramps.startsFrom[h]) cost = IMPOSSIBLE;
      pasts[to + STOPPED] = after === 0 && (h === 0 || before > 0) ? ramps.stopsBy[h] : stopped;
    }
    if (storage) {
      const most = storage.storedM3sHours[h];
      const least = most - storage.capacityM3sHours;
      const low = Math.max(
        pasts[from + LEAST_DRAWN] + storage.leastDrawn[h * this.levelCount + after],
        least,
      );
      const high = Math.min(pasts[from + MOST_DRAWN] + storage.mostDrawn[h * this.levelCount + after], most);
      pasts[to + LEAST_DRAWN] = Math.min(low, most);
      pasts[to + MOST_DRAWN] = Math.max(high, least);
      cost += (Math.max(0, low - most) + Math.max(0, least - high)) * storage.strainPrice;
    }
    return cost;
  }
}
