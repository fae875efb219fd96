import { z } from 'zod';
import { amount, initial, name, positive } from './fields.js';
import { hydroPlant, pump } from './hydro-schema.js';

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
    maxReverseMw: amount.optional(),
    lossFraction: amount.lt(1, 'must be a fraction below 1, such as 0.03 for 3%').optional(),
    maxReserveMw: amount.optional(),
  })
  .transform(({ rampMwPerMin, ...cable }) => {
    const ramp = rampMwPerMin ?? cable.maxMw + (cable.maxReverseMw ?? cable.maxMw);
    return {
      ...cable,
      rampUpMwPerMin: cable.rampUpMwPerMin ?? ramp,
      rampDownMwPerMin: cable.rampDownMwPerMin ?? ramp,
    };
  });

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
    costSteps: z.array(z.strictObject({ aboveMw: positive, costPerMwh: z.number() })).optional(),
    noLoadCostPerHour: amount.optional(),
    mustRun: z.boolean().optional(),
  })
  .transform((unit) => ({
    ...unit,
    rampUpMwPerMin: unit.rampUpMwPerMin ?? unit.maxMw,
    rampDownMwPerMin: unit.rampDownMwPerMin ?? unit.maxMw,
  }));

const renewable = z.strictObject({
  id: name,
  area: name,
  maxMw: amount,
  curtailmentCostPerMwh: amount.default(0),
});

const efficiency = positive.max(1, 'must be a fraction up to 1, such as 0.95 for 95%').default(1);

const battery = z
  .strictObject({
    id: name,
    area: name,
    maxMw: amount,
    maxChargeMw: amount.optional(),
    minMwh: amount.default(0),
    maxMwh: amount,
    initialMwh: amount,
    finalMwh: amount.optional(),
    chargeEfficiency: efficiency,
    dischargeEfficiency: efficiency,
    costPerMwh: amount.default(0),
  })
  .transform((unit) => ({
    ...unit,
    maxChargeMw: unit.maxChargeMw ?? unit.maxMw,
    finalMwh: unit.finalMwh ?? unit.initialMwh,
  }));

const area = z.strictObject({ id: name, reserveUpMw: amount.optional(), reserveDownMw: amount.optional() });

export const cut = z.strictObject({
  constant: z.number(),
  waterValuePerMm3: z.record(z.string(), z.number()),
});

export const systemSchema = z
  .strictObject({
    name: name.optional(),
    areas: z.array(area).min(1, 'must list at least one area'),
    penalties: z
      .strictObject({
        bypassPerMm3: amount.default(0),
        spillPerMm3: amount.default(0),
        shortfallPerMwh: positive.optional(),
        flowPerMm3: positive.optional(),
        volumePerMm3Hour: positive.optional(),
        rampPerM3s: positive.optional(),
        reservePerMwh: positive.optional(),
      })
      .prefault({}),
    cables: z.array(cable).default([]),
    thermal: z.array(thermalUnit).default([]),
    hydro: z.array(hydroPlant).default([]),
    cuts: z.array(cut).default([]),
    pumps: z.array(pump).default([]),
    renewables: z.array(renewable).default([]),
    batteries: z.array(battery).default([]),
    reserveMinutes: positive.optional(),
  })
  // A reservoir that names no area is listed under the first.
  .overwrite((system) => ({
    ...system,
    hydro: system.hydro.map((plant) => ({ ...plant, area: plant.area || system.areas[0]?.id })),
  }));
