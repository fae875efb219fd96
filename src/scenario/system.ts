import type { z } from 'zod';
import type { systemSchema } from './system-schema.js';

export type System = z.output<typeof systemSchema>;
export type Cable = System['cables'][number];
export type ThermalUnit = System['thermal'][number];
export type HydroPlant = System['hydro'][number];
export type Cut = System['cuts'][number];

/** The three ways out of a reservoir: the key that says where each leads, and its curve in a plan. */
export const WATERWAYS = [
  { to: 'dischargeTo', flow: 'dischargeM3s' },
  { to: 'bypassTo', flow: 'bypassM3s' },
  { to: 'spillTo', flow: 'spillM3s' },
] as const;

export function waterValue(cut: Cut, plant: HydroPlant): number {
  return Object.hasOwn(cut.waterValuePerMm3, plant.id) ? cut.waterValuePerMm3[plant.id] : 0;
}

/** What one cut says of the future cost, at volumes in the order of `system.hydro`. */
export function cutValue(system: System, cut: Cut, volumesMm3: readonly number[]): number {
  return system.hydro.reduce((rest, plant, m) => rest - waterValue(cut, plant) * volumesMm3[m], cut.constant);
}

/** The paper's α: the highest cut, or zero without cuts. */
export function futureCost(system: System, volumesMm3: readonly number[]): number {
  if (system.cuts.length === 0) return 0;
  return system.cuts.reduce((most, cut) => Math.max(most, cutValue(system, cut, volumesMm3)), -Infinity);
}
