import type { AreaMarket, Moment } from './area-market.js';
import { MeritOrder } from './merit-order.js';

/** Per MWh. */
export interface Penalties {
  /** For missing the demand, which thermal units and cables may be able to make up for. */
  readonly miss: number;
  /** For a jump in the area's output, which nothing can make up for. */
  readonly jump: number;
  /** For water that a reservoir lacks or cannot hold. */
  readonly strain: number;
}

/** Clears one moment that no other is tied to. */
export class FreeClearing {
  private readonly order: MeritOrder;
  /** Where reserve is held: how far the plants so far could go. */
  private ceiling = 0;
  private floor = 0;

  constructor(private readonly market: AreaMarket) {
    this.order = new MeritOrder(market.plants.length);
  }

  reset(other?: FreeClearing): void {
    this.order.reset(other?.order);
    this.ceiling = other?.ceiling ?? 0;
    this.floor = other?.floor ?? 0;
  }

  /** `pinnedMw` is the output that the plant has if it runs at all. */
  add(moment: Moment, plant: number, level: number, pinnedMw: number | undefined): void {
    const { stride, minMw } = this.market;
    const { maxMw, reserve } = moment;
    const at = plant * stride + level;
    if (reserve) {
      this.ceiling += reserve.ceiling[at];
      this.floor += reserve.floor[at];
    }
    if (pinnedMw === undefined || level === 0) {
      this.order.offer(minMw[at], moment.cost[at], maxMw[at] - minMw[at], moment.price[at]);
    } else {
      this.order.offer(pinnedMw, moment.cost[at] + moment.price[at] * (pinnedMw - minMw[at]), 0, 0);
    }
  }

  cost(moment: Moment, penalty: number): number {
    const { demandMw, reserve, hours } = moment;
    const lacking = reserve
      ? Math.max(0, demandMw + reserve.upMw - this.ceiling) +
        Math.max(0, this.floor + reserve.downMw - demandMw)
      : 0;
    // The moments at the knots are cleared without reserve, so it counts double here.
    return (this.order.reach(demandMw) + 2 * lacking) * penalty * hours + this.order.cost;
  }
}

/**
 * Clears the two moments at a knot together. A plant that runs on has one output in both, and what the plants
 * that stop gave, those that start must take over.
 */
export class KnotClearing {
  private readonly running: MeritOrder;
  private readonly stopping: MeritOrder;
  private readonly starting: MeritOrder;
  /** Some running plant changes between zones that do not touch. */
  private torn = false;

  constructor(private readonly market: AreaMarket) {
    [this.running, this.stopping, this.starting] = [0, 1, 2].map(() => new MeritOrder(market.plants.length));
  }

  reset(other?: KnotClearing): void {
    this.running.reset(other?.running);
    this.stopping.reset(other?.stopping);
    this.starting.reset(other?.starting);
    this.torn = other?.torn ?? false;
  }

  /** `h` is the knot. A plant that ramps has one output on both sides of it too, at the foot of its lowest zone. */
  add(left: Moment, right: Moment, h: number, plant: number, before: number, after: number): void {
    const { stride, minMw, ramps } = this.market;
    const top =
      (before === 0) !== (after === 0) ? ramps[plant]?.topMw[after ? 'start' : 'stop'][h] : undefined;
    const from = plant * stride + (top === undefined ? before : before || 1);
    const to = plant * stride + (top === undefined ? after : after || 1);
    if (top !== undefined && before + after > 1) this.torn = true;
    if (top === undefined && (before === 0 || after === 0)) {
      const gentle = this.market.switching?.gentle[plant];
      this.stopping.offer(
        minMw[from],
        left.cost[from],
        gentle?.stop ? 0 : left.maxMw[from] - minMw[from],
        left.price[from],
      );
      this.starting.offer(
        minMw[to],
        right.cost[to],
        gentle?.start ? 0 : right.maxMw[to] - minMw[to],
        right.price[to],
      );
      return;
    }
    const gap =
      top === undefined
        ? (ramps[plant]?.forbiddenMw[after] ?? 0) - (ramps[plant]?.forbiddenMw[before] ?? 0)
        : 0;
    if (Math.abs(gap) > 1e-9) {
      const [leaves, arrives] = gap > 0 ? [left.maxMw[from], minMw[to]] : [minMw[from], right.maxMw[to]];
      if (Math.abs(arrives - leaves - gap) > 1e-9) this.torn = true;
      this.stopping.offer(leaves, left.cost[from] + left.price[from] * (leaves - minMw[from]), 0, 0);
      this.starting.offer(arrives, right.cost[to] + right.price[to] * (arrives - minMw[to]), 0, 0);
      return;
    }
    const low = Math.max(minMw[from], minMw[to]);
    const high = Math.min(left.maxMw[from], right.maxMw[to], Math.max(low, top ?? Infinity));
    if (high < low - 1e-9) this.torn = true;
    const cost =
      left.cost[from] +
      left.price[from] * (low - minMw[from]) +
      right.cost[to] +
      right.price[to] * (low - minMw[to]);
    this.running.offer(low, cost, high - low, left.price[from] + right.price[to]);
  }

  cost(left: Moment, right: Moment, h: number, penalties: Penalties): number {
    const { running, stopping, starting } = this;
    if (this.torn) return Infinity;
    const handedOver = Math.max(stopping.mw, starting.mw);
    const matched = handedOver - this.market.bufferMw[h];
    const jump =
      (stopping.mw < matched ? stopping.reach(matched) : 0) +
      (starting.mw < matched ? starting.reach(matched) : 0);
    const given = matched < handedOver ? (stopping.mw + starting.mw + jump) / 2 : handedOver;
    let wanted = (left.demandMw + right.demandMw) / 2 - running.mw - given;
    while (wanted > 1e-9) {
      const swapPrice = stopping.price + starting.price;
      if (running.price === Infinity && swapPrice === Infinity) break;
      const mw = Math.min(
        wanted,
        running.price <= swapPrice ? running.room : Math.min(stopping.room, starting.room),
      );
      if (running.price <= swapPrice) {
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
}
