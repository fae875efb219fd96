import type { Tangent } from '../curves/fit.js';
import type { Curve } from '../curves/spline.js';
import { total } from '../numbers.js';
import { type System, waterValue } from '../scenario/system.js';
import { MINUTE } from '../time.js';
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
}

/** What a window inherits at its first knot. Anything left out is free. */
export interface Opening {
  readonly thermal: readonly ThermalOpening[];
  readonly cables: readonly Partial<Tangent>[];
  readonly hydro: readonly HydroOpening[];
}

/** One scheduling problem, as plain data. Lists follow the order of the system's own. */
export interface Problem {
  readonly system: System;
  readonly grid: Grid;
  /** Per area, of the grid's degree. */
  readonly loadMw: readonly Curve[];
  /** Per plant and interval. */
  readonly inflowM3s: readonly (readonly number[])[];
  readonly opening: Opening;
  readonly hydroContinuity: boolean;
  /** Per plant: water to hold back, at a price, in case less flows in than was forecast. */
  readonly reserveMm3?: readonly number[];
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
  };
}

/** Mm³ in one m³/s over one hour. The model counts water in this unit, which keeps its rows well scaled. */
export const MM3_PER_M3S_HOUR = 0.0036;

/** The most that one Mm³ is worth anywhere in the system, and at least 1. */
export function dearestWaterPerMm3(system: System): number {
  const values = system.cuts.map((cut) => Math.max(...system.hydro.map((plant) => waterValue(cut, plant))));
  return Math.max(1, system.penalties.spillPerMm3, system.penalties.bypassPerMm3, ...values);
}

/** The price of shortfall and surplus: far above any fuel's, whatever the currency. */
export function shortfallPerMwh(system: System): number {
  const fuels = system.thermal.map((unit) => 100 * Math.abs(unit.costPerMwh));
  const water = dearestWaterPerMm3(system) * MM3_PER_M3S_HOUR * 20;
  return system.penalties.shortfallPerMwh ?? Math.max(10_000, water, ...fuels);
}

/** More than the shortfall that one m³/s over an hour could spare, if it ran through every plant. */
export function pricelessWater(system: System): number {
  const mwPerM3s = system.hydro.map(({ segments }) =>
    Math.max(0, ...segments.map((segment) => segment.mwPerM3s)),
  );
  return total(mwPerM3s) * shortfallPerMwh(system) + dearestWaterPerMm3(system) * MM3_PER_M3S_HOUR;
}
