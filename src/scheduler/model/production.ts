import { operatingZones, type Zone } from '../../scenario/pq-curve.js';
import { dischargeRamps, isRunOfRiver } from '../../scenario/system.js';
import type { MilpBuilder } from '../../solver/builder.js';
import {
  combine,
  constant,
  type Expression,
  isConstant,
  minus,
  ONE,
  plus,
  sum,
  type Term,
  times,
  ZERO,
} from '../../solver/expression.js';
import { clamp } from '../../support/numbers.js';
import type { LevelRange } from '../problem/domain.js';
import { shortfallPerMwh } from '../problem/penalties.js';
import { type Context, type ModelCurve, shareOf, type Transition, transition } from './context.js';
import { relaxedContinuity, type Side } from './continuity.js';

/** One plant in one interval. */
interface Cell {
  readonly mw: readonly Expression[];
  readonly discharge: readonly Expression[];
  /** The paper's z. A loose cell that may be off has none. */
  readonly on?: Expression;
  /** The number of ordering binaries that are 1. It means nothing in a loose cell. */
  readonly level: Expression;
  /** The zones that it may be in, each with a term that is 1 if it is. A loose cell has none. */
  readonly inside?: readonly (readonly [zone: number, Expression])[];
}

export interface Production {
  readonly mw: ModelCurve;
  readonly discharge: ModelCurve;
  readonly cells: readonly Cell[];
  /** Per interval, for a plant that pays for them or has ramp limits: the start or stop that it opens with, if known. */
  readonly changes: readonly (Transition | undefined)[];
}

function repeat<Value>(count: number, make: (k: number) => Value): Value[] {
  const values: Value[] = [];
  for (let k = 0; k < count; k++) values.push(make(k));
  return values;
}

/** A known level needs one column per coefficient, and none for the first if it continues `inherited`. */
function fixedCell(
  builder: MilpBuilder,
  size: number,
  zones: Zone[],
  level: number,
  inherited?: Expression,
): Cell {
  if (level === 0)
    return {
      mw: repeat(size, () => ZERO),
      discharge: repeat(size, () => ZERO),
      on: ZERO,
      level: ZERO,
      inside: [],
    };
  const { minMw, maxMw, minM3s, mwPerM3s } = zones[level - 1];
  if (inherited) builder.within(minMw, inherited, maxMw);
  const mw = repeat(size, (k) => (k === 0 && inherited ? inherited : builder.variable(minMw, maxMw)));
  const discharge = mw.map((output) => plus(constant(minM3s - minMw / mwPerM3s), 1 / mwPerM3s, output));
  return { mw, discharge, on: ONE, level: constant(level), inside: [[level - 1, ONE]] };
}

/**
 * Ordering binary n is 1 when the plant is in zone n or above; the first is the commitment. The plant is in
 * the one zone whose binary is 1 while the next is 0, so all segments below are full and all above empty.
 */
function orderedCell(builder: MilpBuilder, size: number, zones: Zone[], range: LevelRange): Cell {
  const reached = zones.map((_, n) => {
    if (n < range.lowest) return ONE;
    return n < range.highest ? builder.variable(0, 1, range.form === 'integer') : ZERO;
  });
  const mw = repeat(size, (): Term[] => []);
  const discharge = repeat(size, (): Term[] => []);
  const places: [number, Expression][] = [];
  for (let n = Math.max(0, range.lowest - 1); n < range.highest; n++) {
    const { minMw, maxMw, minM3s, mwPerM3s } = zones[n];
    const inside = minus(reached[n], reached[n + 1] ?? ZERO);
    places.push([n, inside]);
    if (maxMw - minMw < 1e-6) builder.atMost(ZERO, inside);
    for (let k = 0; k < size; k++) {
      const above = builder.variable(0, maxMw - minMw);
      builder.atMost(above, times(maxMw - minMw, inside));
      mw[k].push([minMw, inside], [1, above]);
      discharge[k].push([minM3s, inside], [1 / mwPerM3s, above]);
    }
  }
  return {
    mw: mw.map(combine),
    discharge: discharge.map(combine),
    on: reached[0],
    level: sum(reached),
    inside: places,
  };
}

interface Stretch {
  readonly mw: number;
  readonly m3s: number;
}

/** The lines between the corners of the PQ curve over a range of levels, if they grow ever less efficient. */
function concaveStretches(zones: Zone[], range: LevelRange): Stretch[] | undefined {
  const corners = zones.slice(Math.max(0, range.lowest - 1), range.highest).flatMap((zone) => [
    { mw: zone.minMw, m3s: zone.minM3s },
    { mw: zone.maxMw, m3s: zone.minM3s + (zone.maxMw - zone.minMw) / zone.mwPerM3s },
  ]);
  if (range.lowest === 0) corners.unshift({ mw: 0, m3s: 0 });
  const stretches: Stretch[] = [];
  for (let i = 1; i < corners.length; i++) {
    const next = { mw: corners[i].mw - corners[i - 1].mw, m3s: corners[i].m3s - corners[i - 1].m3s };
    if (next.mw < 1e-9) continue;
    const last = stretches.at(-1);
    const loss = last ? next.m3s / next.mw - last.m3s / last.mw : Infinity;
    if (loss < -1e-9) return undefined;
    if (last && loss < 1e-9) stretches.splice(-1, 1, { mw: last.mw + next.mw, m3s: last.m3s + next.m3s });
    else stretches.push(next);
  }
  return stretches;
}

/** Stretches that fill in any order: a relaxation with no rows at all. */
function looseCell(builder: MilpBuilder, size: number, stretches: Stretch[], floor: Zone | undefined): Cell {
  const fills = repeat(size, () => stretches.map(({ mw }) => builder.variable(0, mw)));
  return {
    mw: fills.map((fill) => sum([constant(floor?.minMw ?? 0), ...fill])),
    discharge: fills.map((fill) =>
      combine([[floor?.minM3s ?? 0, ONE], ...stretches.map(({ mw, m3s }, n): Term => [m3s / mw, fill[n]])]),
    ),
    on: floor && ONE,
    level: ZERO,
  };
}

function cellFor({ builder, grid }: Context, zones: Zone[], range: LevelRange, inherited?: Expression): Cell {
  const size = grid.degree + 1;
  if (range.lowest === range.highest) return fixedCell(builder, size, zones, range.lowest, inherited);
  const stretches = range.form === 'loose' ? concaveStretches(zones, range) : undefined;
  if (stretches) return looseCell(builder, size, stretches, zones[range.lowest - 1]);
  return orderedCell(builder, size, zones, range);
}

function surelyOff({ on }: Side): boolean {
  return isConstant(on) && on.constant === 0;
}

/** The output that a plant continues from. One with no storage falls short of it if the water does. */
function inheritedMw(context: Context, index: number, mw: number): Expression {
  const { builder, system } = context;
  if (!context.continues || !isRunOfRiver(system.hydro[index])) return constant(mw);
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
  if (startupCost + shutdownCost === 0 && Math.min(up, down) === Infinity) return [];
  const { wasOn } = opening.hydro[index];
  const states = [wasOn === undefined ? undefined : constant(Number(wasOn)), ...cells.map(({ on }) => on)];
  return cells.map(({ on }, h) => {
    const before = states[h];
    if (!before || !on) return undefined;
    const change = transition(builder, before, on);
    builder.addCost(startupCost, change.start);
    builder.addCost(shutdownCost, change.stop);
    return change;
  });
}

/**
 * Output and discharge of one plant, with its commitment and relaxed continuity. At a window's edge a running
 * plant continues from its output unless it stops there.
 */
export function production(context: Context, index: number): Production {
  const { builder, grid } = context;
  const zones = operatingZones(context.system.hydro[index]);
  const limits = { minMw: zones[0]?.minMw ?? 0, maxMw: zones.at(-1)?.maxMw ?? 0 };
  const opening = context.opening.hydro[index];
  const linked = context.hydroContinuity && grid.degree === 3;
  const [least, most] = [opening.on ? 1 : 0, opening.on === false ? 0 : zones.length];
  const first = (level: number): number => Math.min(zones.length, clamp(level, least, most));

  let before: Side | undefined =
    linked && opening.mw !== undefined ? { on: ONE, mw: inheritedMw(context, index, opening.mw) } : undefined;
  const cells = context.domain.hydro[index].map((given, h) => {
    const range = h === 0 ? { ...given, lowest: first(given.lowest), highest: first(given.highest) } : given;
    const cell = cellFor(context, zones, range, before?.on === ONE ? before.mw : undefined);
    const after = cell.on && { on: cell.on, mw: cell.mw[0] };
    if (before && after && before.mw !== after.mw && !surelyOff(before) && !surelyOff(after)) {
      relaxedContinuity(builder, limits, before, after);
    }
    before = linked && cell.on ? { on: cell.on, mw: cell.mw[3] } : undefined;
    return cell;
  });
  return {
    mw: cells.map((cell) => cell.mw),
    discharge: cells.map((cell) => cell.discharge),
    cells,
    changes: switching(context, index, cells),
  };
}
