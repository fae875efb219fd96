import { z } from 'zod';
import { amount, name, positive } from './fields.js';

// A cubic on five minutes cannot cross its whole range faster than this range per minute, so the default
// ramp limits below never bind.

const cable = z
  .strictObject({
    id: name,
    from: name,
    to: name,
    maxMw: amount,
    rampMwPerMin: amount.optional(),
    rampUpMwPerMin: amount.optional(),
    rampDownMwPerMin: amount.optional(),
  })
  .transform(({ rampMwPerMin, ...cable }) => ({
    ...cable,
    rampUpMwPerMin: cable.rampUpMwPerMin ?? rampMwPerMin ?? 2 * cable.maxMw,
    rampDownMwPerMin: cable.rampDownMwPerMin ?? rampMwPerMin ?? 2 * cable.maxMw,
  }));

const initial = z.strictObject({ on: z.boolean(), mw: amount.optional(), forMinutes: amount.optional() });

const thermalUnit = z
  .strictObject({
    id: name,
    area: name,
    minMw: amount.default(0),
    maxMw: amount,
    costPerMwh: z.number(),
    startupCost: amount.default(0),
    shutdownCost: amount.default(0),
    rampUpMwPerMin: amount.optional(),
    rampDownMwPerMin: amount.optional(),
    startupExtraRampMwPerMin: amount.default(0),
    shutdownExtraRampMwPerMin: amount.default(0),
    minUpMinutes: amount.default(0),
    minDownMinutes: amount.default(0),
    initial: initial.optional(),
  })
  .transform((unit) => ({
    ...unit,
    rampUpMwPerMin: unit.rampUpMwPerMin ?? unit.maxMw,
    rampDownMwPerMin: unit.rampDownMwPerMin ?? unit.maxMw,
  }));

const segment = z.strictObject({
  maxM3s: positive,
  mwPerM3s: positive,
  forbidden: z.boolean().default(false),
});

const hydroPlant = z.strictObject({
  id: name,
  area: name,
  minMw: amount.default(0),
  maxMw: amount,
  segments: z.array(segment),
  maxBypassM3s: amount.default(0),
  maxMm3: amount,
  initialMm3: amount,
  inflowM3s: amount.default(0),
  creekInflowM3s: amount.default(0),
  dischargeTo: name.optional(),
  bypassTo: name.optional(),
  spillTo: name.optional(),
  initial: initial.optional(),
});

export const systemSchema = z.strictObject({
  name: name.optional(),
  areas: z.array(z.strictObject({ id: name })).min(1, 'must list at least one area'),
  penalties: z
    .strictObject({
      bypassPerMm3: amount.default(0),
      spillPerMm3: amount.default(0),
      shortfallPerMwh: positive.optional(),
    })
    .prefault({}),
  cables: z.array(cable).default([]),
  thermal: z.array(thermalUnit).default([]),
  hydro: z.array(hydroPlant).default([]),
  cuts: z
    .array(z.strictObject({ constant: z.number(), waterValuePerMm3: z.record(z.string(), z.number()) }))
    .default([]),
});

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
