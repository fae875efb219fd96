import { forbiddenBelow, operatingZones } from '../../scenario/pq-curve.js';
import { hasMinimumTimes, isTimed } from '../../scenario/start-times.js';
import { dischargeRamps, hasStorage } from '../../scenario/system.js';
import { constant, type Expression, isConstant, minus, ONE, plus, ZERO } from '../../solver/expression.js';
import { clamp } from '../../support/numbers.js';
import type { LevelRange } from '../problem/domain.js';
import { shortfallPerMwh, softPerMwh } from '../problem/penalties.js';
import { capFalls, opensDry } from '../problem/problem.js';
import { heldOn } from '../problem/timeline.js';
import { inheritsOutput } from '../problem/turbine-curves.js';
import {
  type Context,
  curveOf,
  type ModelCurve,
  shareOf,
  softMiss,
  type Transition,
  transition,
} from './context.js';
import { relaxedContinuity, type Side } from './continuity.js';
import { minimumTimes } from './minimum-times.js';
import { withRamps } from './plant-ramps.js';
import { turbineCell } from './turbines.js';
import { type Cell, cellFor } from './zones.js';

export interface Production {
  readonly mw: ModelCurve;
  readonly discharge: ModelCurve;
  readonly cells: readonly Cell[];
  /** 1 while it runs, and between 0 and 1 while it ramps to or from its minimum. */
  readonly envelope: ModelCurve;
  /** Per interval, for a plant that pays for them or has ramp limits: the start or stop that it opens with, if known. */
  readonly changes: readonly (Transition | undefined)[];
}

function surelyOff({ on }: Side): boolean {
  return isConstant(on) && on.constant === 0;
}

/** The output that a plant continues from. One with no storage, or nearly none left, falls short of it if the water does. */
function inheritedMw(context: Context, index: number, mw: number): Expression {
  const { builder, system } = context;
  if (!context.continues || (hasStorage(system, system.hydro[index]) && !opensDry(context, index)))
    return constant(mw);
  const drop = builder.variable(0, mw);
  builder.addCost(shortfallPerMwh(system) * shareOf(context, 0), drop);
  return minus(constant(mw), drop);
}

/** Starts and stops, and their cost. A loose cell's are left out, which keeps the model a relaxation. */
function switching(
  { builder, system, opening }: Context,
  index: number,
  cells: readonly Cell[],
): Production['changes'] {
  const plant = system.hydro[index];
  const { startupCost = 0, shutdownCost = 0 } = plant;
  const { up, down } = dischargeRamps(plant);
  if (
    !isTimed(plant) &&
    !hasMinimumTimes(plant) &&
    startupCost + shutdownCost === 0 &&
    Math.min(up, down) === Infinity
  )
    return [];
  const { wasOn } = opening.hydro[index];
  const states = [wasOn === undefined ? undefined : constant(Number(wasOn)), ...cells.map(({ on }) => on)];
  return cells.map(({ on }, h) => {
    const before = states[h];
    if (!before || !on) return undefined;
    builder.at(h);
    const change = transition(builder, before, on);
    builder.addCost(startupCost, change.start);
    builder.addCost(shutdownCost, change.stop);
    return change;
  });
}

/**
 * A market would take up any jump, which a load cannot. So with one, a plant that has no times of its own jumps only
 * as far as it must to run at all, unless an outage or a lack of water stops it.
 */
function leastJumps(context: Context, index: number, cells: readonly Cell[], inherited?: Expression): void {
  const { builder, system, opening } = context;
  const zones = operatingZones(system.hydro[index]);
  const { minMw = 0 } = zones.findLast((zone, n) => zone.minMw > (zones[n - 1]?.maxMw ?? 0) + 1e-9) ?? {};
  builder.part('jumps', index);
  for (const [h, { mw }] of cells.entries()) {
    const before =
      cells[h - 1]?.mw[3] ?? inherited ?? (opening.hydro[index].wasOn === false ? ZERO : undefined);
    if (!before || before === mw[0] || capFalls(context, index, h)) continue;
    builder.at(h);
    const [jump, beyond] = [
      minus(mw[0], before),
      softMiss(context, softPerMwh(system) * shareOf(context, h)),
    ];
    builder.within(-Infinity, minus(jump, beyond), minMw);
    builder.within(-minMw, plus(jump, 1, beyond), Infinity);
  }
}

/** The range of levels that the opening leaves a plant in one interval. */
function openRange(context: Context, index: number, h: number, zones: number): LevelRange {
  const [given, on] = [context.domain.hydro[index][h], heldOn(context, index, h)];
  const held = (level: number): number => Math.min(zones, clamp(level, on ? 1 : 0, on === false ? 0 : zones));
  return on === undefined ? given : { ...given, lowest: held(given.lowest), highest: held(given.highest) };
}

/**
 * Output and discharge of one plant, with its commitment. It ramps to and from its minimum if it has times for that, and
 * else follows the paper's relaxed continuity. At a window's edge a running plant continues from its output.
 */
export function production(context: Context, index: number): Production {
  const { builder, grid } = context;
  const plant = context.system.hydro[index];
  const zones = operatingZones(plant);
  const limits = { minMw: zones[0]?.minMw ?? 0, maxMw: zones.at(-1)?.maxMw ?? 0 };
  const { mw } = context.opening.hydro[index];
  const linked = inheritsOutput(context);
  builder.part('opening', index);
  const inherited = linked && mw !== undefined ? inheritedMw(context, index, mw) : undefined;
  const timed = isTimed(plant);
  const crosses = forbiddenBelow(zones, Infinity) > 1e-9;

  builder.part('hydro', index);
  let before: Side | undefined = inherited && { on: ONE, mw: inherited };
  const cells = grid.knots.slice(1).map((_, h) => {
    const continued =
      before?.on === ONE && !(timed && (crosses || capFalls(context, index, h))) ? before.mw : undefined;
    const range = openRange(context, index, h, zones.length);
    const cell = plant.turbine
      ? turbineCell(context, index, h, range, continued)
      : cellFor(context, h, zones, range, continued);
    const after = cell.on && { on: cell.on, mw: cell.mw[0] };
    if (!timed && before && after && before.mw !== after.mw && !surelyOff(before) && !surelyOff(after))
      relaxedContinuity(builder, limits, before, after);
    before = linked && cell.on ? { on: cell.on, mw: cell.mw[3] } : undefined;
    return cell;
  });
  if (
    linked &&
    !timed &&
    zones.length > 0 &&
    context.system.markets.length > 0 &&
    hasStorage(context.system, plant)
  )
    leastJumps(context, index, cells, inherited);
  builder.part('switching', index);
  const changes = switching(context, index, cells);
  if (hasMinimumTimes(plant)) minimumTimes(context, index, cells, changes);
  const inZones = {
    mw: cells.map((cell) => cell.mw),
    discharge: cells.map((cell) => cell.discharge),
    envelope: curveOf(context, (h) => cells[h].on ?? ZERO),
  };
  return {
    cells,
    changes,
    ...(timed ? withRamps(context, index, { ...inZones, cells, changes, inherited }) : inZones),
  };
}
