import { changeRamp, isTimed } from '../../scenario/start-times.js';
import type { ThermalUnit } from '../../scenario/system.js';
import { combine, type Expression, isConstant, minus, plus, times } from '../../solver/expression.js';
import { MINUTE } from '../../support/time.js';
import { tripKnots } from '../problem/problem.js';
import { type Context, chargeIntegral, curveOf, type ModelCurve, type Transition } from './context.js';
import { smoothCurve } from './continuity.js';
import { slopesOf } from './ramps.js';
import { type ThermalCommitment, thermalCommitment, underWay } from './thermal-commitment.js';

export interface ThermalModel extends ThermalCommitment {
  readonly mw: ModelCurve;
  /** The knots at which it is tripped. */
  readonly breaks: readonly number[];
}

/** minMw × u(t) ≤ output ≤ the ceiling. A knot follows from its neighbours, unless the ceiling may jump there. */
function outputLimits(
  context: Context,
  index: number,
  { mw, envelope, ceiling, breaks }: ThermalModel,
): void {
  const unit = context.system.thermal[index];
  for (const [h, piece] of mw.entries()) {
    for (const [k, coefficient] of piece.entries()) {
      const least = times(unit.minMw, envelope[h][k]);
      const innerKnot = piece.length === 4 && ((k === 0 && h > 0) || (k === 3 && h < mw.length - 1));
      if (!innerKnot || breaks.includes(h + k / 3))
        context.builder.sandwich(least, coefficient, ceiling[h][k]);
      else if (isTimed(unit)) context.builder.atMost(coefficient, ceiling[h][k]);
    }
  }
}

/**
 * What the ramp limits imply for a cubic that leaves zero or lands on it. No plan is cut off, but a fraction of
 * a start can no longer climb as a whole one does.
 */
function reachableOutput(
  context: Context,
  index: number,
  { mw, active, events, periods }: ThermalModel,
): void {
  const { builder, grid } = context;
  const unit = context.system.thermal[index];
  for (const [h, p] of periods.entries()) {
    const { start, stop } = underWay(events[h]);
    if (isConstant(start) && isConstant(stop)) continue;
    // The derivative is zero where the unit is off, which costs a third of the interval at that end.
    const [first, last] = [periods.indexOf(p), periods.lastIndexOf(p)];
    const third = (i: number): number => (grid.knots[i + 1] - grid.knots[i]) / 3;
    const idle = p === 0 ? 0 : third(first);
    for (const k of [1, 2]) {
      const time = grid.knots[h] + k * third(h);
      const climbed = (time - grid.nodes[p] - idle) / MINUTE;
      const left = (grid.nodes[p + 1] - third(last) - time) / MINUTE;
      const cap = combine([
        [unit.maxMw, minus(active[h], plus(start, 1, stop))],
        [Math.min(unit.maxMw, changeRamp(unit, 'start') * climbed), start],
        [Math.min(unit.maxMw, changeRamp(unit, 'stop') * left), stop],
      ]);
      builder.atMost(mw[h][k], cap);
    }
  }
}

/** The fastest fall and rise, in MW per minute, of a unit that is `active` and may be starting or stopping. */
export function rampsOf(
  unit: ThermalUnit,
  active: Expression,
  { start, stop }: Transition,
): [Expression, Expression] {
  const { rampDownMwPerMin: down, rampUpMwPerMin: up } = unit;
  return [
    plus(times(down, active), changeRamp(unit, 'stop') - down, stop),
    plus(times(up, active), changeRamp(unit, 'start') - up, start),
  ];
}

/**
 * The running ramp limits, plus the extra ones throughout a start or stop, inherited or not. A unit that is off
 * has no slope, so the running limit is scaled by its state.
 */
function rampLimits(
  context: Context,
  index: number,
  { mw, on, active, events, periods, breaks }: ThermalModel,
): void {
  const unit = context.system.thermal[index];
  for (const { mwPerMin, intervals } of slopesOf(context, mw, context.opening.thermal[index].value, breaks)) {
    const [h, next = h] = intervals;
    // The slope at a knot has the extra ramp only of a change that goes on across it.
    const across = events[h].filter((event) => events[next].some(({ span }) => span === event.span));
    const [fall, rise] = rampsOf(
      unit,
      periods[h] === periods[next] ? active[h] : on[periods[next]],
      underWay(across),
    );
    context.builder.sandwich(times(-1, fall), mwPerMin, rise);
  }
}

/**
 * Fuel, and the no-load cost for as much as the unit is on. Each step of a convex cost adds its rise in price on what
 * each coefficient has above it. That is exact unless the output crosses the step inside an interval, and then high.
 */
function runningCost(context: Context, index: number, { mw, active, envelope }: ThermalModel): void {
  const { builder } = context;
  const { costPerMwh, costSteps = [], noLoadCostPerHour = 0 } = context.system.thermal[index];
  chargeIntegral(context, costPerMwh, mw);
  chargeIntegral(context, noLoadCostPerHour, envelope);
  for (const [n, step] of costSteps.entries()) {
    const above = curveOf(context, (h, k) => {
      const part = builder.variable(0, Infinity);
      builder.atMost(mw[h][k], plus(part, step.aboveMw, active[h]));
      return part;
    });
    chargeIntegral(context, step.costPerMwh - (costSteps[n - 1]?.costPerMwh ?? costPerMwh), above);
  }
}

/** One thermal unit. At a window's edge its output keeps its value and slope. */
export function thermalUnit(context: Context, index: number): ThermalModel {
  const unit = context.system.thermal[index];
  const breaks = tripKnots(context, 'thermal', index);
  const mw = smoothCurve(context, 0, unit.maxMw, context.opening.thermal[index], breaks);
  for (const h of breaks) context.builder.atMost(mw[h][0], mw[h - 1][3]);
  const model = { ...thermalCommitment(context, index), mw, breaks };
  outputLimits(context, index, model);
  rampLimits(context, index, model);
  if (context.grid.degree === 3 && model.timeline.simple) reachableOutput(context, index, model);
  runningCost(context, index, model);
  return model;
}
