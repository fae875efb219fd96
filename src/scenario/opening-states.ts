// A measured state often lies a little outside the limits that a system is planned within.

import { clamp, rounded } from '../support/numbers.js';
import { operatingZones } from './pq-curve.js';
import type { HydroMachine, System, ThermalUnit } from './system.js';
import { reservoirOf } from './system.js';

/** How far outside a state may lie, as a share of the unit's size. More is taken for a mistake. */
export const OPENING_MARGIN = 0.1;

/** The system with each opening state that lies just outside its limits moved to the nearest, and a warning for each. */
export function withinLimits(system: System): { system: System; warnings: string[] } {
  const warnings: string[] = [];
  function nearest(
    what: string,
    value: number,
    ranges: readonly (readonly [number, number])[],
    size: number,
    unit: string,
  ): number {
    const taken = ranges
      .map(([least, most]) => clamp(value, least, most))
      .reduce((best, next) => (Math.abs(next - value) < Math.abs(best - value) ? next : best), Infinity);
    if (Math.abs(taken - value) < 1e-9 || Math.abs(taken - value) > OPENING_MARGIN * size) return value;
    warnings.push(
      `${what} opens at ${value} ${unit}, just outside its limits, and counts as at ${rounded(taken, 6)}.`,
    );
    return taken;
  }
  function running<Unit extends ThermalUnit | HydroMachine>(
    what: string,
    unit: Unit,
    zones: readonly { minMw: number; maxMw: number }[],
  ): Unit {
    const { initial } = unit;
    if (initial?.mw === undefined) return unit;
    const ranges = (initial.on ? zones : [{ minMw: 0, maxMw: 0 }]).map(
      ({ minMw, maxMw }) => [minMw, maxMw] as const,
    );
    return {
      ...unit,
      initial: { ...initial, mw: nearest(`${what} "${unit.id}"`, initial.mw, ranges, unit.maxMw, 'MW') },
    };
  }
  const thermal = system.thermal.map((unit) => running('Thermal unit', unit, [unit]));
  const hydro = system.hydro.map((plant) => {
    const machine = running('Plant', plant, operatingZones(plant));
    if (plant.owner) return machine;
    const { id, initialMm3, maxMm3 } = reservoirOf(system, plant);
    return { ...machine, initialMm3: nearest(`Reservoir "${id}"`, initialMm3, [[0, maxMm3]], maxMm3, 'Mm³') };
  });
  const batteries = system.batteries.map((unit) => {
    const initialMwh = nearest(
      `Battery "${unit.id}"`,
      unit.initialMwh,
      [[0, unit.maxMwh]],
      unit.maxMwh,
      'MWh',
    );
    return { ...unit, initialMwh, finalMwh: unit.finalMwh === unit.initialMwh ? initialMwh : unit.finalMwh };
  });
  return { system: { ...system, thermal, hydro, batteries }, warnings };
}
