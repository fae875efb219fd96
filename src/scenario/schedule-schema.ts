import { z } from 'zod';
import { amount, minutes, optional } from './fields.js';
import { UNIT_LISTS, type UnitList } from './system.js';

const wholeSamples = amount.multipleOf(5, 'must be a multiple of 5 minutes, the length of a sample');
export const leadMinutes = wholeSamples.max(2880, 'must be at most 2880, two days');
export const tracking = z.enum(['exact', 'economic'], 'must be exact or economic');
export const delivery = z.enum(['physical', 'instant'], 'must be physical or instant');
const shape = z.enum(['steps', 'curves'], 'must be steps or curves');
const length = minutes.max(1440, 'must be at most 1440, a day');

const rampOfKind = optional(amount, 'The length of the ramp for this kind of unit.', 0).meta({ unit: 'min' });
/** A line follows the units, and has no ramp of its own. */
const KINDS = UNIT_LISTS.filter((list) => list !== 'lines');
const byKind = Object.fromEntries(KINDS.map((list) => [list, rampOfKind]));
const rampMinutes = z.union(
  [amount, z.strictObject(byKind as Record<UnitList, typeof rampOfKind>)],
  `must be a number of minutes, or one for each of some kinds of unit: ${KINDS.join(', ')}`,
);

const keys = z.strictObject({
  shape: optional(shape, 'Flat steps, or cubic curves.', 'required for a schedule of your own'),
  stepMinutes: optional(
    length,
    'The length of a step, or of an interval of the curves.',
    'required for steps; `horizon.stepMinutes` for curves',
  ),
  rampMinutes: optional(
    rampMinutes,
    'The length of a straight ramp that is centred on each change of step. It may be given by kind of unit, as in `{ cables: 20 }`.',
    0,
  ),
  replanMinutes: optional(
    minutes,
    'The time between two plans.',
    "`stepMinutes` for steps, or the scenario's",
  ),
  leadMinutes: optional(leadMinutes, 'How long before it takes effect a plan is made.', 0),
  tracking: optional(tracking, 'Whether supply may miss the forecast where that pays.', "the scenario's"),
  delivery: optional(delivery, 'Whether machines need time to reach their set-points.', "the scenario's"),
});
export type ScheduleKeys = z.output<typeof keys>;

export const schedules = z.record(
  z.string(),
  z.union([z.literal(false), keys], 'must be false, or the keys of a schedule'),
);
