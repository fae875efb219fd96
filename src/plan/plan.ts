import { addCurves, type Curve } from '../curves/spline.js';
import type { Order } from '../scenario/orders.js';
import type { Outage } from '../scenario/outages.js';
import type { System, UnitList, Waterway } from '../scenario/system.js';

/**
 * Where a system has reserve requirements: what an area holds, what a unit can give beyond or below its output, or what
 * a cable's `from` lends to its `to`.
 */
export interface ReservePlan {
  readonly reserveUpMw?: Curve;
  readonly reserveDownMw?: Curve;
}

export const RESERVES = ['reserveUpMw', 'reserveDownMw'] as const;
export type ReserveKey = (typeof RESERVES)[number];

export interface UnitPlan extends ReservePlan {
  readonly mw: Curve;
  /** In a dispatch: what it gave beside `mw`, since reserve was called. */
  readonly calledMw?: Curve;
  /** In a dispatch: u(t) of a unit that a call of standing reserve started, while its plan had it off. */
  readonly calledCommitment?: Curve;
  /** In a dispatch: the part of `mw` that the schedule's `rampMinutes` add to the step. */
  readonly rampMw?: Curve;
  /** In a dispatch: by how much the machine fell short of its set-point `mw`. Its water is that of what it delivered. */
  readonly deliveryMw?: Curve;
}

/** `mw` is what is held of a named product. Each unit that holds some has a curve under its key, such as `thermal.coal`. */
export interface ProductPlan extends Readonly<Record<string, Curve | undefined>> {
  readonly mw: Curve;
  /** The marginal cost of holding one MW for an hour, with the commitment fixed. */
  readonly pricePerMwh?: Curve;
  /** In a dispatch: the size of what was called of it. */
  readonly calledMw?: Curve;
}

export interface AreaPlan extends ReservePlan {
  /** The fitted forecast. */
  readonly loadMw: Curve;
  /** Load minus supply. A surplus is negative. */
  readonly shortfallMw: Curve;
  /** The part of that which lies beside a market's blocks, or on a ramp between two steps. It is no failure to meet the load. */
  readonly blockMissMw?: Curve;
  /** The marginal cost of load, with the commitment fixed. */
  readonly pricePerMwh?: Curve;
}

export interface ThermalPlan extends UnitPlan {
  /** The paper's u(t): 0 when off, 1 when on, and in between during a start or stop. */
  readonly commitment?: Curve;
  /** Per interval, where `costPerMwh` varies: the output at that price. */
  readonly fuelCost?: readonly number[];
}

export interface HydroPlan extends UnitPlan {
  /** 1 while it runs, and less while it ramps. Given where starts or stops take time or money, or reserve is held. */
  readonly commitment?: Curve;
  readonly dischargeM3s: Curve;
  readonly bypassM3s: Curve;
  readonly spillM3s: Curve;
  /** In a dispatch: what the turbines took beside `dischargeM3s`, since reserve was called. */
  readonly calledM3s?: Curve;
  /** The part of `spillM3s` that a full reservoir forces out, beside what the gate was set to. */
  readonly overflowM3s?: Curve;
  /** The part of a negative inflow that found the reservoir empty. */
  readonly unmetM3s?: Curve;
  /** Per interval: the water that the plan drew on but the reservoir lacked, and that the flows were therefore cut by. */
  readonly deficitMm3?: readonly number[];
  /** At each knot. */
  readonly volumeMm3: readonly number[];
  /** Per interval: what a measurement added to the volume as the interval began. */
  readonly correctionMm3?: readonly number[];
  /** Of a reservoir with `levels`: the level that the plan expected, or in a dispatch the true one. */
  readonly levelM?: Curve;
  /** Per interval of a dispatch: the water that the true curves took beyond the planned. */
  readonly curveErrorMm3?: readonly number[];
  /** What more inflow would save, with the commitment fixed. */
  readonly waterValuePerMm3?: Curve;
}

export interface RenewablePlan extends UnitPlan {
  /** The fitted forecast of what it could give. The rest is curtailed. */
  readonly availableMw: Curve;
}

/** `mw` is negative while it charges. */
export interface BatteryPlan extends UnitPlan {
  /** At each knot. */
  readonly energyMwh: readonly number[];
}

/** `mw` is positive when buying. */
export interface MarketPlan extends UnitPlan {
  readonly pricePerMwh?: Curve;
  /** What the limits and outages allowed. The two are equal where a trade was already made. */
  readonly leastMw?: Curve;
  readonly mostMw?: Curve;
  /** Per interval: what was paid, less what was earned. */
  readonly cost?: readonly number[];
}

/** Curves for a whole system, by id. Every piece is a cubic; a step has four equal coefficients. */
export interface Plan {
  /** Set on a plan of the discrete-time model, to which continuity does not apply. */
  readonly steps?: true;
  /** On a dispatch of steps, whose pieces are single samples: the length of a step on the clock. */
  readonly stepMinutes?: number;
  readonly knots: readonly number[];
  readonly areas: Readonly<Record<string, AreaPlan>>;
  readonly thermal: Readonly<Record<string, ThermalPlan>>;
  readonly cables: Readonly<Record<string, UnitPlan>>;
  readonly hydro: Readonly<Record<string, HydroPlan>>;
  /** These five are absent where the system has none. */
  readonly lines?: Readonly<Record<string, UnitPlan>>;
  readonly renewables?: Readonly<Record<string, RenewablePlan>>;
  readonly batteries?: Readonly<Record<string, BatteryPlan>>;
  /** `mw` is what a pump takes. */
  readonly pumps?: Readonly<Record<string, UnitPlan>>;
  readonly markets?: Readonly<Record<string, MarketPlan>>;
  /** Absent too where there is no named product. Their reserve is part of what units and areas hold. */
  readonly reserves?: Readonly<Record<string, ProductPlan>>;
  /** Absent where there is no tunnel. A flow is positive from `from` to `to`. */
  readonly tunnels?: Readonly<Record<string, { readonly m3s: Curve }>>;
  /** By the id of each generator among `hydro`: that of its plant, whose own `mw` is zero. */
  readonly generators?: Readonly<Record<string, string>>;
  /** These two as far as they were known. */
  readonly outages?: readonly Outage[];
  readonly orders?: readonly Order[];
}

/** The curves of a unit that the plan's system has. */
export function unitPlan<List extends UnitList>(
  plan: Plan,
  list: List,
  id: string,
): NonNullable<Plan[List]>[string] {
  return (plan[list] as NonNullable<Plan[List]>)[id] as NonNullable<Plan[List]>[string];
}

export function byId<Item extends { id: string }, Value>(
  items: readonly Item[],
  valueFor: (item: Item, index: number) => Value,
): Record<string, Value> {
  return Object.fromEntries(items.map((item, index) => [item.id, valueFor(item, index)]));
}

/** A section of a plan, unless the system has nothing to put in it. */
export function optionalSection<List extends UnitList, Value>(
  system: System,
  list: List,
  valueFor: (unit: System[List][number], index: number) => Value,
): Partial<Record<List, Record<string, Value>>> {
  if (system[list].length === 0) return {};
  const members = byId<System[List][number], Value>(system[list], valueFor);
  return { [list]: members } as Record<List, typeof members>;
}

/** Mm³ in one m³/s over one millisecond. */
export const MM3_PER_M3S_MS = 1e-9;

/** The spill that the gate was set to. */
export function gateSpill({ spillM3s, overflowM3s }: HydroPlan): Curve {
  if (!overflowM3s) return spillM3s;
  return addCurves(spillM3s, -1, overflowM3s);
}

/** What a unit delivered of its set-point. */
export function deliveredOf({ mw, deliveryMw }: UnitPlan): Curve {
  return deliveryMw ? addCurves(mw, -1, deliveryMw) : mw;
}

/** What a unit gave, with the reserve that was called. */
export function outputOf(curves: UnitPlan): Curve {
  return curves.calledMw ? addCurves(deliveredOf(curves), 1, curves.calledMw) : deliveredOf(curves);
}

/** u(t) as it was, whether the plan or a call started the unit. */
export function commitmentOf({ commitment = [], calledCommitment }: ThermalPlan): Curve {
  return calledCommitment
    ? commitment.map((piece, i) => piece.map((u, k) => Math.max(u, calledCommitment[i][k])))
    : commitment;
}

export function tunnelFlow({ tunnels }: Pick<Plan, 'tunnels'>, id: string): Curve {
  return (tunnels as NonNullable<Plan['tunnels']>)[id].m3s;
}

/** What went down a waterway, with the reserve that was called. */
export function flowOf(curves: HydroPlan, { name, flow }: Waterway): Curve {
  if (name !== 'discharge' || !curves.calledM3s) return curves[flow];
  return addCurves(curves[flow], 1, curves.calledM3s).map((piece) => piece.map((m3s) => Math.max(0, m3s)));
}

/** In MW, MW per minute or m³/s: a hundred times the solver's own tolerance. */
export const TOLERANCE = 1e-5;

/** One m³. */
export const TOLERANCE_MM3 = 1e-6;
