import { z } from 'zod';
import {
  amount,
  area,
  id,
  initial,
  name,
  optional,
  positive,
  preset,
  required,
  startTimes,
} from './fields.js';

const segment = z.strictObject({
  maxM3s: required(positive, 'The width of the segment.'),
  mwPerM3s: required(positive, 'The output from each further m³/s.'),
  forbidden: preset(z.boolean(), false, 'The segment is either empty or full.'),
});

const travel = amount
  .multipleOf(5, 'must be a multiple of 5 minutes, the length of a sample')
  .max(10_080, 'must be at most 10080, a week');

const prior = optional(amount.meta({ unit: 'm³/s' }), 'The steady flow on this waterway before `start`.', 0);
const priors = z.strictObject({ discharge: prior, bypass: prior, spill: prior });

const plantKeys = z.strictObject({
  id,
  area: optional(name, 'The area that it supplies.', 'required with a turbine, else the first area'),
  minMw: preset(amount, 0, 'The least output while running.'),
  maxMw: optional(amount, 'The most output.', 'required with a turbine'),
  segments: optional(z.array(segment), 'Output against discharge, from zero up.', 'required with a turbine'),
  maxBypassM3s: preset(amount, 0, 'The capacity of the bypass gate.'),
  maxMm3: required(amount, 'The size of the reservoir: 0 for a run-of-river plant.'),
  initialMm3: optional(z.number(), 'The volume at `start`.', 'required with storage'),
  inflowM3s: preset(z.number(), 0, 'Constant net inflow to the reservoir. It may be negative.'),
  creekInflowM3s: preset(amount, 0, 'Inflow to the tunnel, which must pass the turbine or the bypass.'),
  dischargeTo: optional(name, 'The module that gets the discharge.', 'it leaves the system'),
  bypassTo: optional(name, 'The module that gets the bypass.', 'it leaves the system'),
  spillTo: optional(name, 'The module that gets the spill.', 'it leaves the system'),
  initial,
  maxReleaseM3s: optional(amount, 'With no turbine: the capacity of a free gate to `dischargeTo`.', 0),
  startupCost: optional(amount, 'The cost of one start.', 0),
  shutdownCost: optional(amount, 'The cost of one stop.', 0),
  ...startTimes('the other of the two; with neither, its output jumps'),
  travelMinutes: optional(travel, 'The time to the module below: a multiple of 5, up to a week.', 0),
  dischargeTravelMinutes: optional(travel, 'The travel time of the discharge alone.', '`travelMinutes`'),
  bypassTravelMinutes: optional(travel, 'The travel time of the bypass alone.', '`travelMinutes`'),
  spillTravelMinutes: optional(travel, 'The travel time of the spill alone.', '`travelMinutes`'),
  priorM3s: optional(priors, 'The flows before `start`, whose water is still on its way.'),
  minFlowM3s: optional(amount, 'Soft limit: the least of discharge, bypass and spill together.', 'no limit'),
  minDischargeM3s: optional(amount, 'Soft limit: the least discharge.', 'no limit'),
  maxDischargeM3s: optional(amount, 'Soft limit: the most discharge.', 'no limit'),
  minBypassM3s: optional(amount, 'Soft limit: the least bypass.', 'no limit'),
  maxSpillM3s: optional(amount, 'The capacity of the spillway. More than this is a breach.', 'no limit'),
  minMm3: optional(amount, 'Soft limit: the least volume.', 'no limit'),
  dischargeRampM3sPerMin: optional(amount, 'Soft limit: the fastest change of discharge.', 'no limit'),
  dischargeRampUpM3sPerMin: optional(amount, 'Soft limit: its fastest rise.', '`dischargeRampM3sPerMin`'),
  dischargeRampDownM3sPerMin: optional(amount, 'Soft limit: its fastest fall.', '`dischargeRampM3sPerMin`'),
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
  id,
  area,
  from: optional(name, 'The reservoir that it draws on.', 'outside the system'),
  to: required(name, 'The reservoir that it fills.'),
  maxMw: required(amount, 'The most power that it takes.'),
  mwPerM3s: required(positive, 'The power that each m³/s takes.'),
});
