// The keys of the AC grid, and of the ramps that cables share.
import { z } from 'zod';
import { amount, id, name, optional, positive, preset, required, UNLIMITED } from './fields.js';
import { fixed, varying } from './varying-schema.js';

export const line = z
  .strictObject({
    id,
    from: required(name, 'The area that a positive flow leaves.'),
    to: required(name, 'The area that a positive flow reaches.'),
    maxMw: required(varying(amount), 'The most that it carries.'),
    maxReverseMw: optional(varying(amount), 'The most that it carries in reverse.', '`maxMw`'),
    reactance: optional(
      positive.meta({ unit: 'any' }),
      'In one unit for all lines. With it, flows obey Kirchhoff’s laws.',
      'it carries whatever suits the plan',
    ),
  })
  .transform((keys) => fixed(keys, { maxMw: UNLIMITED, maxReverseMw: UNLIMITED }));

export const frequencyControl = z.strictObject({
  area: required(name, 'Any area of the synchronous area.'),
  containmentMwPerHz: required(positive, 'The power that answers at once to each Hz of deviation.'),
  inertiaMws: optional(amount, 'The energy in all that rotates.', 0),
  restorationMinutes: optional(
    positive,
    'The time in which restoration takes over 63% of an imbalance.',
    'no restoration',
  ),
  bandHz: preset(positive, 0.1, 'The deviation that is allowed either way.'),
  nominalHz: preset(positive, 50, 'The frequency without deviation.'),
});

export const cableGroup = z.strictObject({
  id,
  cables: required(z.array(name).min(2, 'must list at least two cables'), 'The cables that share the limit.'),
  rampMwPerMin: required(positive, 'The fastest that they change together, whichever way each goes.'),
});

type Ramps = { readonly id: string; readonly rampUpMwPerMin: number; readonly rampDownMwPerMin: number };

/** No cable is faster than a group that it is in. */
export function withinGroups<Cable extends Ramps>(
  cable: Cable,
  groups: readonly z.output<typeof cableGroup>[] = [],
): Cable {
  const shared = groups.find(({ cables }) => cables.includes(cable.id))?.rampMwPerMin ?? Infinity;
  return {
    ...cable,
    rampUpMwPerMin: Math.min(shared, cable.rampUpMwPerMin),
    rampDownMwPerMin: Math.min(shared, cable.rampDownMwPerMin),
  };
}
