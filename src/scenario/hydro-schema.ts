import { z } from 'zod';
import { amount, area, id, name, optional, positive, preset, required, UNLIMITED } from './fields.js';
import {
  generator,
  headLoss,
  levels,
  penstock,
  segment,
  switchingKeys,
  type Turbine,
  tailraceLoss,
  tailwater,
} from './generator-schema.js';
import { fixed, varying } from './varying-schema.js';

const travel = amount
  .multipleOf(5, 'must be a multiple of 5 minutes, the length of a sample')
  .max(10_080, 'must be at most 10080, a week');

const prior = optional(
  z
    .union(
      [amount, z.array(amount).min(1, 'must list at least one flow')],
      'must be a number, or a list of numbers',
    )
    .meta({ unit: 'm³/s' }),
  'The flow on this waterway before `start`, or a list with one for each five minutes up to `start`. The first also holds before that.',
  0,
);
const priors = z.strictObject({ discharge: prior, bypass: prior, spill: prior });

const plantKeys = z.strictObject({
  id,
  area: optional(name, 'The area that it supplies.', 'required with a turbine, else the first area'),
  minMw: preset(amount, 0, 'The least output while running.'),
  maxMw: optional(amount, 'The most output.', 'required with `segments`'),
  segments: optional(
    z.array(segment),
    'Output against discharge, from zero up.',
    'required with `maxMw` and no `generators`',
  ),
  generators: optional(
    z.array(generator).min(1, 'must list at least one'),
    'Its machines, in place of `segments`.',
  ),
  levels: optional(levels, "The reservoir's level by its volume."),
  tailwaterM: optional(
    tailwater,
    'The level below the plant: a number, or a curve by discharge.',
    'that of `dischargeTo`',
  ),
  tailraceLoss: optional(
    tailraceLoss,
    'The head that is lost below the plant, by discharge, whichever level is below it.',
  ),
  tunnelLoss: optional(
    headLoss,
    'The head that all generators lose, over the square of their whole flow.',
    0,
  ),
  penstocks: optional(z.array(penstock), 'Pipes from the tunnel, each to one generator or several.'),
  maxBypassM3s: preset(amount, 0, 'The capacity of the bypass gate.'),
  maxMm3: required(amount, 'The size of the reservoir: 0 for a run-of-river plant.'),
  initialMm3: optional(z.number(), 'The volume at `start`.', 'required with storage'),
  inflowM3s: preset(z.number(), 0, 'Constant net inflow to the reservoir. It may be negative.'),
  creekInflowM3s: preset(
    varying(amount),
    0,
    'Inflow to the tunnel, which must pass the turbine or the bypass.',
  ),
  dischargeTo: optional(name, 'The module that gets the discharge.', 'it leaves the system'),
  bypassTo: optional(name, 'The module that gets the bypass.', 'it leaves the system'),
  spillTo: optional(name, 'The module that gets the spill.', 'it leaves the system'),
  maxReleaseM3s: optional(amount, 'With no turbine: the capacity of a free gate to `dischargeTo`.', 0),
  ...switchingKeys,
  travelMinutes: optional(travel, 'The time to the module below: a multiple of 5, up to a week.', 0),
  dischargeTravelMinutes: optional(travel, 'The travel time of the discharge alone.', '`travelMinutes`'),
  bypassTravelMinutes: optional(travel, 'The travel time of the bypass alone.', '`travelMinutes`'),
  spillTravelMinutes: optional(travel, 'The travel time of the spill alone.', '`travelMinutes`'),
  priorM3s: optional(priors, 'The flows before `start`, whose water is still on its way.'),
  minFlowM3s: optional(
    varying(amount),
    'Soft limit: the least of discharge, bypass and spill together.',
    'no limit',
  ),
  minDischargeM3s: optional(varying(amount), 'Soft limit: the least discharge.', 'no limit'),
  maxDischargeM3s: optional(varying(amount), 'Soft limit: the most discharge.', 'no limit'),
  minBypassM3s: optional(varying(amount), 'Soft limit: the least bypass.', 'no limit'),
  maxSpillM3s: optional(amount, 'The capacity of the spillway. More than this is a breach.', 'no limit'),
  weir: optional(
    z.boolean(),
    'The spillway has no gate, so it passes water only while the reservoir is full.',
    false,
  ),
  minMm3: optional(varying(amount), 'Soft limit: the least volume.', 'no limit'),
  ceilingMm3: optional(varying(amount), 'Soft limit: the most volume.', 'no limit'),
  dischargeRampM3sPerMin: optional(amount, 'Soft limit: the fastest change of discharge.', 'no limit'),
  dischargeRampUpM3sPerMin: optional(amount, 'Soft limit: its fastest rise.', '`dischargeRampM3sPerMin`'),
  dischargeRampDownM3sPerMin: optional(amount, 'Soft limit: its fastest fall.', '`dischargeRampM3sPerMin`'),
  rampUpMwPerMin: optional(
    amount,
    "Soft limit: the fastest rise of output above its machines' minimums.",
    'no limit',
  ),
  rampDownMwPerMin: optional(amount, 'Soft limit: its fastest fall.', 'no limit'),
  levelRampUpMPerHour: optional(
    amount.meta({ unit: 'm/h' }),
    "Soft limit: the fastest rise of the reservoir's level.",
    'no limit',
  ),
  levelRampDownMPerHour: optional(amount.meta({ unit: 'm/h' }), 'Soft limit: its fastest fall.', 'no limit'),
  volumeRampUpMm3PerHour: optional(
    amount.meta({ unit: 'Mm³/h' }),
    'Soft limit: the fastest rise of the volume.',
    'no limit',
  ),
  volumeRampDownMm3PerHour: optional(
    amount.meta({ unit: 'Mm³/h' }),
    'Soft limit: its fastest fall.',
    'no limit',
  ),
});

/** In place of those that vary. None binds. */
const STAND_INS = {
  creekInflowM3s: 0,
  minFlowM3s: 0,
  minDischargeM3s: 0,
  minBypassM3s: 0,
  minMm3: 0,
  maxDischargeM3s: UNLIMITED,
  ceilingMm3: UNLIMITED,
};

/** A reservoir with no turbine needs no area, output or curve, and a plant with no reservoir no volume. */
export const hydroPlant = plantKeys.transform((plant, context) => {
  const fault = (key: string, message: string): unknown =>
    context.issues.push({ code: 'custom', path: [key], message, input: plant });
  const hasTurbine = !plant.generators && Boolean(plant.segments?.length || plant.maxMw);
  const needed = [
    ...(hasTurbine || plant.generators ? (['area'] as const) : []),
    ...(hasTurbine ? (['maxMw', 'segments'] as const) : []),
    ...(plant.maxMm3 > 0 ? (['initialMm3'] as const) : []),
  ];
  for (const key of needed.filter((key) => plant[key] === undefined)) fault(key, 'is missing; add it');
  for (const key of plant.generators
    ? ['segments', 'minMw', 'maxReleaseM3s', ...Object.keys(switchingKeys)]
    : [])
    if (plant[key as keyof typeof plant])
      fault(key, 'is for a plant with no generators; give it to each of those, or remove it');
  const { area = '', maxMw = 0, segments = [], initialMm3 = 0 } = plant;
  return { ...fixed(plant, STAND_INS), area, maxMw, segments, initialMm3 };
});

export type PlantKeys = z.output<typeof hydroPlant>;

type MachineKey = 'minMw' | 'maxMw' | 'segments' | keyof typeof switchingKeys;
/** Limits of the whole plant, of which each of its generators has a share. */
export const RAMP_KEYS = [
  'dischargeRampM3sPerMin',
  'dischargeRampUpM3sPerMin',
  'dischargeRampDownM3sPerMin',
  'rampUpMwPerMin',
  'rampDownMwPerMin',
] as const;
export type RampKey = (typeof RAMP_KEYS)[number];

/**
 * What turns water into power: a generator, or a plant that lists none. A plant that does list some is a machine of no
 * size, so that each reservoir has the same position among the machines as among the reservoirs.
 */
export type HydroMachine = Pick<PlantKeys, 'id' | 'area' | MachineKey | RampKey> & {
  /** Of a generator: its plant, and whether that has storage. */
  readonly owner?: { readonly id: string; readonly stores: boolean };
  /** Of a generator whose output follows its head. */
  readonly turbine?: Turbine;
};

/** The water of a hydro module: its storage, its ways out and their limits. */
export type Reservoir = Omit<PlantKeys, MachineKey | 'generators'> & {
  /** Of a plant with generators: the most that they give together. */
  readonly totalMaxMw?: number;
};

/** An entry of `system.hydro` as programs and checkpoints see it. A generator's keys of water are zero. */
export type HydroEntry = HydroMachine & Reservoir;

export const pump = z.strictObject({
  id,
  area,
  from: optional(name, 'The reservoir that it draws on.', 'outside the system'),
  to: required(name, 'The reservoir that it fills.'),
  maxMw: required(amount, 'The most power that it takes.'),
  minMw: optional(amount, 'The least power while it runs. At `maxMw`, the pump has a fixed speed.', 0),
  mwPerM3s: required(positive, 'The power that each m³/s takes.'),
  startupCost: optional(amount, 'With `minMw`: the cost of one start.', 0),
});

export const tunnel = z.strictObject({
  id,
  from: required(name, 'The reservoir that a positive flow leaves.'),
  to: required(name, 'The reservoir that a positive flow reaches.'),
  loss: required(
    positive.meta({ unit: 'm per (m³/s)²' }),
    'The head that it loses, over the square of its flow.',
  ),
  sillM: optional(
    z.number().meta({ unit: 'm' }),
    'The level of its highest floor. Water below that stays.',
    'the higher of the two lowest levels',
  ),
  gated: optional(z.boolean(), 'A gate can hold back any part of its flow.', false),
});
