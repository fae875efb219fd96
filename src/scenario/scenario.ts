import { z } from 'zod';
import { MINUTE, spanOfHours } from '../support/time.js';
import { amount, minutes, name, positive, zone } from './fields.js';
import { type Outage, outageKeys } from './outages.js';
import {
  type CutsSource,
  cutsSource,
  measuredSeries,
  plainSeries,
  type SeriesSpec,
} from './series-schema.js';
import type { System } from './system.js';

const hours = positive.refine(
  (value) => Math.abs(value * 12 - Math.round(value * 12)) < 1e-9,
  'must be a whole number of 5-minute samples',
);

const streamRules = z.strictObject({
  latenessMinutes: amount.optional(),
  waitForCorrections: z.boolean().optional(),
  maxAheadMinutes: positive.optional(),
  maxMessageBytes: positive.optional(),
});

const balancingPrices = z.strictObject({ upPerMwh: z.number(), downPerMwh: z.number() });

export const scenarioSchema = z.strictObject({
  version: z.literal(1, 'must be 1, the only format that this release reads'),
  name,
  system: z.union([z.string(), z.looseObject({})], 'must be a system, or the path of a file that holds one'),
  timezone: zone.default('UTC'),
  start: z.string(),
  end: z.string().optional(),
  horizon: z
    .strictObject({
      hours: hours.max(744, 'must be at most 744, a month').default(24),
      stepMinutes: minutes.default(60),
      commitmentMinutes: minutes.optional(),
      fine: z.strictObject({ stepMinutes: minutes.default(15), hours: hours.default(2) }).optional(),
    })
    .prefault({}),
  replanMinutes: minutes.default(5),
  forecast: z.enum(['perfect', 'learned', 'given'], 'must be perfect, learned or given').default('learned'),
  fit: z
    .enum(['leastSquares', 'leastAbsolute'], 'must be leastSquares or leastAbsolute')
    .default('leastSquares'),
  hydroContinuity: z.boolean().default(true),
  load: z.record(z.string(), measuredSeries).default({}),
  inflow: z.record(z.string(), measuredSeries).default({}),
  renewable: z.record(z.string(), measuredSeries).default({}),
  live: z.record(z.string(), plainSeries).default({}),
  volume: z.record(z.string(), plainSeries).default({}),
  cuts: cutsSource.optional(),
  stream: streamRules.optional(),
  outages: z.array(outageKeys).default([]),
  balancing: balancingPrices
    .extend({ areas: z.record(z.string(), balancingPrices.partial()).default({}) })
    .optional(),
  currency: name.optional(),
});

export type ScenarioFile = z.output<typeof scenarioSchema>;

export interface Horizon {
  readonly hours: number;
  readonly stepMinutes: number;
  /** How long a thermal start or stop takes. */
  readonly commitmentMinutes: number;
  readonly fine?: { readonly stepMinutes: number; readonly hours: number };
}

export interface Scenario {
  /** The path it was loaded from. */
  readonly file: string;
  readonly name: string;
  readonly system: System;
  readonly timezone: string;
  readonly start: number;
  readonly end?: number;
  /** The local midnight before `start`. Every grid of knots and steps passes through it. */
  readonly anchor: number;
  readonly horizon: Horizon;
  readonly replanMinutes: number;
  readonly forecast: ScenarioFile['forecast'];
  readonly fit: ScenarioFile['fit'];
  readonly hydroContinuity: boolean;
  /** What every frame holds: load, inflow, wind and sun, and the live schedule. */
  readonly series: readonly SeriesSpec[];
  /** Measured reservoir volumes, which come when they come. */
  readonly volumes?: readonly SeriesSpec[];
  /** Where cuts come from that replace the system's own. */
  readonly cuts?: CutsSource;
  readonly stream?: ScenarioFile['stream'];
  readonly outages?: readonly Outage[];
  /** What a MWh of balancing energy costs. */
  readonly balancing?: ScenarioFile['balancing'];
  /** A label for money. */
  readonly currency?: string;
}

/** The series' key in the scenario file, such as `load.north`. */
export function seriesKey(series: Pick<SeriesSpec, 'kind' | 'id'>): string {
  return `${series.kind}.${series.id}`;
}

/** Where the single plan of `solve` ends. */
export function horizonEnd(scenario: Scenario): number {
  return scenario.start + spanOfHours(scenario.horizon.hours);
}

/** The position in `scenario.series`, or −1. */
export function seriesIndex({ series }: Scenario, kind: SeriesSpec['kind'], id: string): number {
  return series.findIndex((spec) => spec.kind === kind && spec.id === id);
}

const LATENESS_MINUTES = 10;

/** How long a frame waits for a missing sample. `minutes` overrules the scenario. */
export function latenessOf({ stream }: Scenario, minutes?: number): number {
  return (minutes ?? stream?.latenessMinutes ?? LATENESS_MINUTES) * MINUTE;
}
