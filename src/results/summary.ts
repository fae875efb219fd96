// What the commands return, and print with --json.

import type { BackendName } from '../solver/backend.js';
import type { ModelSize } from '../solver/builder.js';
import { isoTime } from '../support/time.js';
import type { CarrierSummary } from './carriers.js';
import { type Dated, dated, type FindingsSummary } from './findings.js';
import type { ForecastSummary } from './forecast-scores.js';
import type { FrozenStretch } from './frozen-stretches.js';
import type { GridSummary } from './grid-totals.js';
import type { EnergyTables } from './imbalance.js';
import type { Comparison } from './ledger.js';
import type { ProductSummary } from './product-totals.js';
import type { ReserveNeeded } from './reserve-need.js';
import type { Trip } from './results.js';
import type { Shortfall, ShortfallLog } from './shortfall.js';

/** A gap that was too long to fill. */
export interface LongGap {
  readonly series: string;
  readonly from: string;
  readonly to: string;
}

/** What `solve`, `replay` and `shadow` all report. */
export interface Summary
  extends EnergyTables,
    Comparison,
    Partial<ReserveNeeded>,
    GridSummary,
    ProductSummary,
    CarrierSummary,
    FindingsSummary {
  /** Units that an outage cut at once. */
  readonly trips?: readonly (Omit<Trip, 'time'> & { time: string })[];
  readonly scenario: string;
  readonly run: string;
  readonly backend: BackendName;
  readonly seconds: number;
  readonly shortfallMwh: number;
  readonly shortfalls: readonly Dated<Shortfall>[];
  /** Load and inflow samples for which another value stood in. */
  readonly filledSamples: number;
  /** From files: the gaps within the run that were too long to fill. */
  readonly gaps?: readonly LongGap[];
  /** The path of `report.html`, where one was written. */
  readonly report?: string;
  /** Whatever a reader of these numbers should know. */
  readonly warnings: readonly string[];
}

export function shortfallSummary({
  episodes,
  mwh,
}: ShortfallLog): Pick<Summary, 'shortfallMwh' | 'shortfalls'> {
  return {
    shortfallMwh: mwh,
    shortfalls: episodes.map(dated),
  };
}

export function tripSummary(trips: readonly Trip[]): Pick<Summary, 'trips'> {
  return { trips: trips.map((trip) => ({ ...trip, time: isoTime(trip.time) })) };
}

export interface ModelSummary extends Partial<ModelSize> {
  readonly objective: number;
  /** Null if none was proven, as when the time limit came first. */
  readonly bound: number | null;
  readonly gap: number | null;
  readonly seconds: number;
  readonly timedOut: boolean;
  readonly shortfallMwh: number;
  /** Per thermal unit: 1 or 0 at the start of each commitment period, and at the end. */
  readonly commitment: Readonly<Record<string, string>>;
}

export interface SolveSummary extends Summary, Pick<ModelSummary, 'objective' | 'bound' | 'gap'> {
  /** A step model that found no plan is absent. */
  readonly models: Partial<Record<string, ModelSummary>>;
}

/** The counts of a rolling run, before its first frame. */
export const NO_COUNTS = {
  /** Attempts to plan. */
  steps: 0,
  fallbacks: 0,
  /** Steps that the time limit cut short. */
  timeouts: 0,
  slowestStepSeconds: 0,
  filledSamples: 0,
  missingSamples: 0,
  /** Samples that leapt, or lay outside their valid range. */
  spikes: 0,
  /** Samples of a series that had been found frozen. */
  frozenSamples: 0,
  /** Samples of an area that are left out of the totals, for a long gap or a frozen series. */
  uncountedSamples: 0,
  overflowMm3: 0,
  deficitMm3: 0,
  /** What measured volumes added to the reservoirs, less what they took. */
  correctionMm3: 0,
};

export interface RollingSummary extends Summary, ForecastSummary, Readonly<typeof NO_COUNTS> {
  /** The executed dispatch by the paper's objective. */
  readonly cost: number;
  /** The largest gap that a revision of the commitment left to its own bound. Null before the first. */
  readonly worstGap: number | null;
  /** When a series that used to move stood at one value. */
  readonly frozen: readonly Dated<FrozenStretch>[];
  /** What the validator finds in the whole dispatch. Absent when the dispatch is not kept. */
  readonly violations?: number;
}
