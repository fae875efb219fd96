import type { AreaMarket, Moment } from './area-market.js';
import { FreeClearing, KnotClearing, type Penalties } from './clearing.js';
import { type Drawn, NOTHING_DRAWN } from './storage.js';

/** Per plant of the market and interval. */
export type Levels = number[][];

interface Stage {
  /** The group's levels. */
  readonly levels: readonly number[];
  /** Of the cheapest path that ends here. */
  readonly cost: number;
  readonly drawn: readonly Drawn[];
  /** The least that its levels add to the knot that follows. */
  readonly leastAtEnd: number;
  readonly previous?: Stage;
}

/** The cost of a change that a plant has no time for. It is finite, so that one plant at a time can be mended. */
const IMPOSSIBLE = 1e9;

/** The level of a group's plant, `back` intervals before a stage. */
function levelOn(stage: Stage, back: number, i: number): number {
  return back === 0 ? stage.levels[i] : levelOn(stage.previous as Stage, back - 1, i);
}

/** Finds the cheapest levels of a few plants over the whole window, with the others' held, by dynamic programming. */
export class LevelPaths {
  private readonly heldFree: FreeClearing[];
  private readonly free: FreeClearing;
  private readonly heldKnot: KnotClearing;
  private readonly knot: KnotClearing;
  /** Per interval: the coefficients that are not cleared at a knot. */
  private readonly untied: number[][];
  private heldCost = 0;
  /** The least that the held plants add to the knot. */
  private heldLeast = 0;
  private heldDrawn: Drawn[] = [];

  constructor(
    private readonly market: AreaMarket,
    private readonly penalties: Penalties,
  ) {
    this.heldFree = market.moments[0].map(() => new FreeClearing(market));
    this.free = new FreeClearing(market);
    this.heldKnot = new KnotClearing(market);
    this.knot = new KnotClearing(market);
    const last = market.moments.length - 1;
    const tied = (h: number, k: number): boolean =>
      market.continuous && ((k === 0 && h > 0) || (k === 3 && h < last));
    this.untied = market.moments.map((piece, h) => [...piece.keys()].filter((k) => !tied(h, k)));
  }

  cost(levels: Levels): number {
    return this.improve(levels, [], Infinity);
  }

  /** Rewrites the group's levels if that costs less than `toBeat`, and returns the lower of the two costs. */
  improve(levels: Levels, group: readonly number[], toBeat: number): number {
    const held = [...levels.keys()].filter((plant) => !group.includes(plant));
    const choices = this.choices(group);
    const ahead = this.leastAhead(levels, held);
    let stages: Stage[] = [{ levels: [], cost: 0, drawn: group.map(() => NOTHING_DRAWN), leastAtEnd: 0 }];
    this.heldDrawn = levels.map(() => NOTHING_DRAWN);
    for (let h = 0; h < this.untied.length; h++) {
      this.hold(levels, held, h);
      const limit = toBeat - 1e-6 - ahead[h + 1];
      const room = limit - stages[0].cost - (ahead[h] - ahead[h + 1]);
      const next: Stage[] = [];
      for (const choice of choices) {
        if (this.leastOf(group, choice, h) >= room) continue;
        const stage = this.enter(stages, group, choice, h, limit);
        if (stage) next.push(stage);
      }
      if (next.length === 0) return toBeat;
      stages = next.sort((a, b) => a.cost - b.cost);
    }
    let stage: Stage | undefined = stages[0];
    for (let h = this.untied.length - 1; stage?.previous; h--, stage = stage.previous) {
      for (const [i, plant] of group.entries()) levels[plant][h] = stage.levels[i];
    }
    return stages[0].cost;
  }

  private choices(group: readonly number[]): number[][] {
    let choices: number[][] = [[]];
    for (const plant of group) {
      const options = [...new Array(this.market.levelCounts[plant]).keys()];
      choices = choices.flatMap((choice) => options.map((level) => [...choice, level]));
    }
    return choices;
  }

  private leastOf(group: readonly number[], choice: readonly number[], h: number): number {
    let cost = 0;
    for (let i = 0; i < group.length; i++)
      cost += this.market.leastCost[h][group[i] * this.market.stride + choice[i]];
    return cost;
  }

  /** The least that the held plants cost from each interval on. */
  private leastAhead(levels: Levels, held: readonly number[]): Float64Array {
    const ahead = new Float64Array(this.untied.length + 1);
    for (let h = this.untied.length - 1; h >= 0; h--) {
      ahead[h] = ahead[h + 1];
      for (const plant of held)
        ahead[h] += this.market.leastCost[h][plant * this.market.stride + levels[plant][h]];
    }
    return ahead;
  }

  private draw(plant: number, drawn: Drawn, h: number, level: number): Drawn {
    return this.market.storages[plant]?.(drawn, h, level) ?? drawn;
  }

  private pinned(plant: number, h: number, k: number): number | undefined {
    return h === 0 && k === 0 ? this.market.openingMw[plant] : undefined;
  }

  /** Stacks the held plants' offers for an interval, once for all the group's choices. */
  private hold(levels: Levels, held: readonly number[], h: number): void {
    const { moments, levelCost, stride, continuous, switching, ramps } = this.market;
    this.heldCost = 0;
    for (const plant of held) {
      this.heldDrawn[plant] = this.draw(plant, this.heldDrawn[plant], h, levels[plant][h]);
      this.heldCost +=
        levelCost[h][plant * stride + levels[plant][h]] +
        this.heldDrawn[plant].strainMwh * this.penalties.strain;
      if (ramps[plant]?.allows(h, levels[plant][h], (i) => levels[plant][i]) === false)
        this.heldCost += IMPOSSIBLE;
      if (switching) this.heldCost += switching.cost(plant, levels[plant][h - 1], levels[plant][h]);
    }
    for (const k of this.untied[h]) {
      this.heldFree[k].reset();
      for (const plant of held)
        this.heldFree[k].add(moments[h][k], plant, levels[plant][h], this.pinned(plant, h, k));
    }
    if (!continuous || h === 0) return;
    this.heldKnot.reset();
    this.heldLeast = 0;
    const left = moments[h - 1][3];
    const right = moments[h][0];
    for (const plant of held) {
      const before = levels[plant][h - 1];
      const after = levels[plant][h];
      this.heldKnot.add(left, right, h, plant, before, after);
      this.heldLeast += left.least[plant * stride + before] + right.least[plant * stride + after];
    }
  }

  /** The cheapest way into `choice` from the sorted `stages`, if it costs less than `limit`. */
  private enter(
    stages: readonly Stage[],
    group: readonly number[],
    choice: readonly number[],
    h: number,
    limit: number,
  ): Stage | undefined {
    const { market, free, knot, penalties } = this;
    const moments = market.moments[h];
    let own = this.heldCost;
    for (let i = 0; i < group.length; i++) own += market.levelCost[h][group[i] * market.stride + choice[i]];
    for (const k of this.untied[h]) {
      free.reset(this.heldFree[k]);
      for (let i = 0; i < group.length; i++)
        free.add(moments[k], group[i], choice[i], this.pinned(group[i], h, k));
      own += free.cost(moments[k], h === 0 && k === 0 ? penalties.jump : penalties.miss);
    }
    let best = limit - own;
    let previous: Stage | undefined;
    const tied = market.continuous && h > 0;
    const leastHere = tied ? this.heldLeast + this.leastAt(moments[0], group, choice) : 0;
    for (const stage of stages) {
      if (stage.cost + leastHere >= best) break;
      const leastAtKnot = leastHere + stage.leastAtEnd;
      let cost = stage.cost;
      if (cost + leastAtKnot >= best) continue;
      for (let i = 0; i < group.length; i++)
        cost += this.draw(group[i], stage.drawn[i], h, choice[i]).strainMwh * penalties.strain;
      for (let i = 0; market.switching && i < group.length; i++)
        cost += market.switching.cost(group[i], stage.levels[i], choice[i]);
      if (cost + leastAtKnot >= best) continue;
      for (let i = 0; i < group.length; i++)
        if (!this.canEnter(group[i], choice[i], h, stage, i)) cost += IMPOSSIBLE;
      if (tied) {
        const left = market.moments[h - 1][3];
        knot.reset(this.heldKnot);
        for (let i = 0; i < group.length; i++)
          knot.add(left, moments[0], h, group[i], stage.levels[i], choice[i]);
        cost += knot.cost(left, moments[0], h, penalties);
      }
      if (cost >= best) continue;
      best = cost;
      previous = stage;
    }
    if (!previous) return undefined;
    const drawn = [];
    for (let i = 0; i < group.length; i++) drawn.push(this.draw(group[i], previous.drawn[i], h, choice[i]));
    const leastAtEnd = market.continuous ? this.leastAt(moments[3], group, choice) : 0;
    return { levels: choice, cost: best + own, drawn, leastAtEnd, previous };
  }

  /** Whether a plant has had the time to ramp to that level. It is the `i`-th of the stage's group. */
  private canEnter(plant: number, level: number, h: number, stage: Stage, i: number): boolean {
    const ramps = this.market.ramps[plant];
    return !ramps || ramps.allows(h, level, (earlier) => levelOn(stage, h - 1 - earlier, i));
  }

  /** The least that those levels cost at one moment. */
  private leastAt({ least }: Moment, group: readonly number[], choice: readonly number[]): number {
    let cost = 0;
    for (let i = 0; i < group.length; i++) cost += least[group[i] * this.market.stride + choice[i]];
    return cost;
  }
}
