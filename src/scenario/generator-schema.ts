// The machines in a plant, and what their head is made of.
import { z } from 'zod';
import { amount, id, initial, name, optional, positive, preset, required, startTimes } from './fields.js';

export const segment = z.strictObject({
  maxM3s: required(positive, 'The width of the segment.'),
  mwPerM3s: required(positive, 'The output from each further m³/s.'),
  forbidden: preset(z.boolean(), false, 'The segment is either empty or full.'),
});

const fraction = positive.max(1, 'must be a fraction up to 1, such as 0.92 for 92%');
const metres = z.number().meta({ unit: 'm' });

function rising(type: z.ZodNumber, least: number): z.ZodArray<z.ZodNumber> {
  return z
    .array(type)
    .min(least, `must list at least ${least}`)
    .refine(
      (all) => all.every((value, i) => i === 0 || value > all[i - 1]),
      'must rise from each to the next',
    );
}

/** A curve is two lists, of which the second has a value for each of the first. */
function paired<Shape extends z.ZodRawShape>(
  shape: Shape,
  x: keyof Shape,
  y: keyof Shape & string,
): z.ZodObject<Shape, z.core.$strict> {
  const count = (curve: object, key: keyof Shape): number =>
    (curve as Record<keyof Shape, unknown[]>)[key].length;
  return z.strictObject(shape).refine((curve) => count(curve, x) === count(curve, y), {
    path: [y],
    message: `must be as long as ${String(x)}`,
  });
}

export const levels = paired(
  {
    mm3: required(rising(amount, 1), 'Volumes, from the lowest up.'),
    m: required(z.array(z.number()).meta({ unit: 'm' }), 'The level at each.'),
  },
  'mm3',
  'm',
);

const tailwaterCurve = paired(
  {
    m3s: required(rising(amount, 1), "The plant's discharges, from the lowest up."),
    m: required(z.array(z.number()).meta({ unit: 'm' }), 'The level at each.'),
  },
  'm3s',
  'm',
);
export const tailwater = z
  .union([metres, tailwaterCurve], 'must be a level, or { m3s: […], m: […] }')
  .meta({ unit: 'm' });

export const tailraceLoss = paired(
  {
    m3s: required(rising(amount, 1), "The plant's discharges, from the lowest up."),
    m: required(z.array(amount).meta({ unit: 'm' }), 'The loss at each.'),
  },
  'm3s',
  'm',
);

export const headLoss = amount.meta({ unit: 'm per (m³/s)²' });

export const penstock = z.strictObject({
  id,
  loss: required(headLoss, 'The head that it loses, over the square of its flow.'),
});

const turbineCurve = paired(
  {
    headM: optional(
      positive.meta({ unit: 'm' }),
      'The net head of this curve.',
      'required beside other curves',
    ),
    m3s: required(rising(positive, 2), 'Discharges, from the least to the most that it takes.'),
    fraction: required(z.array(fraction), 'The efficiency at each.'),
  },
  'm3s',
  'fraction',
);
const turbineEfficiency = z.union(
  [fraction, z.array(turbineCurve).min(1, 'must list at least one curve')],
  'must be a fraction, or a list of curves',
);

const generatorCurve = paired(
  {
    mw: required(rising(amount, 1), 'Outputs, from the lowest up.'),
    fraction: required(z.array(fraction), 'The efficiency at each.'),
  },
  'mw',
  'fraction',
);

/** A plant with one machine has these itself. */
export const switchingKeys = {
  initial,
  startupCost: optional(amount, 'The cost of one start.', 0),
  shutdownCost: optional(amount, 'The cost of one stop.', 0),
  ...startTimes('the other of the two; with neither, its output jumps'),
  minUpMinutes: optional(amount, 'The least time at or above `minMw`, once it is there.', 0),
  minDownMinutes: optional(amount, 'The least time below `minMw`, once it has left it.', 0),
};

export const generator = z.strictObject({
  id: required(name, 'Its name in the plant. Elsewhere it is `PLANT.NAME`.'),
  minMw: optional(
    amount,
    'The least output while running.',
    'that at the least discharge of its curves, or 0',
  ),
  maxMw: optional(positive, 'The most output.', 'that at its most discharge'),
  segments: optional(
    z.array(segment).min(1),
    'Output against discharge, at any head.',
    'required without `efficiency`',
  ),
  efficiency: optional(
    turbineEfficiency,
    "The turbine's: a fraction, or curves by head. Its output then follows the head.",
  ),
  generatorEfficiency: optional(
    z.union([fraction, generatorCurve], 'must be a fraction, or { mw: […], fraction: […] }'),
    "The generator's: a fraction, or a curve by output.",
    1,
  ),
  maxM3s: optional(positive, 'The most discharge.', 'the last of its curves'),
  penstock: optional(name, 'The penstock that feeds it.', 'none that loses head'),
  ...switchingKeys,
});

export type GeneratorKeys = z.output<typeof generator>;
export type Turbine = Pick<GeneratorKeys, 'generatorEfficiency' | 'maxM3s' | 'penstock'> & {
  readonly efficiency: z.output<typeof turbineEfficiency>;
};
