import type { Clearing } from './clearing.js';
import { PAST_SIZE, type PlantSteps } from './plant-steps.js';

/** Ways whose costs differ by less than this are equal, and the first of them is kept. */
export const LEAST_SAVING = 1e-6;

/**
 * The dynamic programme's table for one group of plants. A *choice* gives each of them a level. For each choice that is still
 * worth following in an interval, the table has the cheapest path that ends in it, which is called a *stage*.
 */
export class Stages {
  /** With the last plant's level changing fastest. */
  readonly choices: Int32Array[];
  /** The stages of the interval before: how many, their choices and costs, and the least of those costs. */
  private count = 1;
  private ends: Int32Array;
  private costs: Float64Array;
  cheapest = 0;
  /** The same for the interval that is being filled. */
  private nextCount = 0;
  private nextEnds: Int32Array;
  private nextCosts: Float64Array;
  /** Per interval and choice: the choice before it on its path. */
  private readonly cameFrom: Int32Array;
  /** The plants' pasts at each stage of both intervals, and a spare row. */
  private readonly pasts: Float64Array;
  /** Per plant of the group, level and stage: the cost of that step. */
  private readonly stepCosts: Float64Array;
  /** Per stage: the cost of its path and its step into the choice at hand. */
  private readonly ways: Float64Array;
  private readonly stride: number;
  private h = 0;

  constructor(
    private readonly plants: readonly PlantSteps[],
    private readonly clearing: Clearing,
    intervals: number,
  ) {
    const choices = plants.reduce<number[][]>(
      (all, { levelCount }) =>
        all.flatMap((some) => Array.from({ length: levelCount }, (_, n) => [...some, n])),
      [[]],
    );
    const size = choices.length;
    this.choices = choices.map((choice) => new Int32Array(choice));
    this.stride = Math.max(...plants.map(({ levelCount }) => levelCount));
    [this.ends, this.nextEnds] = [new Int32Array(size), new Int32Array(size)];
    [this.costs, this.nextCosts, this.ways] = [0, 1, 2].map(() => new Float64Array(size));
    this.cameFrom = new Int32Array(intervals * size);
    this.pasts = new Float64Array((2 * size + 1) * plants.length * PAST_SIZE);
    this.stepCosts = new Float64Array(plants.length * this.stride * size);
    for (const [i, plant] of plants.entries()) plant.open(this.pasts, this.pastAt(0, 0, i));
  }

  /** Prices each step from the stages into the next interval. */
  beginInterval(): void {
    const { plants, choices, ends, stepCosts, pasts, h } = this;
    const spare = pasts.length - PAST_SIZE;
    for (let i = 0; i < plants.length; i++) {
      const plant = plants[i];
      for (let stage = 0; stage < this.count; stage++) {
        const before = choices[ends[stage]][i];
        const past = this.pastAt(h, stage, i);
        for (let level = 0; level < plant.levelCount; level++)
          stepCosts[(i * this.stride + level) * choices.length + stage] =
            plant.changeCost(h, before, level) +
            (plant.remembers ? plant.advance(pasts, past, spare, h, before, level) : 0);
      }
    }
  }

  /**
   * Adds the cheapest way into a choice as a stage, if it costs less than `limit`, and returns its cost. `own` is what it costs
   * beside its steps and its mismatch. The clearings take most of the time, so they are left out wherever the rest decides.
   */
  enter(end: number, own: number, limit: number): number {
    const { choices, ends, ways, clearing, h } = this;
    const choice = choices[end];
    const likeliest = this.priceWays(choice);
    if (ways[likeliest] + own >= limit) return Infinity;
    const known = own + clearing.inside(h, choice);
    if (ways[likeliest] + known >= limit) return Infinity;
    let from = likeliest;
    let best = ways[from];
    if (clearing.isTied(h)) {
      best = Math.min(limit - known, best + clearing.atKnot(h, choices[ends[from]], choice));
      for (let stage = 0; stage < this.count; stage++) {
        if (stage === likeliest || ways[stage] >= best - LEAST_SAVING) continue;
        const cost = ways[stage] + clearing.atKnot(h, choices[ends[stage]], choice);
        if (cost >= best - LEAST_SAVING) continue;
        best = cost;
        from = stage;
      }
      if (best >= limit - known) return Infinity;
    }
    this.extend(from, end);
    this.nextCosts[this.nextCount++] = best + known;
    return best + known;
  }

  endInterval(): void {
    const { ends, costs } = this;
    this.ends = this.nextEnds;
    this.costs = this.nextCosts;
    this.count = this.nextCount;
    this.nextEnds = ends;
    this.nextCosts = costs;
    this.nextCount = 0;
    this.cheapest = Infinity;
    for (let stage = 0; stage < this.count; stage++)
      this.cheapest = Math.min(this.cheapest, this.costs[stage]);
    this.h++;
  }

  /** The choice in each interval so far, on the cheapest path. */
  cheapestPath(): Int32Array[] {
    const path: Int32Array[] = [];
    let end = this.ends[this.costs.findIndex((cost) => cost <= this.cheapest + LEAST_SAVING)];
    for (let h = this.h - 1; h >= 0; h--) {
      path.push(this.choices[end]);
      end = this.cameFrom[h * this.choices.length + end];
    }
    return path.reverse();
  }

  /** Fills `ways`, and returns the stage whose way is cheapest. */
  private priceWays(choice: Int32Array): number {
    const { ways, costs, stepCosts, count } = this;
    for (let i = 0; i < choice.length; i++) {
      const row = (i * this.stride + choice[i]) * this.choices.length;
      const soFar = i === 0 ? costs : ways;
      for (let stage = 0; stage < count; stage++) ways[stage] = soFar[stage] + stepCosts[row + stage];
    }
    let cheapest = 0;
    for (let stage = 1; stage < count; stage++)
      if (ways[stage] < ways[cheapest] - LEAST_SAVING) cheapest = stage;
    return cheapest;
  }

  private extend(from: number, end: number): void {
    const { plants, choices, nextCount, h } = this;
    const before = choices[this.ends[from]];
    this.nextEnds[nextCount] = end;
    this.cameFrom[h * choices.length + end] = this.ends[from];
    for (let i = 0; i < plants.length; i++)
      if (plants[i].remembers)
        plants[i].advance(
          this.pasts,
          this.pastAt(h, from, i),
          this.pastAt(h + 1, nextCount, i),
          h,
          before[i],
          choices[end][i],
        );
  }

  /** Where a plant's past lies as the interval `h` begins. Odd and even intervals take turns with the table's two halves. */
  private pastAt(h: number, stage: number, i: number): number {
    return (((h & 1) * this.choices.length + stage) * this.plants.length + i) * PAST_SIZE;
  }
}
