import { z } from 'zod';
import { amount, initial, name, positive } from './fields.js';

const segment = z.strictObject({
  maxM3s: positive,
  mwPerM3s: positive,
  forbidden: z.boolean().default(false),
});

const travel = amount
  .multipleOf(5, 'must be a multiple of 5 minutes, the length of a sample')
  .max(10_080, 'must be at most 10080, a week')
  .optional();

const plantKeys = z.strictObject({
  id: name,
  area: name.optional(),
  minMw: amount.default(0),
  maxMw: amount.optional(),
  segments: z.array(segment).optional(),
  maxBypassM3s: amount.default(0),
  maxMm3: amount,
  initialMm3: amount.optional(),
  inflowM3s: amount.default(0),
  creekInflowM3s: amount.default(0),
  dischargeTo: name.optional(),
  bypassTo: name.optional(),
  spillTo: name.optional(),
  initial: initial.optional(),
  maxReleaseM3s: amount.optional(),
  startupCost: amount.optional(),
  shutdownCost: amount.optional(),
  travelMinutes: travel,
  dischargeTravelMinutes: travel,
  bypassTravelMinutes: travel,
  spillTravelMinutes: travel,
  priorM3s: z
    .strictObject({ discharge: amount.optional(), bypass: amount.optional(), spill: amount.optional() })
    .optional(),
  minFlowM3s: amount.optional(),
  minDischargeM3s: amount.optional(),
  maxDischargeM3s: amount.optional(),
  minBypassM3s: amount.optional(),
  minMm3: amount.optional(),
  dischargeRampM3sPerMin: amount.optional(),
  dischargeRampUpM3sPerMin: amount.optional(),
  dischargeRampDownM3sPerMin: amount.optional(),
});

/** A reservoir with no turbine needs no area, output or curve, and a plant with no reservoir no volume. */
export const hydroPlant = plantKeys.transform((plant, context) => {
  const hasTurbine = Boolean(plant.segments?.length || plant.maxMw);
  const needed = [
    ...(hasTurbine ? (['area', 'maxMw', 'segments'] as const) : []),
    ...(plant.maxMm3 > 0 ? (['initialMm3'] as const) : []),
  ];
  for (const key of needed.filter((key) => plant[key] === undefined))
    context.issues.push({ code: 'custom', path: [key], message: 'is missing; add it', input: plant });
  const { area = '', maxMw = 0, segments = [], initialMm3 = 0 } = plant;
  return { ...plant, area, maxMw, segments, initialMm3 };
});

export const pump = z.strictObject({
  id: name,
  area: name,
  from: name.optional(),
  to: name,
  maxMw: amount,
  mwPerM3s: positive,
});
