// Named reserve products. As in their markets, a unit holds a flat amount of each through an interval.

import { derivative } from '../../curves/bernstein.js';
import type { ReserveKey } from '../../plan/plan.js';
import { directionOf, type Holder, mayHold, possibleHolders } from '../../scenario/reserve-products.js';
import { reserveMinutes } from '../../scenario/system.js';
import {
  constant,
  type Expression,
  isConstant,
  minus,
  plus,
  sum,
  times,
  ZERO,
} from '../../solver/expression.js';
import { MINUTE } from '../../support/time.js';
import { reservePerMwh } from '../problem/penalties.js';
import { type Context, curveOf, lastingMiss, type ModelCurve, mapped, valuesOf } from './context.js';
import { type Pool, pooledLimits } from './pooled-products.js';
import { rampsOf, type ThermalModel } from './thermal.js';
import { steadyIn, underWay } from './thermal-commitment.js';
import type { Units } from './units.js';

/** Reserve in one direction that has to be delivered within a time. */
export interface Claim {
  readonly key: ReserveKey;
  readonly minutes: number;
  readonly mw: ModelCurve;
}

export interface Share extends Claim {
  readonly holder: Holder;
}

export interface ProductModel {
  readonly mw: ModelCurve;
  readonly shares: readonly Share[];
}

function isNothing(expression: Expression): boolean {
  return isConstant(expression) && expression.constant === 0;
}

function isIdle({ availableMw }: Context, units: Units, { list, index }: Holder, h: number): boolean {
  if (list === 'renewables') return availableMw[index][h].some((mw) => mw <= 0);
  return list === 'thermal' && isNothing(steadyIn(units.thermal[index], h));
}

/** The shares of each product make up its requirement, or the plan pays for what they lack. */
export function products(context: Context, units: Units): ProductModel[] {
  const { builder, system, grid } = context;
  const flat = (values: readonly Expression[]): ModelCurve => curveOf(context, (h) => values[h]);
  const price = reservePerMwh(system) * (grid.degree + 1);
  const pools: Pool[] = [];
  const isPooled = ({ list }: Holder): boolean => list === 'thermal' && context.domain.pooled === true;
  const models = system.reserves.map((product, p) => {
    const required = valuesOf(context, 'reserves', p, 'requiredMw') as number[];
    const holders = possibleHolders(system).filter((holder) => mayHold(product, holder));
    const shares = holders
      .filter((holder) => !isPooled(holder))
      .map((holder): Share => {
        builder.part(`product ${p} of ${holder.list}`, holder.index);
        const columns = required.map((mw, h) => {
          builder.at(h);
          return mw > 0 && !isIdle(context, units, holder, h) ? builder.variable(0, Infinity) : ZERO;
        });
        return {
          holder,
          key: directionOf(product),
          minutes: reserveMinutes(system, product),
          mw: flat(columns),
        };
      });
    const [pooled, inPool] = [holders.filter(isPooled).map(({ index }) => index), [] as Expression[]];
    if (pooled.length > 0) pools.push({ product, units: pooled, mw: inPool });
    builder.part('product', p);
    const held = required.map((mw, h) => {
      builder.at(h);
      const own = minus(constant(mw), mw > 0 ? lastingMiss(context, h, price, mw) : ZERO);
      inPool.push(pooled.length > 0 ? builder.variable(0, mw) : ZERO);
      builder.equal(sum([inPool[h], ...shares.map((share) => share.mw[h][0])]), own);
      return own;
    });
    return { mw: flat(held), shares };
  });
  pooledLimits(context, units.thermal, pools);
  return models;
}

/** Per response time of these claims: all that is due by then in one interval, once for each coefficient if it differs. */
function dueBy(claims: readonly Claim[], h: number): [number, Expression[]][] {
  const live = claims.filter(({ mw }) => !isNothing(mw[h][0]));
  return [...new Set(live.map(({ minutes }) => minutes))]
    .sort((a, b) => a - b)
    .map((minutes) => {
      const pieces = live.filter((claim) => claim.minutes <= minutes).map(({ mw }) => mw[h]);
      const isFlat = pieces.every((piece) => piece.every((mw) => mw === piece[0]));
      const coefficients = isFlat ? [0] : [...pieces[0].keys()];
      return [minutes, coefficients.map((k) => sum(pieces.map((piece) => piece[k])))];
    });
}

/** Claims of one direction share a ramp: what is due by each response time can be reached in it. */
export function withinRamp({ builder, grid }: Context, claims: readonly Claim[], mwPerMin: number): void {
  if (mwPerMin === Infinity) return;
  for (let h = 0; h < grid.knots.length - 1; h++)
    for (const [minutes, due] of dueBy(claims, h))
      for (const mw of due) builder.within(-Infinity, mw, minutes * mwPerMin);
}

/** The same for a thermal unit, which has to be steady, and whose curve takes some of the ramp. A step stands still. */
export function withinThermalRamp(
  context: Context,
  index: number,
  model: ThermalModel,
  claims: readonly Claim[],
): void {
  const { builder, grid } = context;
  const unit = context.system.thermal[index];
  const isUp = claims[0].key === 'reserveUpMw';
  const [ramp, range] = [isUp ? unit.rampUpMwPerMin : unit.rampDownMwPerMin, unit.maxMw - unit.minMw];
  for (const [h, piece] of model.mw.entries()) {
    const [due, steady] = [dueBy(claims, h), steadyIn(model, h)];
    if (due.length === 0) continue;
    const length = (grid.knots[h + 1] - grid.knots[h]) / MINUTE;
    const mayCompete = grid.degree === 3 && range / due[0][0] + (3 * range) / length > ramp;
    builder.at(h, Number(isUp));
    const spare = mayCompete ? builder.variable(0, ramp) : undefined;
    for (const [n, [minutes, amounts]] of due.entries()) {
      const isLast = n === due.length - 1;
      for (const mw of amounts) {
        if (spare) builder.atMost(mw, times(minutes, spare));
        if (isLast || (!spare && minutes * ramp < range))
          builder.atMost(mw, times(Math.min(minutes * ramp, range), steady));
      }
    }
    if (!spare) continue;
    const limit = rampsOf(unit, model.active[h], underWay(model.events[h]))[Number(isUp)];
    for (const slope of mapped(piece, (basis) => derivative(basis, length)))
      builder.atMost(plus(spare, isUp ? 1 : -1, slope), limit);
  }
}
