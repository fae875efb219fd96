import type { AreaMarket, Moment } from './area-market.js';
import { MeritOrder, OFFER_SIZE } from './merit-order.js';
import { KNOT_ROW_SIZE, knotRow, type Offers, RUNNING, STARTING, STOPPING } from './offers.js';

/** Per plant of the market and interval. */
export type Levels = number[][];

/** Per MWh. */
export interface Penalties {
  /** For missing the demand, which thermal units and cables may be able to make up for. */
  readonly miss: number;
  /** For a jump in the area's output, which nothing can make up for. */
  readonly jump: number;
}

/**
 * Meets an area's demand with trial levels for a group of plants, while the others keep theirs, and gives the cost of the
 * mismatch. The others' offers are stacked once for all the trials in an interval.
 */
export class Clearing {
  private group: readonly number[] = [];
  private held: number[] = [];
  private readonly orders: MeritOrder[];
  private readonly running: MeritOrder;
  private readonly stopping: MeritOrder;
  private readonly starting: MeritOrder;
  /** The interval and the knot whose held offers are stacked. */
  private stackedInterval = -1;
  private stackedKnot = -1;

  constructor(
    private readonly market: AreaMarket,
    private readonly offers: Offers,
    private readonly levels: Levels,
    private readonly penalties: Penalties,
  ) {
    const order = (): MeritOrder => new MeritOrder(market.plants.length);
    this.orders = market.moments[0].map(order);
    [this.running, this.stopping, this.starting] = [order(), order(), order()];
  }

  /** Holds all plants but these at the levels that they have now. */
  open(group: readonly number[]): void {
    this.group = group;
    this.held = [...this.levels.keys()].filter((plant) => !group.includes(plant));
    this.stackedInterval = this.stackedKnot = -1;
  }

  /** Whether output has to go on across the knot that opens the interval `h`. */
  isTied(h: number): boolean {
    return h > 0 && this.market.continuous;
  }

  /** The mismatch inside the interval `h`, with the group at the levels `choice`. */
  inside(h: number, choice: Int32Array): number {
    const { group, market, penalties } = this;
    if (this.stackedInterval !== h) this.stackInterval(h);
    const moments = this.offers.inside[h];
    let cost = 0;
    for (let n = 0; n < moments.length; n++) {
      const { moment, opens, table } = moments[n];
      const order = this.orders[n];
      order.beginTrial();
      for (let i = 0; i < group.length; i++)
        order.offer(table, (group[i] * market.stride + choice[i]) * OFFER_SIZE);
      order.open();
      // The moments at the knots are cleared without reserve, so it counts double here.
      const missedMw =
        order.reach(moment.demandMw) + (moment.reserve ? 2 * this.lacking(moment, h, choice) : 0);
      cost += order.cost + missedMw * (opens ? penalties.jump : penalties.miss) * moment.hours;
    }
    return cost;
  }

  /**
   * The mismatch at the knot that opens the interval `h`, where the group goes from `before` to `after`. What the plants that
   * stop gave, those that start must take over.
   */
  atKnot(h: number, before: Int32Array, after: Int32Array): number {
    const { running, stopping, starting, group, market, penalties } = this;
    if (this.stackedKnot !== h) this.stackKnot(h);
    running.beginTrial();
    stopping.beginTrial();
    starting.beginTrial();
    for (let i = 0; i < group.length; i++) this.offerAtKnot(h, group[i], before[i], after[i]);
    running.open();
    stopping.open();
    starting.open();
    const left = market.moments[h - 1][3];
    const right = market.moments[h][0];
    const handedOver = Math.max(stopping.mw, starting.mw);
    const matched = handedOver - market.bufferMw[h];
    const jump =
      (stopping.mw < matched ? stopping.reach(matched) : 0) +
      (starting.mw < matched ? starting.reach(matched) : 0);
    const given = matched < handedOver ? (stopping.mw + starting.mw + jump) / 2 : handedOver;
    let wanted = (left.demandMw + right.demandMw) / 2 - running.mw - given;
    while (wanted > 1e-9) {
      const runsOn = running.price <= stopping.price + starting.price;
      const mw = Math.min(wanted, runsOn ? running.room : Math.min(stopping.room, starting.room));
      if (mw === 0) break;
      if (runsOn) {
        running.take(mw);
      } else {
        stopping.take(mw);
        starting.take(mw);
      }
      wanted -= mw;
    }
    const penalty = (Math.abs(wanted) * penalties.miss + jump * penalties.jump) * (left.hours + right.hours);
    return running.cost + stopping.cost + starting.cost + penalty;
  }

  /** The reserve, up and down, that the plants have no room for. */
  private lacking({ demandMw, reserve }: Moment, h: number, choice: Int32Array): number {
    const { upMw, downMw, ceiling, floor } = reserve as NonNullable<Moment['reserve']>;
    let [most, least] = [0, 0];
    for (let plant = 0; plant < this.levels.length; plant++) {
      const i = this.group.indexOf(plant);
      const at = plant * this.market.stride + (i < 0 ? this.levels[plant][h] : choice[i]);
      most += ceiling[at];
      least += floor[at];
    }
    return Math.max(0, demandMw + upMw - most) + Math.max(0, least + downMw - demandMw);
  }

  private offerAtKnot(h: number, plant: number, before: number, after: number): void {
    const table = this.offers.atKnots[plant];
    const row = knotRow(this.market.levelCounts[plant], h, before, after) * KNOT_ROW_SIZE;
    this.running.offer(table, row + RUNNING);
    this.stopping.offer(table, row + STOPPING);
    this.starting.offer(table, row + STARTING);
  }

  private stackInterval(h: number): void {
    const { levels, market } = this;
    const moments = this.offers.inside[h];
    for (let n = 0; n < moments.length; n++) {
      const order = this.orders[n];
      order.clear();
      for (const plant of this.held)
        order.offer(moments[n].table, (plant * market.stride + levels[plant][h]) * OFFER_SIZE);
      order.hold();
    }
    this.stackedInterval = h;
  }

  private stackKnot(h: number): void {
    const orders = [this.running, this.stopping, this.starting];
    for (const order of orders) order.clear();
    for (const plant of this.held)
      this.offerAtKnot(h, plant, this.levels[plant][h - 1], this.levels[plant][h]);
    for (const order of orders) order.hold();
    this.stackedKnot = h;
  }
}
