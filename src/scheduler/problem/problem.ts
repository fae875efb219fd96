import { intervalMeans } from '../../curves/fit.js';
import { type Curve, refine, type Tangent } from '../../curves/spline.js';
import type { Samples } from '../../inputs/by-target.js';
import type { MachineList } from '../../plan/delivered.js';
import type { Plan } from '../../plan/plan.js';
import { initialTransit, type Transit } from '../../plan/transit.js';
import type { PriceKey } from '../../scenario/balancing.js';
import { spanOf } from '../../scenario/notices.js';
import type { OrderedRange } from '../../scenario/ordered-ranges.js';
import type { Order } from '../../scenario/orders.js';
import { capOver, type Outage, unitKey } from '../../scenario/outages.js';
import { ownerOf } from '../../scenario/plants.js';
import type { Change } from '../../scenario/start-times.js';
import type { System, UnitList } from '../../scenario/system.js';
import { reservoirsOf } from '../../scenario/system.js';
import { MINUTE } from '../../support/time.js';
import { type Grid, withKnots } from './grid.js';

/** The time that one start or stop takes, and the most output that it may lead to or leave from. */
export interface Span {
  readonly from: number;
  readonly to: number;
  readonly topMw: number;
}

/** One that is under way as a window opens. */
export interface Ongoing extends Span {
  readonly change: Change;
}

/** Where a thermal unit's output or a cable's flow leaves off. */
export interface Departure extends Partial<Tangent> {
  /** In steps: where the machine stands, if not at the set-point `value`. The first step must be within reach of both. */
  readonly deliveredMw?: number;
}

export interface ThermalOpening extends Departure {
  /** On (1) or off (0) at the first nodes: two of them inside a period, one at its start, none if free. */
  readonly settled: readonly number[];
  /** When the unit reached, or will reach, the last settled state. */
  readonly since: number;
  readonly ongoing?: Ongoing;
}

export interface HydroOpening {
  /** Holds the machine on or off for the first interval. */
  readonly on?: boolean;
  /** The output of a running machine, from which it continues unless it stops. */
  readonly mw?: number;
  /** A ramp to or from its minimum, whose `topMw` is the very output that it leads to or left from. */
  readonly ongoing?: Ongoing;
  /** Whether it ran just before. */
  readonly wasOn?: boolean;
  /** With minimum times: when it came to run, or not to. */
  readonly since?: number;
}

export interface ReservoirOpening {
  readonly volumeMm3: number;
  /** The flows just before. */
  readonly dischargeM3s?: number;
  readonly bypassM3s?: number;
  readonly spillM3s?: number;
  /** With limits on the ramps of its output: how far that was above its machines' minimums. */
  readonly aboveMinimumMw?: number;
  /** It is nearly empty, so its turbines, gates and pumps may pass less than they did. */
  readonly dry?: boolean;
}

/** What a window inherits at its first knot. Anything left out is free. */
export interface Opening {
  readonly thermal: readonly ThermalOpening[];
  readonly cables: readonly Departure[];
  readonly hydro: readonly HydroOpening[];
  readonly reservoirs: readonly ReservoirOpening[];
  readonly transit: Transit;
  readonly pumpsMw: readonly (number | undefined)[];
  readonly batteriesMwh: readonly number[];
  /** The trade just before, which a block that has begun keeps. */
  readonly marketsMw?: readonly number[];
}

/** The least and the most by which one piece of a load curve may be moved. */
export interface Leeway {
  readonly mean: readonly [number, number];
  readonly coefficients: readonly (readonly [number, number])[];
}

/** What it costs one area to miss its load. Lists have a value for each sample from the first knot on. */
export interface AreaTracking extends Readonly<Record<PriceKey, readonly number[]>> {
  /** The mean size of the forecast's error. */
  readonly errorMw: number;
  /** The forecast that flat steps were made from. */
  readonly samplesMw?: readonly number[];
}

/** What the imbalance at a change of step depends on, beside the machine. */
export interface StepChanges {
  /** The schedule's own ramps, by kind of unit. */
  readonly rampMinutes: Readonly<Record<MachineList, number>>;
  /** The plan takes effect as it is made, so a change into its first step cannot be centred. */
  readonly isImmediate: boolean;
}

/** One scheduling problem, as plain data. Lists follow the order of the system's own. */
export interface Problem {
  readonly system: System;
  readonly grid: Grid;
  /** Per area, of the grid's degree. */
  readonly loadMw: readonly Curve[];
  /** Per reservoir and interval. */
  readonly inflowM3s: readonly (readonly number[])[];
  /** Per wind or solar farm, of the grid's degree. */
  readonly availableMw: readonly Curve[];
  /** They begin and end at knots, except in the discrete-time model, where they cover every step that they touch. */
  readonly outages: readonly Outage[];
  /** Those of them that a thermal unit or cable cannot come down for in time, and that therefore trip it. */
  readonly tripping?: readonly Outage[];
  /** The orders that are known, and the ranges that they come to. Each of their edges is a knot. */
  readonly orders?: readonly Order[];
  readonly ordered?: readonly OrderedRange[];
  readonly opening: Opening;
  /** The opening is that of a plan in force, whose supply it continues in value and slope. */
  readonly continues?: boolean;
  /** It chooses what a cyclic battery opens with, where the system does not say. */
  readonly choosesCharge?: boolean;
  readonly hydroContinuity: boolean;
  readonly commitmentMinutes: number;
  /** With markets: a time at which all their blocks begin. */
  readonly anchor?: number;
  /** Per area: what a MWh beside a block costs, where the scenario says. */
  readonly premiumPerMwh?: readonly number[];
  /** Per reservoir and knot: the volumes about which heads are taken. Without them, those of the opening stay. */
  readonly expected?: {
    readonly knots: readonly number[];
    readonly volumesMm3: readonly (readonly number[])[];
    /** Per tunnel and interval. */
    readonly tunnelsM3s?: readonly (readonly number[])[];
  };
  /** Per reservoir: water to hold back, at a price, in case less flows in than was forecast. */
  readonly heldBackMm3?: readonly number[];
  /** Lets a full reservoir overflow, and an empty one fail a negative inflow, at any time. */
  readonly relaxed?: boolean;
  /** What the load curves and the inflow were made from, from the first knot on. */
  readonly samples: Samples;
  /** The plan that this one replaces, and when this one will be replaced in turn. */
  readonly inForce?: Plan;
  readonly executedUntil?: number;
  /** When it is made, which a lead time puts before its first knot. A market's gate may have closed by then. */
  readonly madeAt?: number;
  /** Per area and interval, where the load curve may give way. */
  readonly leeway?: readonly (readonly (Leeway | undefined)[])[];
  /** Makes shortfall far dearer where there is leeway. */
  readonly insists?: boolean;
  /** Lets the model of a large network hold its farms and batteries C¹. That is far quicker, but its bound is not the problem's. */
  readonly mayHoldSmooth?: boolean;
  /** Per area, under economic tracking. A miss is then chosen at its price, and never forbidden. */
  readonly tracking?: readonly AreaTracking[];
  /** For steps that machines have to deliver under economic tracking. */
  readonly changes?: StepChanges;
  /** Leaves out the rows that depend on the load beside the balance, so that the balance's dual is the whole price. */
  readonly pricing?: boolean;
  /** Forbids shortfall instead of pricing it. */
  readonly exactBalance?: boolean;
}

/** The opening that the system's own `initial` keys describe. */
export function initialOpening(system: System, start: number): Opening {
  return {
    thermal: system.thermal.map(({ initial }) => ({
      settled: initial ? [Number(initial.on)] : [],
      since: start - (initial?.forMinutes ?? Infinity) * MINUTE,
      value: initial?.on === false ? 0 : initial?.mw,
    })),
    cables: system.cables.map(() => ({})),
    hydro: system.hydro.map(({ initial, minUpMinutes, minDownMinutes }) => ({
      on: initial?.on,
      mw: initial?.on ? initial.mw : undefined,
      ...((minUpMinutes || minDownMinutes) && { since: start - (initial?.forMinutes ?? Infinity) * MINUTE }),
    })),
    reservoirs: reservoirsOf(system).map(({ initialMm3 }) => ({ volumeMm3: initialMm3 })),
    transit: initialTransit(system),
    pumpsMw: system.pumps.map(() => undefined),
    batteriesMwh: system.batteries.map(({ initialMwh }) => initialMwh),
  };
}

/** Whether the reservoir of the machine at position `g` opens nearly empty. */
export function opensDry({ system, opening }: Problem, g: number): boolean {
  return Boolean(opening.reservoirs[ownerOf(system, g)].dry);
}

/** What the outages leave of a unit in one interval, or Infinity. */
export function capIn({ system, grid, outages }: Problem, list: UnitList, index: number, h: number): number {
  return capOver(outages, list, system[list][index], grid.knots[h], grid.knots[h + 1]);
}

/** Whether an outage takes more of a plant from that knot on. */
export function capFalls(problem: Problem, m: number, h: number): boolean {
  return capIn(problem, 'hydro', m, h) < (h > 0 ? capIn(problem, 'hydro', m, h - 1) : Infinity);
}

/** The knots at which a unit is tripped inside the window. */
export function tripKnots({ system, grid, tripping = [] }: Problem, list: UnitList, index: number): number[] {
  const own = tripping.filter(({ unit }) => unit === unitKey(list, system[list][index].id));
  return own.map((outage) => grid.knots.indexOf(spanOf(outage)[0])).filter((i) => i > 0);
}

/** Mm³ in one m³/s over one hour. The model counts water in this unit, which keeps its rows well scaled. */
export const MM3_PER_M3S_HOUR = 0.0036;

/** The same problem with knots added. Its curves stay as they are. */
export function withMoreKnots(problem: Problem, more: readonly number[]): Problem {
  const grid = withKnots(problem.grid, more);
  const finer = (curve: Curve): Curve => refine(problem.grid.knots, curve, grid.knots);
  const inflowM3s = problem.samples.inflow.map((inflow) => intervalMeans(grid.knots, inflow));
  return {
    ...problem,
    grid,
    inflowM3s,
    loadMw: problem.loadMw.map(finer),
    availableMw: problem.availableMw.map(finer),
  };
}
