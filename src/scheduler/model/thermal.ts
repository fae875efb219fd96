import type { Piece } from '../../curves/bernstein.js';
import { changeRamp, isTimed } from '../../scenario/start-times.js';
import type { ThermalUnit } from '../../scenario/system.js';
import { varyingName } from '../../scenario/varying.js';
import {
  combine,
  type Expression,
  isConstant,
  minus,
  plus,
  sum,
  times,
  ZERO,
} from '../../solver/expression.js';
import { MINUTE } from '../../support/time.js';
import { tripKnots } from '../problem/problem.js';
import { progress } from '../problem/timeline.js';
import {
  type Context,
  chargeIntegral,
  chargeSeries,
  curveOf,
  type ModelCurve,
  shareOf,
  type Transition,
} from './context.js';
import { smoothCurve } from './continuity.js';
import { type Slope, slopesOf } from './ramps.js';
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
  context.builder.part('output limit', index);
  for (const [h, piece] of mw.entries()) {
    context.builder.at(h);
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
  builder.part('reach', index);
  for (const [h, p] of periods.entries()) {
    builder.at(h);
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
      const [early, late] = [changeRamp(unit, 'start') * climbed, changeRamp(unit, 'stop') * left];
      if (Math.min(early, late) >= unit.maxMw) continue;
      const cap = combine([
        [unit.maxMw, minus(active[h], plus(start, 1, stop))],
        [Math.min(unit.maxMw, early), start],
        [Math.min(unit.maxMw, late), stop],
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

/** Whether the limits on its output keep a slope within the unit's ramps, whether it runs, starts or stops. */
function isImplied(
  { grid }: Context,
  unit: ThermalUnit,
  model: ThermalModel,
  { intervals, k }: Slope,
): boolean {
  const [h, next = h] = intervals;
  if (!model.timeline.simple || model.breaks.length > 0 || h === 0) return false;
  const minutes = (grid.knots[next + 1] - grid.knots[h]) / MINUTE / (grid.degree || 1);
  if (unit.maxMw - unit.minMw > minutes * Math.min(unit.rampUpMwPerMin, unit.rampDownMwPerMin)) return false;
  // A slope at a knot is that between the coefficients on either side of it.
  const [p, q] = [model.periods[h], model.periods[next]];
  if (p !== q) return true;
  const shares = (i: number): Piece => progress(grid, { from: grid.nodes[p], to: grid.nodes[p + 1] }, i);
  const before = grid.degree === 3 ? shares(h)[k - 1] : Math.max(0, shares(h - 1)[0]);
  const after = next > h ? shares(next)[1] : shares(h)[k];
  const widest = (low: number, high: number): number => (unit.maxMw * high - unit.minMw * low) / minutes;
  return (
    widest(before, after) <= changeRamp(unit, 'start') &&
    widest(1 - after, 1 - before) <= changeRamp(unit, 'stop')
  );
}

/**
 * The running ramp limits, plus the extra ones throughout a start or stop, inherited or not. A unit that is off
 * has no slope, so the running limit is scaled by its state.
 */
function rampLimits(context: Context, index: number, model: ThermalModel): void {
  const { mw, on, active, events, periods, breaks } = model;
  const unit = context.system.thermal[index];
  context.builder.part('ramp', index);
  for (const slope of slopesOf(context, mw, context.opening.thermal[index], breaks)) {
    if (isImplied(context, unit, model, slope)) continue;
    const [h, next = h] = slope.intervals;
    context.builder.at(h);
    // The slope at a knot has the extra ramp only of a change that goes on across it.
    const across = events[h].filter((event) => events[next].some(({ span }) => span === event.span));
    const [fall, rise] = rampsOf(
      unit,
      periods[h] === periods[next] ? active[h] : on[periods[next]],
      underWay(across),
    );
    context.builder.sandwich(times(-1, fall), slope.mwPerMin, rise);
  }
}

/**
 * Fuel, and the no-load cost for as much as the unit is on. Each step of a convex cost adds its rise in price on what
 * each coefficient has above it. That is exact unless the output crosses the step inside an interval, and then high.
 */
function runningCost(context: Context, index: number, { mw, envelope, ceilingBelow }: ThermalModel): void {
  const { builder } = context;
  const { costPerMwh, costSteps = [], noLoadCostPerHour = 0 } = context.system.thermal[index];
  const prices =
    context.samples.known?.[varyingName('thermal', context.system.thermal[index].id, 'costPerMwh')];
  if (prices) chargeSeries(context, prices, mw);
  else chargeIntegral(context, costPerMwh, mw);
  chargeIntegral(context, noLoadCostPerHour, envelope);
  const steps = costSteps.filter((step, n) => step.costPerMwh > (costSteps[n - 1]?.costPerMwh ?? costPerMwh));
  if (steps.length === 0) return;
  const below = steps.map(({ aboveMw }) => ceilingBelow(aboveMw));
  builder.part('cost steps', index);
  let parts: Expression[] = [];
  curveOf(context, (h, k) => {
    if (k > 0 || mw[h][0] !== mw[h - 1]?.[3]) {
      const cheapest = isConstant(below[0][h][k]) && builder.reach(mw[h][k], 1) <= below[0][h][k].constant;
      parts = cheapest ? [] : steps.map(() => builder.variable(0, Infinity));
      for (let n = 1; n < parts.length; n++)
        builder.atMost(parts[n - 1], minus(below[n][h][k], below[n - 1][h][k]));
      if (!cheapest) builder.atMost(minus(mw[h][k], sum(parts)), below[0][h][k]);
    }
    for (const [n, part] of parts.entries())
      builder.addCost((steps[n].costPerMwh - costPerMwh) * shareOf(context, h), part);
  });
}

/** It is off as the window opens, and stays so. */
function isIdle({ opening }: Context, index: number, { on }: ThermalCommitment): boolean {
  const { value, slope } = opening.thermal[index];
  return !value && !slope && on.every((state) => isConstant(state) && state.constant === 0);
}

/** One thermal unit. At a window's edge its output keeps its value and slope. */
export function thermalUnit(context: Context, index: number): ThermalModel {
  const unit = context.system.thermal[index];
  const breaks = tripKnots(context, 'thermal', index);
  context.builder.part('commitment', index);
  const commitment = thermalCommitment(context, index);
  if (isIdle(context, index, commitment)) return { ...commitment, mw: curveOf(context, () => ZERO), breaks };
  context.builder.part('thermal', index);
  const mw = smoothCurve(context, 0, unit.maxMw, context.opening.thermal[index], breaks);
  for (const h of breaks) context.builder.atMost(mw[h][0], mw[h - 1][3]);
  const model = { ...commitment, mw, breaks };
  outputLimits(context, index, model);
  rampLimits(context, index, model);
  if (context.grid.degree === 3 && model.timeline.simple) reachableOutput(context, index, model);
  runningCost(context, index, model);
  return model;
}
