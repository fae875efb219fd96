// What the twin makes of each frame.

import type { GivenPrices, ReferenceSource } from '../inputs/prices.js';
import type { Paths } from '../plan/delivered.js';
import type { Plan } from '../plan/plan.js';
import type { Breach, BreachCosts } from './breaches.js';
import type { ForecastError } from './forecast-scores.js';
import type { GridResults } from './grid.js';
import type { Imbalance } from './imbalance.js';

/** What became of one attempt to plan. */
export interface Replanning {
  readonly time: number;
  /** Why the previous plan stayed in force, if it did. */
  readonly fallback?: string;
  readonly timedOut: boolean;
  readonly seconds: number;
  /** If the commitment was revised: how far the new plan is from that revision's bound. */
  readonly gap?: number;
  /** The same in money, and the length of the plan that it is for. */
  readonly excess?: { readonly cost: number; readonly hours: number };
  readonly trips?: readonly Trip[];
}

/** A unit or cable that an outage cut at once. */
export interface Trip {
  readonly time: number;
  /** Such as `thermal.coal`. */
  readonly unit: string;
  readonly fromMw: number;
  readonly toMw: number;
}

/** How the system ran through one frame. */
export interface Operation extends Partial<BreachCosts> {
  /** The set-points, each with how far its machine was from it. */
  readonly piece: Plan;
  /** The machines kept to their limits, and did not deliver every set-point at once. */
  readonly isPhysical?: boolean;
  readonly paths?: Paths;
  /** By unit: what an outage, or a lack of water or charge, took off its set-point in `piece`. */
  readonly cutMw?: Readonly<Record<string, number>>;
  /** Per plant. */
  readonly inflowM3s: readonly number[];
  readonly overflowMm3: number;
  readonly deficitMm3: number;
  /** All but the water's. */
  readonly cost: number;
  /** Of the water that is left, by the cuts in force. */
  readonly futureCost: number;
  /** By how much this frame raised that. The first frame has all of it. */
  readonly waterCost?: number;
  /** With batteries: by how much this frame lowered the worth of the energy in them. */
  readonly storageCost?: number;
  /** Per wind or solar farm: what it could have given, and what it gave. */
  readonly farms?: readonly { readonly availableMw: number; readonly mw: number }[];
  /** The soft limits that were broken. */
  readonly breaches?: readonly Breach[];
}

/** One schedule in one frame. It has no operation while it has no plan. */
export interface ScheduleResults {
  readonly schedule: string;
  readonly replanning?: Replanning;
  readonly operation?: Operation;
}

/** What every schedule's imbalance in one area and sample is settled at. There are no premiums without `balancing`. */
export interface AreaPrices extends GivenPrices<number> {
  readonly time: number;
  readonly area: string;
  readonly source: ReferenceSource;
  readonly referencePerMwh: number;
  /** The area's market was at its limit, so the reference price is derived and not the market's. */
  readonly marketAtLimit?: boolean;
  /** The reference price had to be derived, but the solver gave no plan, so an older price or a stand-in served. */
  readonly notDerived?: boolean;
}

/** What one series gave in one frame. */
export interface Quality {
  /** Such as `load.north`. */
  readonly series: string;
  /** No sample came. */
  readonly missing: boolean;
  /** Another value stood in. */
  readonly filled: boolean;
  readonly spike: boolean;
  /** For how long a series that used to move has stood at one value. Its samples are then not scored. */
  readonly frozenMinutes?: number;
  /** Since the last usable sample, or since the run began if there has been none. */
  readonly ageMinutes: number;
  /** There has been none. */
  readonly never?: boolean;
  /** Under `forecast: given`, whether the operator's forecast covered the frame. */
  readonly given?: boolean;
}

/** Messages and samples that needed more than to be put in their frame. */
export interface IntakeCounts {
  readonly rejected: number;
  readonly repeated: number;
  readonly corrected: number;
  readonly late: number;
}

/** Plain data, and part of the checkpoint's format. All but `imbalances`, `prices` and the grid's belong to the frame at `time`. */
export interface Results extends GridResults {
  readonly imbalances: readonly Imbalance[];
  readonly time?: number;
  readonly prices?: readonly AreaPrices[];
  /** The next two are of this schedule. */
  readonly mainSchedule?: string;
  readonly replanning?: Replanning;
  readonly operation?: Operation;
  readonly rivals?: readonly ScheduleResults[];
  /** Once an hour: the plan in force, and the start of that hour. */
  readonly lookAhead?: { readonly hour: number; readonly plan: Plan };
  /** From `solve`: the one plan, whose prices are to be stored. */
  readonly solved?: Plan;
  readonly quality?: readonly Quality[];
  /** Of earlier forecasts, as far as this frame has shown them. */
  readonly forecastErrors?: readonly ForecastError[];
  /** Since the frame before. */
  readonly intake?: IntakeCounts;
  /** On the wall clock: how long after its end the frame was done. */
  readonly lagSeconds?: number;
}

export interface StepResults extends Results {
  readonly time: number;
  readonly quality: readonly Quality[];
  /** The series that had no past, and were forecast from this frame's own sample. */
  readonly coldSeries: readonly string[];
}

/** One sample of dispatch, and the inflow that it met, per plant. */
export interface Executed {
  readonly piece: Plan;
  readonly inflowM3s: readonly number[];
}
