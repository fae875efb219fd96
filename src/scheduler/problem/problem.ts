import type { Tangent } from '../../curves/fit.js';
import type { Curve } from '../../curves/spline.js';
import { initialTransit, type Transit } from '../../plan/transit.js';
import { capOver, type Outage, spanOf, unitKey } from '../../scenario/outages.js';
import type { System, UnitList } from '../../scenario/system.js';
import { MINUTE } from '../../support/time.js';
import type { Grid } from './grid.js';

export interface ThermalOpening extends Partial<Tangent> {
  /** On (1) or off (0) at the first nodes: two of them inside a period, one at its start, none if free. */
  readonly settled: readonly number[];
  /** When the unit reached, or will reach, the last settled state. */
  readonly since: number;
}

export interface HydroOpening {
  readonly volumeMm3: number;
  /** Holds the plant on or off for the first interval. */
  readonly on?: boolean;
  /** The output of a running plant, from which it continues unless it stops. */
  readonly mw?: number;
  readonly bypassM3s?: number;
  readonly spillM3s?: number;
  /** It has run dry, so its gates and pumps may pass less than they did. */
  readonly dry?: boolean;
  /** Whether it ran just before, and what it discharged then. */
  readonly wasOn?: boolean;
  readonly dischargeM3s?: number;
}

/** What a window inherits at its first knot. Anything left out is free. */
export interface Opening {
  readonly thermal: readonly ThermalOpening[];
  readonly cables: readonly Partial<Tangent>[];
  readonly hydro: readonly HydroOpening[];
  readonly transit: Transit;
  readonly pumpsMw: readonly (number | undefined)[];
  readonly batteriesMwh: readonly number[];
}

/** One scheduling problem, as plain data. Lists follow the order of the system's own. */
export interface Problem {
  readonly system: System;
  readonly grid: Grid;
  /** Per area, of the grid's degree. */
  readonly loadMw: readonly Curve[];
  /** Per plant and interval. */
  readonly inflowM3s: readonly (readonly number[])[];
  /** Per wind or solar farm, of the grid's degree. */
  readonly availableMw: readonly Curve[];
  /** They begin and end at knots, except in the discrete-time model, where they cover every step that they touch. */
  readonly outages: readonly Outage[];
  /** Those of them that a thermal unit or cable cannot come down for in time, and that therefore trip it. */
  readonly tripping?: readonly Outage[];
  readonly opening: Opening;
  /** The opening is that of a plan in force, whose supply it continues in value and slope. */
  readonly continues?: boolean;
  readonly hydroContinuity: boolean;
  /** Per plant: water to hold back, at a price, in case less flows in than was forecast. */
  readonly reserveMm3?: readonly number[];
  /** Lets a full reservoir overflow at any time, and not only as the window opens. */
  readonly flooding?: boolean;
  /** Its objective is not reported, so ties may be broken by a trifling price. */
  readonly rolling?: boolean;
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
    hydro: system.hydro.map(({ initialMm3, initial }) => ({
      volumeMm3: initialMm3,
      on: initial?.on,
      mw: initial?.on ? initial.mw : undefined,
    })),
    transit: initialTransit(system),
    pumpsMw: system.pumps.map(() => undefined),
    batteriesMwh: system.batteries.map(({ initialMwh }) => initialMwh),
  };
}

/** What the outages leave of a unit in one interval, or Infinity. */
export function capIn({ system, grid, outages }: Problem, list: UnitList, index: number, h: number): number {
  return capOver(outages, list, system[list][index], grid.knots[h], grid.knots[h + 1]);
}

/** The knots at which a unit is tripped inside the window. */
export function tripKnots({ system, grid, tripping = [] }: Problem, list: UnitList, index: number): number[] {
  const own = tripping.filter(({ unit }) => unit === unitKey(list, system[list][index].id));
  return own.map((outage) => grid.knots.indexOf(spanOf(outage)[0])).filter((i) => i > 0);
}

/** Mm³ in one m³/s over one hour. The model counts water in this unit, which keeps its rows well scaled. */
export const MM3_PER_M3S_HOUR = 0.0036;
