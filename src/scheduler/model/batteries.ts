import { rangeOf, turnsAtKnots } from '../../scenario/system.js';
import { combine, constant, type Expression, plus, type Term, ZERO } from '../../solver/expression.js';
import { softPerMwh } from '../problem/penalties.js';
import {
  type Context,
  chargeIntegral,
  curveOf,
  lastingMiss,
  type ModelCurve,
  shareOf,
  softMiss,
} from './context.js';
import { twoWay } from './directions.js';

export interface BatteryModel {
  /** Negative while it charges. */
  readonly mw: ModelCurve;
  /** One degree higher. */
  readonly energyMwh: ModelCurve;
}

/** A battery that opens below its minimum goes no lower, and charges as soon as it can. */
export function floorMwh({ system, opening }: Context, index: number): number {
  return Math.min(system.batteries[index].minMwh, opening.batteriesMwh[index]);
}

/** One battery. An inverter follows any order at once, so its power may jump at a knot or a window's edge. */
export function battery(context: Context, index: number, feeds: readonly ModelCurve[]): BatteryModel {
  const { builder, system } = context;
  const unit = system.batteries[index];
  const range = rangeOf(system, 'batteries', index);
  builder.part('battery', index);
  const mw = curveOf(context, () => builder.variable(...range));
  const { forward, back } = turnsAtKnots(unit)
    ? twoWay(context, mw, range)
    : { forward: mw, back: curveOf(context, () => ZERO) };
  chargeIntegral(context, unit.costPerMwh, forward);

  const floor = floorMwh(context, index);
  builder.part('charge', index);
  let stored: Expression = constant(context.opening.batteriesMwh[index]);
  const energyMwh = mw.map((piece, h) => [
    stored,
    ...piece.map((_, k) => {
      const gain = combine([
        [unit.chargeEfficiency, back[h][k]],
        [-1 / unit.dischargeEfficiency, forward[h][k]],
        ...feeds.map((feed): Term => [1, feed[h][k]]),
      ]);
      builder.at(h, k);
      const next = builder.variable(floor, unit.maxMwh);
      if (floor < unit.minMwh)
        builder.within(unit.minMwh, plus(next, 1, lastingMiss(context, h, softPerMwh(system))), Infinity);
      builder.equal(next, plus(stored, shareOf(context, h), gain));
      stored = next;
      return next;
    }),
  ]);
  builder.within(unit.finalMwh, plus(stored, 1, softMiss(context, softPerMwh(system))), Infinity);
  return { mw, energyMwh };
}
