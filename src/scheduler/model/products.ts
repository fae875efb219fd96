// Named reserve products. As in their markets, a unit holds a flat amount of each through an interval.

import { derivative } from '../../curves/bernstein.js';
import type { ReserveKey } from '../../plan/plan.js';
import { excusedMw, recoveriesOf } from '../../scenario/recovery.js';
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
import { HOUR, MINUTE } from '../../support/time.js';
import { reservePerMwh } from '../problem/penalties.js';
import {
  type Context,
  curveOf,
  lastingMiss,
  type ModelCurve,
  mapped,
  sellableMw,
  valuesOf,
} from './context.js';
import { type Pool, pooledLimits } from './pooled-products.js';
import { type Slope, slopesOf } from './ramps.js';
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
  /** The unit holds it while it is off. */
  readonly isOff?: boolean;
}

export interface ProductModel {
  readonly mw: ModelCurve;
  readonly shares: readonly Share[];
  /** Per interval: the row whose dual is its price, where any is required. */
  readonly rows: readonly (number | undefined)[];
}

/** Per MWh. During a recovery, what costs nothing to hold is still held. */
const EXCUSED_PRICE = 0.01;

function isNothing(expression: Expression): boolean {
  return isConstant(expression) && expression.constant === 0;
}

function isIdle({ availableMw }: Context, units: Units, { list, index }: Holder, h: number): boolean {
  if (list === 'renewables') return availableMw[index][h].some((mw) => mw <= 0);
  return list === 'thermal' && isNothing(steadyIn(units.thermal[index], h));
}

/** The shares of each product make up its requirement and what is sold, or the plan pays for what they lack. `standing` is per product. */
export function products(context: Context, units: Units, standing: readonly Share[][]): ProductModel[] {
  const { builder, system, grid } = context;
  const flat = (values: readonly Expression[]): ModelCurve => curveOf(context, (h) => values[h]);
  const price = reservePerMwh(system) * (grid.degree + 1);
  const pools: Pool[] = [];
  const isPooled = ({ list }: Holder): boolean => list === 'thermal' && context.domain.pooled === true;
  const models = system.reserves.map((product, p) => {
    const required = valuesOf(context, 'reserves', p, 'requiredMw') as number[];
    const [salePrices, sellable] = [valuesOf(context, 'reserves', p, 'sellPerMwh'), sellableMw(context, p)];
    const holders = possibleHolders(system).filter((holder) => mayHold(product, holder));
    const shares = holders
      .filter((holder) => !isPooled(holder))
      .map((holder): Share => {
        builder.part(`product ${p} of ${holder.list}`, holder.index);
        const columns = required.map((mw, h) => {
          builder.at(h);
          return mw + sellable[h] > 0 && !isIdle(context, units, holder, h)
            ? builder.variable(0, Infinity)
            : ZERO;
        });
        return {
          holder,
          key: directionOf(product),
          minutes: reserveMinutes(system, product),
          mw: flat(columns),
        };
      })
      .concat(standing[p]);
    const [pooled, inPool] = [holders.filter(isPooled).map(({ index }) => index), [] as Expression[]];
    if (pooled.length > 0) pools.push({ product, units: pooled, mw: inPool });
    builder.part('product', p);
    const [recoveries, rows] = [recoveriesOf(system, product, context.outages), [] as (number | undefined)[]];
    const held = required.map((mw, h) => {
      builder.at(h);
      const mayLackMw = Math.min(mw, excusedMw(recoveries, grid.knots[h], grid.knots[h + 1]));
      const excused = mayLackMw > 0 ? builder.variable(0, mayLackMw) : ZERO;
      // Nothing is sold in place of what is required.
      builder.addCost(
        ((EXCUSED_PRICE + (salePrices?.[h] ?? 0)) * (grid.knots[h + 1] - grid.knots[h])) / HOUR,
        excused,
      );
      const missed = mw > mayLackMw ? lastingMiss(context, h, price, mw - mayLackMw) : ZERO;
      const sold = sellable[h] > 0 ? builder.variable(0, sellable[h]) : ZERO;
      builder.addCost((-(salePrices?.[h] ?? 0) * (grid.knots[h + 1] - grid.knots[h])) / HOUR, sold);
      const own = minus(plus(constant(mw), 1, sold), plus(missed, 1, excused));
      inPool.push(pooled.length > 0 ? builder.variable(0, mw + sellable[h]) : ZERO);
      const row = builder.equal(sum([inPool[h], ...shares.map((share) => share.mw[h][0])]), own);
      rows.push(mw + sellable[h] > 0 ? row : undefined);
      return own;
    });
    return { mw: flat(held), shares, rows };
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

/** What a machine can do in one direction. */
interface Mobility {
  readonly mwPerMin: number;
  /** The most reserve that it could hold, and the largest change from one step to the next. */
  readonly reserveMw: number;
  readonly changeMw: number;
}

/**
 * The changes into and out of step `h`, where they could leave too little ramp for a reserve that is due in `minutes`. A
 * machine's ramp is centred on the edge between two steps, so it takes from the reserve of both.
 */
export function changesBeside(
  { grid }: Context,
  slopes: readonly Slope[],
  h: number,
  minutes: number,
  { mwPerMin, reserveMw, changeMw }: Mobility,
): Slope[] {
  return slopes.filter(
    ({ intervals: [into] }) =>
      (into === h || into === h + 1) &&
      reserveMw / minutes + (changeMw * MINUTE) / (grid.knots[into + 1] - grid.knots[into]) > mwPerMin,
  );
}

/** A slope of a thermal unit towards its reserve, and the ramp limit that the two share, in MW per minute. */
interface SharedRamp {
  readonly slope: Expression;
  readonly limit: Expression;
}

/**
 * For an interval and a response time: the slopes that compete with a thermal unit's reserve. Each has the limit of the
 * interval that it is booked in, so a start or stop keeps its extra ramp.
 */
export function competingSlopes(
  context: Context,
  index: number,
  model: ThermalModel,
  key: ReserveKey,
): (h: number, minutes: number) => SharedRamp[] {
  const { grid, system, opening } = context;
  const unit = system.thermal[index];
  const isUp = key === 'reserveUpMw';
  const [mwPerMin, range] = [isUp ? unit.rampUpMwPerMin : unit.rampDownMwPerMin, unit.maxMw - unit.minMw];
  const shared = (slope: Expression, h: number): SharedRamp => ({
    slope: times(isUp ? 1 : -1, slope),
    limit: rampsOf(unit, model.active[h], underWay(model.events[h]))[Number(isUp)],
  });
  if (grid.degree === 0) {
    const slopes = slopesOf(context, model.mw, { value: opening.thermal[index].value }, model.breaks);
    const mobility = { mwPerMin, reserveMw: range, changeMw: unit.maxMw };
    return (h, minutes) =>
      changesBeside(context, slopes, h, minutes, mobility).map((own) =>
        shared(own.mwPerMin, own.intervals[0]),
      );
  }
  return (h, minutes) => {
    const length = (grid.knots[h + 1] - grid.knots[h]) / MINUTE;
    if (range / minutes + (3 * range) / length <= mwPerMin) return [];
    return mapped(model.mw[h], (basis) => derivative(basis, length)).map((slope) => shared(slope, h));
  };
}

/** As `withinRamp` for a thermal unit, which has to be steady, and whose schedule takes some of the ramp. */
export function withinThermalRamp(
  context: Context,
  index: number,
  model: ThermalModel,
  claims: readonly Claim[],
): void {
  const { builder } = context;
  const unit = context.system.thermal[index];
  const isUp = claims[0].key === 'reserveUpMw';
  const [ramp, range] = [isUp ? unit.rampUpMwPerMin : unit.rampDownMwPerMin, unit.maxMw - unit.minMw];
  const competing = competingSlopes(context, index, model, claims[0].key);
  for (const h of model.mw.keys()) {
    const [due, steady] = [dueBy(claims, h), steadyIn(model, h)];
    if (due.length === 0) continue;
    const slopes = competing(h, due[0][0]);
    builder.at(h, Number(isUp));
    const spare = slopes.length > 0 ? builder.variable(0, ramp) : undefined;
    for (const [n, [minutes, amounts]] of due.entries()) {
      const isLast = n === due.length - 1;
      for (const mw of amounts) {
        if (spare) builder.atMost(mw, times(minutes, spare));
        if (isLast || (!spare && minutes * ramp < range))
          builder.atMost(mw, times(Math.min(minutes * ramp, range), steady));
      }
    }
    if (spare) for (const { slope, limit } of slopes) builder.atMost(plus(spare, 1, slope), limit);
  }
}
