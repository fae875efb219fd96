import { z } from 'zod';
import { MINUTE, spanOfHours } from '../support/time.js';
import { balancing } from './balancing.js';
import { amount, minutes, name, optional, positive, preset, required, zone } from './fields.js';
import type { HydroEntry } from './hydro-schema.js';
import { LATENESS_MINUTES } from './lateness.js';
import type { Order } from './orders.js';
import { orderKeys } from './orders.js';
import type { OtherPlan } from './other-plan.js';
import { type Outage, outageKeys } from './outages.js';
import { delivery, leadMinutes, schedules, tracking } from './schedule-schema.js';
import {
  announcedSeries,
  type CutsSource,
  cutsSource,
  isFramed,
  isMeasured,
  measuredSeries,
  plainSeries,
  type SeriesSpec,
} from './series-schema.js';
import type { System } from './system.js';

const hours = positive.refine(
  (value) => Math.abs(value * 12 - Math.round(value * 12)) < 1e-9,
  'must be a whole number of 5-minute samples',
);

const fine = z.strictObject({
  stepMinutes: preset(minutes, 15, 'The length of a short interval. It must divide `horizon.stepMinutes`.'),
  hours: preset(hours, 2, 'For at least how long the intervals are short.'),
});

const coarse = z.strictObject({
  afterHours: required(hours, 'How far into a plan the intervals become this long, at the earliest.'),
  stepMinutes: required(
    minutes,
    'Their length. It must be a multiple of that before it, and of `commitmentMinutes`.',
  ),
});

const horizon = z.strictObject({
  hours: preset(hours.max(744, 'must be at most 744, a month'), 24, 'How far a plan reaches.'),
  stepMinutes: preset(minutes, 60, 'The length of an interval: any multiple of 5.'),
  commitmentMinutes: optional(minutes, 'The period on which thermal units start and stop.', '`stepMinutes`'),
  fine: optional(fine, 'Shorter intervals at the front of each plan.'),
  coarse: optional(z.array(coarse), 'Ever longer intervals late in each plan.'),
});

/** By clock. The wall's is less than the hour by which a zone is wrong. */
export const MAX_AHEAD_MINUTES = { wall: 30, events: 1440 };
/** Far more than each kind of message needs, and few enough to read in bulk. */
export const MAX_BYTES = { single: 16_384, list: 524_288 };

const streamRules = z.strictObject({
  latenessMinutes: optional(amount, 'How long after its end a frame waits for a sample.', LATENESS_MINUTES),
  waitForCorrections: optional(z.boolean(), 'A complete frame waits out the lateness too.', false),
  maxAheadMinutes: optional(
    positive,
    'How far ahead of the clock a measurement may be.',
    `${MAX_AHEAD_MINUTES.wall} on the wall clock, ${MAX_AHEAD_MINUTES.events} on the event clock`,
  ),
  maxMessageBytes: optional(
    positive,
    'The largest message that is read.',
    `${MAX_BYTES.single} for load, inflow and farms on the standard subjects, else ${MAX_BYTES.list}`,
  ),
});

const system = z.union(
  [z.string(), z.looseObject({})],
  'must be a system, or the path of a file that holds one',
);
const forecast = z.enum(['perfect', 'learned', 'given'], 'must be perfect, learned or given');
const fit = z.enum(['leastSquares', 'leastAbsolute'], 'must be leastSquares or leastAbsolute');

function byName<T extends z.ZodType>(series: T, unit: string): z.ZodRecord<z.ZodString, T> {
  return z.record(z.string(), series).meta({ unit });
}

export const scenarioSchema = z.strictObject({
  version: required(z.literal(1, 'must be 1, the only format that this release reads'), 'The file format.'),
  name: required(name, 'Used in NATS subjects and InfluxDB tags.'),
  system: required(system, 'The system, or the path of a file that holds it.'),
  timezone: preset(zone, 'UTC', 'An IANA zone, such as Europe/Oslo. Times without an offset are read in it.'),
  start: required(z.string(), 'When the run begins, on the 5-minute grid, such as 2024-01-15T00:00.'),
  end: optional(z.string(), 'When the run ends; exclusive.', 'required by `replay`'),
  horizon: horizon.prefault({}).describe('How far each plan reaches, and where its knots lie.'),
  replanMinutes: preset(minutes, 5, 'The time between two rolling plans.'),
  leadMinutes: optional(leadMinutes, 'How long before it takes effect a plan of `continuous` is made.', 0),
  tracking: optional(tracking, 'Whether supply may miss the forecast where balancing is cheaper.', '`exact`'),
  delivery: optional(
    delivery,
    '`instant` takes every set-point as delivered, whatever the ramps.',
    '`physical`',
  ),
  schedules: optional(schedules, 'By name: a further schedule to compare, or `false` to leave one out.'),
  forecast: preset(forecast, 'learned', 'Whether plans see the future, the past or your own forecast.'),
  beyondData: optional(
    z.enum(['refuse', 'forecast'], 'must be refuse or forecast'),
    "With `forecast`, `solve` and `replay` go on where a series' files end, and its forecast stands in.",
    '`refuse`',
  ),
  resume: optional(z.string(), 'The path of the state that `fork` saved, from which `replay` goes on.'),
  fit: preset(fit, 'leastSquares', 'The norm in which the load curve is fitted to the samples.'),
  hydroContinuity: preset(z.boolean(), true, '`false` lets hydro output jump at any knot.'),
  load: preset(byName(measuredSeries, 'MW'), {}, 'By area: a series of its load.'),
  inflow: preset(byName(measuredSeries, 'm³/s'), {}, 'By plant: a series that replaces its `inflowM3s`.'),
  renewable: preset(byName(measuredSeries, 'MW'), {}, 'By wind or solar farm: a series of what it can give.'),
  price: preset(byName(announcedSeries, 'money/MWh'), {}, 'By market: a series of its price.'),
  trades: preset(byName(announcedSeries, 'MW'), {}, 'By market: trades already made, positive when buying.'),
  live: preset(byName(plainSeries, 'MW'), {}, "By area: a series of the operator's own scheduled supply."),
  volume: preset(byName(plainSeries, 'Mm³'), {}, "By plant: measured volumes, which correct the twin's."),
  cuts: optional(cutsSource, "New cuts that replace the system's as the run goes. `{}` reads NATS alone."),
  stream: optional(streamRules, 'How frames close on a live stream.'),
  outages: preset(z.array(outageKeys), [], 'Times at which a unit or a cable is out, or limited.'),
  orders: optional(
    z.union(
      [z.array(orderKeys), z.string()],
      'must be a list of orders, or the path of a file that holds one',
    ),
    'What units, pumps and gates are told to do, or the path of a file that lists that.',
  ),
  balancing: optional(balancing, 'Prices of balancing energy, by which imbalance is also given as money.'),
  callReserve: optional(
    z.boolean(),
    'Each schedule covers its imbalance from the reserve that it holds.',
    false,
  ),
  compareWith: optional(
    z.string(),
    "The path of another tool's plan, which the report sets beside the schedules.",
  ),
  currency: optional(name, 'A label for money in reports.'),
});

export type ScenarioFile = z.output<typeof scenarioSchema>;

export interface Horizon {
  readonly hours: number;
  readonly stepMinutes: number;
  /** The period on which thermal units start and stop, unless they have times of their own. */
  readonly commitmentMinutes: number;
  readonly fine?: { readonly stepMinutes: number; readonly hours: number };
  readonly coarse?: readonly { readonly afterHours: number; readonly stepMinutes: number }[];
}

export interface Scenario {
  /** The path it was loaded from. */
  readonly file: string;
  readonly name: string;
  readonly system: System;
  readonly timezone: string;
  readonly start: number;
  /** In a replay that goes on from a fork's saved state: the start of the run that was forked. */
  readonly origin?: number;
  readonly end?: number;
  /** The local midnight before `start`. Every grid of knots and steps passes through it. */
  readonly anchor: number;
  readonly horizon: Horizon;
  readonly replanMinutes: number;
  /** These four as they were written. `schedulesOf` gives each schedule's rule. */
  readonly leadMinutes?: number;
  readonly tracking?: ScenarioFile['tracking'];
  readonly delivery?: ScenarioFile['delivery'];
  readonly schedules?: ScenarioFile['schedules'];
  readonly forecast: ScenarioFile['forecast'];
  readonly beyondData?: ScenarioFile['beyondData'];
  /** The path of a fork's saved state. */
  readonly resume?: string;
  readonly fit: ScenarioFile['fit'];
  readonly hydroContinuity: boolean;
  /** Load, inflow, wind and sun, the live schedule and prices, which every frame holds; then trades and limits that vary. */
  readonly series: readonly SeriesSpec[];
  /** Measured reservoir volumes, which come when they come. */
  readonly volumes?: readonly SeriesSpec[];
  /** Where cuts come from that replace the system's own. */
  readonly cuts?: CutsSource;
  readonly stream?: ScenarioFile['stream'];
  readonly outages?: readonly Outage[];
  readonly orders?: readonly Order[];
  /** What a MWh of balancing energy costs. */
  readonly balancing?: ScenarioFile['balancing'];
  readonly callReserve?: boolean;
  readonly compareWith?: OtherPlan;
  /** A label for money. */
  readonly currency?: string;
  /** Of opening states that were not taken as written. */
  readonly warnings?: readonly string[];
}

/** A scenario as programs get it, in which each entry of `system.hydro` has the keys of a machine and of a reservoir. */
export interface LoadedScenario extends Scenario {
  readonly system: Omit<System, 'hydro'> & { hydro: HydroEntry[] };
}

/** The series' key in the scenario file, such as `load.north`. */
export function seriesKey(series: Pick<SeriesSpec, 'kind' | 'id'>): string {
  return `${series.kind}.${series.id}`;
}

/** Where the single plan of `solve` ends. */
export function horizonEnd(scenario: Scenario): number {
  return scenario.start + spanOfHours(scenario.horizon.hours);
}

/** How many of its series a frame waits for. */
export function framedCount({ series }: Pick<Scenario, 'series'>): number {
  return series.filter(isFramed).length;
}

/** Whether a series' samples tell the time. Prices do only where nothing is measured. */
export function tellsTime({ series }: Pick<Scenario, 'series'>, index: number): boolean {
  return isMeasured(series[index]) || (series[index].kind === 'price' && !series.some(isMeasured));
}

const seriesPositions = new WeakMap<readonly SeriesSpec[], ReadonlyMap<string, number>>();

/** The position in `scenario.series`, or −1. */
export function seriesIndex({ series }: Scenario, kind: SeriesSpec['kind'], id: string): number {
  const positions = seriesPositions.get(series) ?? new Map(series.map((spec, i) => [seriesKey(spec), i]));
  seriesPositions.set(series, positions);
  return positions.get(seriesKey({ kind, id })) ?? -1;
}

/** How long a frame waits for a missing sample. `minutes` overrules the scenario. */
export function latenessOf({ stream }: Scenario, minutes?: number): number {
  return (minutes ?? stream?.latenessMinutes ?? LATENESS_MINUTES) * MINUTE;
}
