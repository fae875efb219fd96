import { type Curve, combineCurves } from '../curves/spline.js';

export interface AreaPlan {
  /** The fitted forecast. */
  readonly loadMw: Curve;
  /** Load minus supply. A surplus is negative. */
  readonly shortfallMw: Curve;
}

export interface ThermalPlan {
  readonly mw: Curve;
  /** The paper's u(t): 0 when off, 1 when on, and in between during a start or stop. */
  readonly commitment?: Curve;
}

export interface HydroPlan {
  readonly mw: Curve;
  readonly dischargeM3s: Curve;
  readonly bypassM3s: Curve;
  readonly spillM3s: Curve;
  /** The part of `spillM3s` that a full reservoir forces out, beside what the gate was set to. */
  readonly overflowM3s?: Curve;
  /** At each knot. */
  readonly volumeMm3: readonly number[];
  /** Per interval: what a measurement added to the volume as the interval began. */
  readonly correctionMm3?: readonly number[];
}

/** Curves for a whole system, by id. Every piece is a cubic; a step has four equal coefficients. */
export interface Plan {
  /** Set on a plan of the discrete-time model, to which continuity does not apply. */
  readonly steps?: true;
  readonly knots: readonly number[];
  readonly areas: Readonly<Record<string, AreaPlan>>;
  readonly thermal: Readonly<Record<string, ThermalPlan>>;
  readonly cables: Readonly<Record<string, { readonly mw: Curve }>>;
  readonly hydro: Readonly<Record<string, HydroPlan>>;
}

export function byId<Item extends { id: string }, Value>(
  items: readonly Item[],
  valueFor: (item: Item, index: number) => Value,
): Record<string, Value> {
  return Object.fromEntries(items.map((item, index) => [item.id, valueFor(item, index)]));
}

/** Mm³ in one m³/s over one millisecond. */
export const MM3_PER_M3S_MS = 1e-9;

/** The spill that the gate was set to. */
export function gateSpill({ spillM3s, overflowM3s }: HydroPlan): Curve {
  if (!overflowM3s) return spillM3s;
  return combineCurves(spillM3s, [
    [1, spillM3s],
    [-1, overflowM3s],
  ]);
}
