import { valueAt } from '../../curves/bernstein.js';
import { intervalAt } from '../../curves/spline.js';
import { floorMwh, leakPerHour, rangeOf, turnsAtKnots } from '../../scenario/system.js';
import {
  combine,
  constant,
  type Expression,
  isConstant,
  minus,
  plus,
  type Term,
  ZERO,
} from '../../solver/expression.js';
import { softPerMwh } from '../problem/penalties.js';
import {
  type Context,
  chargeIntegral,
  curveOf,
  lastingMiss,
  type ModelCurve,
  mapped,
  shareOf,
  softMiss,
} from './context.js';
import { twoWay } from './directions.js';
import { jumpingCurve, type SmoothKnots } from './smooth-knots.js';

export interface BatteryModel {
  /** Negative while it charges. */
  readonly mw: ModelCurve;
  /** One degree higher. */
  readonly energyMwh: ModelCurve;
}

/** The soft limits on what it holds at given times and at the end. */
function targetLimits(context: Context, index: number, energyMwh: ModelCurve): void {
  const { builder, system, grid } = context;
  const { knots } = grid;
  const { targets = [], cyclic, finalMwh } = system.batteries[index];
  const keep = (least: number | undefined, mwh: Expression, most?: number): void => {
    const miss = (): Expression => softMiss(context, softPerMwh(system));
    if (least !== undefined) builder.within(least, plus(mwh, 1, miss()), Infinity);
    if (most !== undefined) builder.within(-Infinity, minus(mwh, miss()), most);
  };
  const [[first], last] = [energyMwh[0], energyMwh[knots.length - 2][grid.degree + 1]];
  if (isConstant(first)) keep(finalMwh, last, cyclic ? finalMwh : undefined);
  else builder.equal(first, last);
  for (const { time, minMwh, maxMwh } of targets) {
    if (time <= knots[0] || time > knots[knots.length - 1]) continue;
    const h = intervalAt(knots, time - 1);
    const share = (time - knots[h]) / (knots[h + 1] - knots[h]);
    builder.at(h);
    keep(minMwh, mapped(energyMwh[h], (piece) => [valueAt(piece, share)])[0], maxMwh);
  }
}

/** One battery. An inverter follows any order at once, so its power may jump at a knot or a window's edge. */
export function battery(
  context: Context,
  index: number,
  feeds: readonly ModelCurve[],
  smooth: SmoothKnots,
): BatteryModel {
  const { builder, system, grid, opening } = context;
  const unit = system.batteries[index];
  const range = rangeOf(system, 'batteries', index);
  builder.part('battery', index);
  const mw = jumpingCurve(context, smooth, () => builder.variable(...range));
  const { forward, back } = turnsAtKnots(unit)
    ? twoWay(context, mw, range)
    : { forward: mw, back: curveOf(context, () => ZERO) };
  chargeIntegral(context, unit.costPerMwh, forward);
  // `back` is zero where the costs of charging and discharging cancel, or the battery cannot charge.
  chargeIntegral(context, unit.chargeCostPerMwh ?? 0, back);

  const floor = floorMwh(unit, opening.batteriesMwh[index]);
  builder.part('charge', index);
  let stored =
    unit.opensFreely && context.choosesCharge
      ? builder.variable(unit.minMwh, unit.maxMwh)
      : constant(opening.batteriesMwh[index]);
  const energyMwh = mw.map((piece, h) => {
    const [opened, leak] = [stored, leakPerHour(unit, grid.knots[h + 1] - grid.knots[h])];
    const later = piece.map((_, k) => {
      const gain = combine([
        [unit.chargeEfficiency, back[h][k]],
        [-1 / unit.dischargeEfficiency, forward[h][k]],
        ...feeds.map((feed): Term => [1, feed[h][k]]),
        ...(leak > 0 ? [[-leak, opened] as const] : []),
      ]);
      builder.at(h, k);
      const next = builder.variable(floor, unit.maxMwh);
      if (floor < unit.minMwh)
        builder.within(unit.minMwh, plus(next, 1, lastingMiss(context, h, softPerMwh(system))), Infinity);
      builder.equal(next, plus(stored, shareOf(context, h), gain));
      stored = next;
      return next;
    });
    return [opened, ...later];
  });
  targetLimits(context, index, energyMwh);
  return { mw, energyMwh };
}
