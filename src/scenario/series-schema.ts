import { z } from 'zod';
import { isEncoding } from '../support/text-file.js';
import { amount, minutes, name, positive, zone } from './fields.js';

export type SeriesKind = 'load' | 'inflow' | 'renewable' | 'live' | 'volume';

const POWER = { W: 1e-6, kW: 1e-3, MW: 1, GW: 1e3 };
/** What one of each unit is in the twin's own: MW, m³/s or Mm³. */
export const UNITS: Record<SeriesKind, Record<string, number>> = {
  load: POWER,
  renewable: POWER,
  live: POWER,
  inflow: { 'l/s': 1e-3, 'm3/h': 1 / 3600, cfs: 0.3048 ** 3, 'm3/s': 1 },
  volume: { m3: 1e-6, dam3: 1e-3, hm3: 1, Mm3: 1 },
};

export const STEP_RULE = 'must be a multiple of 5 up to a day, or divide 5 minutes into whole seconds';

/** Whether a stream's values may hold for this many minutes each. */
export function isStep(minutes: number): boolean {
  const seconds = minutes * 60;
  return (
    Number.isInteger(seconds) &&
    seconds > 0 &&
    minutes <= 1440 &&
    (seconds % 300 === 0 || 300 % seconds === 0)
  );
}

const stamps = z.enum(['start', 'end'], 'must be start or end');

const subject = z
  .string()
  .regex(/^[^\s\p{Cc}.*>]+(\.[^\s\p{Cc}.*>]+)*$/u, 'must be one NATS subject, without spaces or wildcards')
  .refine((text) => !/^(\$|_INBOX\.|hydrotwin\.)/.test(text), "must be one of the site's own subjects");

/** Where a site publishes a series, and in what form. */
const mapping = z.strictObject({
  subject,
  timeField: z.string().min(1).default('time'),
  valueField: z.string().min(1).default('value'),
  match: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).default({}),
  unit: z.string().optional(),
  scale: z.number().default(1),
  stamps: stamps.default('start'),
  timezone: zone.optional(),
  stepMinutes: z.number().refine(isStep, STEP_RULE).optional(),
});

const fileKeys = {
  file: z
    .union([z.string().min(1), z.array(z.string().min(1)).min(1)], 'must be a path, a glob or a list of them')
    .optional(),
  column: name.optional(),
  scale: z.number().optional(),
  timezone: zone.optional(),
  stamps: stamps.optional(),
  where: z.record(z.string(), z.union([z.string(), z.number().transform(String)])).optional(),
  part: name.optional(),
  encoding: z.string().refine(isEncoding, 'must be the name of an encoding, such as windows-1250').optional(),
  blanks: z.array(z.union([z.string(), z.number().transform(String)])).optional(),
  periodMinutes: minutes.max(60, 'must be at most 60').optional(),
  repeatedHour: z
    .enum(['earlierFirst', 'laterFirst', 'skip'], 'must be earlierFirst, laterFirst or skip')
    .optional(),
  dateOrder: z.enum(['dmy', 'mdy'], 'must be dmy or mdy').optional(),
  decimal: z.enum(['.', ','], 'must be "." or ","').optional(),
};

/** The operator's schedule, or a reservoir's volume. */
export const plainSeries = z.strictObject({ ...fileKeys, nats: mapping.optional() });

const forecastSeries = z.strictObject({
  ...fileKeys,
  vintages: z.enum(['file', 'day'], 'must be file or day').default('file'),
  leadHours: z.number().min(-744).max(744).default(0),
  nats: mapping.extend({ issuedField: z.string().min(1).default('issued') }).optional(),
});

export const MAX_GAP_MINUTES = 60;

/** Load, inflow, or what a wind or solar farm could give. */
export const measuredSeries = plainSeries.extend({
  peakMw: positive.optional(),
  maxGapMinutes: amount.default(MAX_GAP_MINUTES),
  valid: z.strictObject({ min: z.number().optional(), max: z.number().optional() }).optional(),
  forecast: forecastSeries.optional(),
});

export const cutsSource = z.strictObject({
  file: z.string().min(1).optional(),
  nats: z.strictObject({ subject }).optional(),
});

export type Mapping = z.output<typeof mapping> & { readonly issuedField?: string };
export type CutsSource = z.output<typeof cutsSource>;

/** One series of a scenario. Without a `file` it exists on NATS alone. */
export interface SeriesSpec extends z.output<typeof measuredSeries> {
  readonly kind: SeriesKind;
  /** The area, the plant or the farm. */
  readonly id: string;
  readonly timezone: string;
  /** The zone is the scenario's, since the series names none. */
  readonly zoneInherited?: boolean;
  readonly scale: number;
  /** Set on a live schedule with no `scale` of its own, which is scaled as its area's load is. */
  readonly scaledAsLoad?: boolean;
}
