// What a large fleet can hold of the named products, without saying which unit holds which. No plan is cut off, so the
// commitment can be searched and bounded on this far smaller model.

import type { ReserveProduct } from '../../scenario/system.js';
import { reserveMinutes } from '../../scenario/system.js';
import { type Expression, isConstant, minus, plus, sum, times, ZERO } from '../../solver/expression.js';
import { type Context, curveOf } from './context.js';
import type { ThermalModel } from './thermal.js';
import { steadyIn } from './thermal-commitment.js';

type Direction = ReserveProduct['direction'];

/** The part of a product that thermal units hold, per interval, and the positions of those that may. */
export interface Pool {
  readonly product: ReserveProduct;
  readonly units: readonly number[];
  readonly mw: readonly Expression[];
}

/** How far a unit can move in that time. */
function reachMw({ system }: Context, j: number, direction: Direction, minutes: number): number {
  const { minMw, maxMw, rampUpMwPerMin, rampDownMwPerMin } = system.thermal[j];
  return Math.min(maxMw - minMw, (direction === 'up' ? rampUpMwPerMin : rampDownMwPerMin) * minutes);
}

/**
 * Per response time, from the longest down, and interval: what one unit can add in that time. That is within both its ramp and
 * its room below the ceiling, and decides which units run, so it has columns.
 */
function upwardRooms(
  context: Context,
  j: number,
  model: ThermalModel,
  responses: readonly number[],
): Map<number, Expression[]> {
  const { builder } = context;
  const rooms = new Map<number, Expression[]>();
  builder.part('pooled reserve', j);
  for (const [n, minutes] of responses.entries()) {
    const [reach, longer] = [reachMw(context, j, 'up', minutes), rooms.get(responses[n - 1])];
    const column = (piece: readonly Expression[], h: number): Expression => {
      const steady = steadyIn(model, h);
      if (isConstant(steady) && steady.constant === 0) return ZERO;
      builder.at(h);
      const room = builder.variable(0, Infinity);
      builder.atMost(room, times(reach, steady));
      if (longer) builder.atMost(room, longer[h]);
      else for (const [k, mw] of piece.entries()) builder.atMost(room, minus(model.ceiling[h][k], mw));
      return room;
    };
    const same = longer && reach === reachMw(context, j, 'up', responses[n - 1]);
    rooms.set(minutes, same ? longer : model.mw.map(column));
  }
  return rooms;
}

/** The units of each pool can deliver, by each response time, all that is due then and that only they can hold. */
export function pooledLimits(context: Context, thermal: readonly ThermalModel[], all: readonly Pool[]): void {
  const { builder, system } = context;
  const minutesOf = ({ product }: Pool): number => reserveMinutes(system, product);
  const responsesOf = (pools: readonly Pool[]): number[] =>
    [...new Set(pools.map(minutesOf))].sort((a, b) => b - a);
  const within = (one: Pool, other: Pool): boolean => one.units.every((j) => other.units.includes(j));
  for (const direction of ['up', 'down'] as const) {
    const pools = all.filter(({ product }) => product.direction === direction);
    const rooms = thermal.map((model, j) => {
      const responses = responsesOf(pools.filter(({ units }) => direction === 'up' && units.includes(j)));
      return upwardRooms(context, j, model, responses);
    });
    const deliverable = (j: number, minutes: number, h: number): Expression =>
      direction === 'up'
        ? ([...rooms[j]].find(([longest]) => longest <= minutes)?.[1][h] ?? ZERO)
        : times(reachMw(context, j, direction, minutes), steadyIn(thermal[j], h));
    const aboveMinimum = (j: number, h: number, k: number): Expression =>
      plus(thermal[j].mw[h][k], -system.thermal[j].minMw, thermal[j].envelope[h][k]);
    for (const [n, pool] of pools.entries()) {
      if (pools.slice(0, n).some((other) => within(other, pool) && within(pool, other))) continue;
      const inside = pools.filter((other) => within(other, pool));
      builder.part(`pool ${direction}`, n);
      curveOf(context, (h, k) => {
        const dueBy = (minutes: number): Expression =>
          sum(inside.flatMap((other) => (minutesOf(other) <= minutes ? other.mw[h] : [])));
        if (direction === 'down')
          builder.atMost(dueBy(Infinity), sum(pool.units.map((j) => aboveMinimum(j, h, k))));
        for (const minutes of k === 0 ? responsesOf(inside) : [])
          builder.atMost(dueBy(minutes), sum(pool.units.map((j) => deliverable(j, minutes, h))));
      });
    }
  }
}
