import { z } from 'zod';
import { isEncoding } from '../support/text-file.js';
import { MINUTE, SAMPLE } from '../support/time.js';
import type { SeriesKind } from '../support/units.js';
import { amount, minutes, name, optional, positive, preset, required, zone } from './fields.js';

export type { SeriesKind };

export const STEP_RULE = 'must be a whole number of seconds, from 1 second to 31 days';

/** Whether a stream's values may hold for this many minutes each. */
export function isStep(minutes: number): boolean {
  const seconds = minutes * 60;
  return Math.abs(seconds - Math.round(seconds)) < 1e-6 && seconds > 0.5 && minutes <= 31 * 1440;
}

const text = z.string().min(1);
const cell = z.union([z.string(), z.number().transform(String)]);
const stamps = z.enum(['start', 'middle', 'end'], 'must be start, middle or end');
const STAMPS = 'Whether a time marks the start, the middle or the end of its interval.';

const subject = required(z.string(), 'One NATS subject, without wildcards.')
  .regex(/^[^\s\p{Cc}.*>]+(\.[^\s\p{Cc}.*>]+)*$/u, 'must be one NATS subject, without spaces or wildcards')
  .refine((text) => !/^(\$|_INBOX\.|hydrotwin\.)/.test(text), "must be one of the site's own subjects");
const fields = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]));
const UNIT = 'The [unit](series.md#units) of the values, such as kW, MWh or cfs.';

/** Where a site publishes a series, and in what form. */
const mapping = z.strictObject({
  subject,
  timeField: preset(text, 'time', 'The field that holds the time, or a path with dots.'),
  valueField: preset(text, 'value', 'The field that holds the value, or a path with dots.'),
  match: preset(fields, {}, 'Fields and the values they must have. Other messages are passed over.'),
  unit: optional(z.string(), UNIT, 'MW, m³/s, Mm³ or /MWh'),
  scale: preset(z.number(), 1, 'A further factor for every value.'),
  stamps: preset(stamps, 'start', STAMPS),
  timezone: optional(zone, 'The zone of times without an offset.'),
  stepMinutes: optional(z.number().refine(isStep, STEP_RULE), 'How long each value holds.', SAMPLE / MINUTE),
});
const NATS = "A site's own subject, which is read beside the standard one.";

const paths = z.union([text, z.array(text).min(1)], 'must be a path, a glob or a list of them');
const columns = z.union([name, z.array(name).min(1)], 'must be a name, or a list of names');
const encoding = z.string().refine(isEncoding, 'must be the name of an encoding, such as windows-1250');
const period = minutes.max(60, 'must be at most 60');
const repeat = z.enum(['earlierFirst', 'laterFirst', 'skip'], 'must be earlierFirst, laterFirst or skip');
const dateOrder = z.enum(['dmy', 'mdy'], 'must be dmy or mdy');
const namesUpTo = (most: number, rule: string): z.ZodType<string | string[]> =>
  z.union([name, z.array(name).min(1).max(most, rule)], rule);
const dateColumns = namesUpTo(3, 'must be a name, or a list of the year, the month and the day');
const timeColumns = namesUpTo(2, 'must be a name, or a list of the hour and the minute');
const periodColumns = namesUpTo(2, 'must be a name, or a list of the hour and the period within it');
const DATE_RULE = 'must be a date such as 2024-06-20, or first, second, third, last or fileName';
const tableDate = z.union(
  [z.enum(['first', 'second', 'third', 'last', 'fileName']), z.string().regex(z.regexes.date, DATE_RULE)],
  DATE_RULE,
);
const rowValues = z.record(z.string(), z.union([cell, z.array(cell).min(1)], 'must be a value, or a list'));
const duplicates = z.enum(['first', 'last'], 'must be first or last');
const FOUND = 'from the file';
const SCALE = "1; a live schedule takes its load's, and a forecast its series'";
const ZONE = "the file's, or else the scenario's; a forecast takes its series'";

const fileKeys = {
  file: optional(paths, 'A path, a glob or a list of them, relative to this file.', 'read from NATS alone'),
  column: optional(
    columns,
    'The column, row or zone to read, or a list of them to add up.',
    'required with `file`',
  ),
  unit: optional(z.string(), UNIT, FOUND),
  scale: optional(
    z.number(),
    "A factor for every value. Without `unit`, it takes the place of the file's unit.",
    SCALE,
  ),
  timezone: optional(zone, 'The zone of times without an offset.', ZONE),
  stamps: optional(stamps, STAMPS, FOUND),
  where: optional(
    rowValues,
    'Only rows with these values under these headers are read. A list allows several.',
  ),
  records: optional(text, 'The path of the records in JSON or XML, such as `data.prices`.', FOUND),
  dateColumn: optional(dateColumns, 'The column of the date, or those of the year, month and day.', FOUND),
  timeColumn: optional(
    timeColumns,
    'The column of the whole time or of the time of day, or those of the hour and minute.',
    FOUND,
  ),
  periodColumn: optional(
    periodColumns,
    'The column that numbers the periods, or those of the hour and the period within it.',
    FOUND,
  ),
  periodsFrom: optional(name, 'Where periods run across the columns, the header of the first.', FOUND),
  timeFormat: optional(
    text,
    'The [format](series.md#naming-the-time) of the time, such as `ddMMyy HHmm`.',
    FOUND,
  ),
  date: optional(
    tableDate,
    'The day of a table whose rows have none: a date, or which of those above the table, or `fileName`.',
    FOUND,
  ),
  revisions: optional(
    name,
    'The column that numbers or dates the revisions of a value. The latest counts.',
    FOUND,
  ),
  duplicates: optional(duplicates, 'Which row counts where several have the same time.', 'an error'),
  part: optional(name, 'A sheet of a workbook, or a member of an archive.', 'all that hold the series'),
  encoding: optional(encoding, 'The code page of a file that is not Unicode.', FOUND),
  blanks: optional(z.array(cell), 'What else stands for no value, such as `[-9999, Ice]`.'),
  periodMinutes: optional(period, 'The length of a numbered period.', FOUND),
  repeatedHour: optional(repeat, 'The order of rows in the hour that the clocks repeat.', FOUND),
  dateOrder: optional(dateOrder, 'Whether the day or the month comes first in 01/02/2024.', FOUND),
  decimal: optional(z.enum(['.', ','], 'must be "." or ","'), 'The decimal mark.', FOUND),
};

/** The operator's schedule, a reservoir's volume, or a price. */
export const plainSeries = z.strictObject({
  ...fileKeys,
  factor: optional(
    amount,
    'Multiplies what the files give, and their forecast, after `unit`, `scale` and `peakMw`.',
    1,
  ),
  nats: optional(mapping, NATS),
});

const vintages = z.enum(['file', 'day'], 'must be file or day');
const issuedField = preset(text, 'issued', 'The field that says when the forecast was issued.');
const forecastSeries = z.strictObject({
  ...fileKeys,
  vintages: preset(vintages, 'file', 'Whether each file or each day is one issue of the forecast.'),
  leadHours: preset(z.number().min(-744).max(744), 0, 'How long before its first value an issue came out.'),
  nats: optional(mapping.extend({ issuedField }), NATS),
});

export const MAX_GAP_MINUTES = 60;

const bound = z.number().meta({ unit: 'MW or m³/s' });
const range = z.strictObject({ min: optional(bound, 'The lowest.'), max: optional(bound, 'The highest.') });

/** Load, inflow, or what a wind or solar farm could give. */
export const measuredSeries = plainSeries.extend({
  peakMw: optional(positive, 'Scales the highest power from `start` to `end` to this. Not for inflow.'),
  smooth: optional(
    z.boolean(),
    'For load: [smooths](series.md#coarse-load) what its files give coarser than every five minutes.',
    false,
  ),
  maxGapMinutes: preset(amount, MAX_GAP_MINUTES, 'The longest gap that is filled and counted.'),
  checkFrozen: optional(
    z.boolean(),
    'Whether a value that stands still for unusually long is taken for a frozen meter. Turn it off for a series that no meter gave.',
    true,
  ),
  valid: optional(range, 'The valid values, after scaling. The rolling twin takes any other as missing.'),
  forecast: optional(forecastSeries, "The operator's forecast of this series, for `forecast: given`."),
});

const clock = z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'must be a time of day, such as 13:00');

/** A series whose values come out before their time. */
export const announcedSeries = plainSeries.extend({
  published: optional(
    clock,
    "When a day's values in a file came out, on the day before.",
    '13:00 for prices and trades',
  ),
  leadHours: optional(
    amount.max(744),
    'In place of `published`: how long before its time each value came out.',
    '0 for a creek; other limits and costs were always known',
  ),
});

export const cutsSource = z.strictObject({
  file: optional(text, 'The path of a file of cuts.'),
  nats: optional(z.strictObject({ subject }), NATS),
});

export type Mapping = z.output<typeof mapping> & { readonly issuedField?: string };
export type CutsSource = z.output<typeof cutsSource>;

/** One series of a scenario. Without a `file` it exists on NATS alone. */
export interface SeriesSpec
  extends z.output<typeof measuredSeries>,
    Pick<z.output<typeof announcedSeries>, 'published' | 'leadHours'> {
  readonly kind: SeriesKind | 'price' | 'trades' | 'varying';
  /** The area, plant, farm or market, the key of a price under `balancing`, or the name of a limit that varies. */
  readonly id: string;
  readonly timezone: string;
  /** The zone is the scenario's, since the series names none. */
  readonly zoneInherited?: boolean;
  readonly scale: number;
  /** Set on a live schedule with no `scale` of its own, which is scaled as its area's load is. */
  readonly scaledAsLoad?: boolean;
  /** Set where `scale` was worked out from an earlier reading: the conversion that it holds. */
  readonly scaleHolds?: number | 'all';
}

/** Whether a negative inflow is one of the codes by which loggers say that they have no value, such as -9999. */
export function isNoValueCode(value: number): boolean {
  return /^-(9{2,}(\.9+)?|32768)$/.test(String(value));
}

type Kinded = Pick<SeriesSpec, 'kind'>;

/** Whether a series tells what has happened. A schedule or a price may come ahead of its time, and says nothing of the clock. */
export function isMeasured({ kind }: Kinded): boolean {
  return kind === 'load' || kind === 'inflow' || kind === 'renewable' || kind === 'volume';
}

/** Whether plans see its values from when they were announced. */
export function isAnnounced({ kind }: Kinded): boolean {
  return kind === 'price' || !isFramed({ kind });
}

/** Whether every frame has a sample of it. The others are announced alone, and come last in `scenario.series`. */
export function isFramed({ kind }: Kinded): boolean {
  return kind !== 'trades' && kind !== 'varying';
}

/** Whether a run can do without its value for a time. */
export function mayLack(spec: Kinded): boolean {
  return spec.kind === 'live' || !isFramed(spec);
}

/** The kind whose units it has. A limit's or a cost's are in the end of its name. */
export function unitKind({ kind, id }: Pick<SeriesSpec, 'kind' | 'id'>): SeriesKind {
  if (kind === 'price' || (kind === 'varying' && id.endsWith('PerMwh'))) return 'balancing';
  if (kind !== 'varying' && kind !== 'trades') return kind;
  if (kind === 'varying' && id.endsWith('M3s')) return 'inflow';
  return kind === 'varying' && id.endsWith('Mm3') ? 'volume' : 'live';
}

/** The areas whose load is smoothed. */
export function smoothedAreas(series: readonly SeriesSpec[]): string[] {
  return series.filter(({ smooth }) => smooth).map(({ id }) => id);
}
