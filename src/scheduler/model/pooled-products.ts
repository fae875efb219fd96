// What a large fleet can hold of the named products, without saying which unit holds which. No plan is cut off, so the
// commitment can be searched and bounded on this far smaller model.

import type { ReserveProduct } from '../../scenario/system.js';
import { reserveMinutes } from '../../scenario/system.js';
import { type Expression, isConstant, minus, plus, sum, times, ZERO } from '../../solver/expression.js';
import { type Context, curveOf, type ModelCurve } from './context.js';
import type { ThermalModel } from './thermal.js';
import { steadyIn } from './thermal-commitment.js';

/** The part of a product that thermal units hold, per interval, and the positions of those that may. */
export interface Pool {
  readonly product: ReserveProduct;
  readonly units: readonly number[];
  readonly mw: readonly Expression[];
}

/** How far a unit can move for a product in its time, or not at all unless it is steady. */
function reachOf(
  { system }: Context,
  j: number,
  model: ThermalModel,
  product: ReserveProduct,
  h: number,
): Expression {
  const { minMw, maxMw, rampUpMwPerMin, rampDownMwPerMin } = system.thermal[j];
  const ramp = product.direction === 'up' ? rampUpMwPerMin : rampDownMwPerMin;
  return times(Math.min(maxMw - minMw, ramp * reserveMinutes(system, product)), steadyIn(model, h));
}

/** Room upwards decides which units run, so each has a column for it. Downwards, all above the minimum counts. */
function roomOf(context: Context, j: number, model: ThermalModel, slowest: ReserveProduct): ModelCurve {
  const { builder, system } = context;
  const { mw, envelope, ceiling } = model;
  if (slowest.direction === 'down')
    return curveOf(context, (h, k) => plus(mw[h][k], -system.thermal[j].minMw, envelope[h][k]));
  builder.part('pooled reserve', j);
  return mw.map((piece, h) => {
    const reach = reachOf(context, j, model, slowest, h);
    if (isConstant(reach) && reach.constant === 0) return piece.map(() => ZERO);
    builder.at(h);
    const room = builder.variable(0, Infinity);
    builder.atMost(room, reach);
    for (const [k, own] of piece.entries()) builder.atMost(room, minus(ceiling[h][k], own));
    return piece.map(() => room);
  });
}

/** The units of each pool have room for it and for all that only they can hold, and the ramp for what is due by its time. */
export function pooledLimits(context: Context, thermal: readonly ThermalModel[], all: readonly Pool[]): void {
  const { builder, system } = context;
  const minutes = ({ product }: Pool): number => reserveMinutes(system, product);
  for (const direction of ['up', 'down']) {
    const pools = all
      .filter(({ product }) => product.direction === direction)
      .sort((a, b) => minutes(b) - minutes(a));
    const rooms = thermal.map((model, j) => {
      const slowest = pools.find(({ units }) => units.includes(j));
      return slowest ? roomOf(context, j, model, slowest.product) : [];
    });
    for (const [n, pool] of pools.entries()) {
      const within = (one: Pool, other: Pool): boolean => one.units.every((j) => other.units.includes(j));
      const inside = pools.filter((other) => within(other, pool));
      const due = inside.filter((other) => minutes(other) <= minutes(pool));
      const isNew = !pools.slice(0, n).some((other) => within(other, pool) && within(pool, other));
      builder.part(`pool ${direction}`, n);
      curveOf(context, (h, k) => {
        const held = (own: readonly Pool[]): Expression => sum(own.map(({ mw }) => mw[h]));
        if (isNew && (k === 0 || direction === 'down'))
          builder.atMost(held(inside), sum(pool.units.map((j) => rooms[j][h][k])));
        if (k === 0)
          builder.atMost(
            held(due),
            sum(pool.units.map((j) => reachOf(context, j, thermal[j], pool.product, h))),
          );
      });
    }
  }
}
