import { z } from 'zod';
import { amount, minutes, optional } from './fields.js';

const wholeSamples = amount.multipleOf(5, 'must be a multiple of 5 minutes, the length of a sample');
export const leadMinutes = wholeSamples.max(2880, 'must be at most 2880, two days');
export const tracking = z.enum(['exact', 'economic'], 'must be exact or economic');
const shape = z.enum(['steps', 'curves'], 'must be steps or curves');
const length = minutes.max(1440, 'must be at most 1440, a day');

const keys = z.strictObject({
  shape: optional(shape, 'Flat steps, or cubic curves.', 'required for a schedule of your own'),
  stepMinutes: optional(
    length,
    'The length of a step, or of an interval of the curves.',
    'required for steps; `horizon.stepMinutes` for curves',
  ),
  rampMinutes: optional(amount, 'The length of a straight ramp that is centred on each change of step.', 0),
  replanMinutes: optional(
    minutes,
    'The time between two plans.',
    "`stepMinutes` for steps, or the scenario's",
  ),
  leadMinutes: optional(leadMinutes, 'How long before it takes effect a plan is made.', 0),
  tracking: optional(tracking, 'Whether supply may miss the forecast where that pays.', "the scenario's"),
});
export type ScheduleKeys = z.output<typeof keys>;

export const schedules = z.record(
  z.string(),
  z.union([z.literal(false), keys], 'must be false, or the keys of a schedule'),
);
