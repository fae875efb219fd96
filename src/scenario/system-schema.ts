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

export const cut = z.strictObject({
  constant: z.number(),
  waterValuePerMm3: z.record(z.string(), z.number()),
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
  cuts: z.array(cut).default([]),
});
