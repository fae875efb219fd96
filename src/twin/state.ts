import type { CutsEvent } from '../inputs/events.js';
import { asPriorFlows, initialTransit } from '../plan/transit.js';
import type { Executed, Replanning } from '../results/results.js';
import type { Scenario } from '../scenario/scenario.js';
import { schedulesOf } from '../scenario/schedules.js';
import type { System } from '../scenario/system.js';
import { reservoirsOf } from '../scenario/system.js';
import type { DerivedPrices } from '../scheduler/problem/reference.js';
import type { Standing, Stores } from '../scheduler/problem/seam.js';
import type { Bases } from '../scheduler/schedule.js';
import type { CalledRuns } from '../simulator/call/starts.js';
import type { FrequencyState } from '../simulator/grid/frequency.js';
import type { Outputs } from '../simulator/machines/deliver.js';
import type { RampOffsets } from '../simulator/machines/ordered-ramps.js';
import type { Settling } from '../simulator/settlement.js';
import type { KeptNotices } from './known-notices.js';
import { EMPTY_SERIES, type SeriesState } from './screen-sample.js';

/** The load forecast that a schedule was made from: per area, the samples from `from` on. */
export interface UsedForecast {
  readonly from: number;
  readonly loadMw: readonly (readonly number[])[];
  /** Likewise per wind or solar farm. */
  readonly availableMw?: readonly (readonly number[])[];
}

/** A plan, what it was made from, and the frame in which it was made. */
export interface Made {
  readonly standing: Standing;
  readonly usedForecast: UsedForecast;
  readonly madeAt: number;
  /** Where the solver ended, for the next plan to start from. */
  readonly bases?: Bases;
}

/** One attempt to plan, which takes effect at the time of its `replanning`. A fallback made nothing. */
export interface Attempt {
  readonly replanning: Replanning;
  readonly made?: Made;
}

/** One schedule's own plan, commitment and stores. */
export interface ScheduleState extends Partial<Made> {
  readonly name: string;
  /** When the first plan took effect. */
  readonly openedAt?: number;
  /** The attempts that a lead time holds back, in order. */
  readonly waiting?: readonly Attempt[];
  /** The first sample for which it is still open whether to plan. */
  readonly openFrom?: number;
  /** The latest plan was made under other cuts or prices. */
  readonly outdated?: boolean;
  readonly executed?: Executed;
  /** Where its machines stand, and how far its ramps have come. Without them, each stands at its step. */
  readonly outputsMw?: Outputs;
  readonly rampOffsetsMw?: RampOffsets;
  /** The units that calls of standing reserve have started. */
  readonly calledRuns?: CalledRuns;
  /** Per reservoir. A checkpoint of an earlier release has a zero for each generator too, which nothing reads. */
  readonly volumesMm3: readonly number[];
  /** These three are absent until a frame has run. */
  readonly transit?: Stores['transit'];
  readonly batteriesMwh?: Stores['batteriesMwh'];
  readonly futureCost?: number;
  /** In a fork: by how much its future cost lay above the main schedule's as the fork began. That is not counted. */
  readonly inheritedCost?: number;
  /** The worth of what its batteries have lost since the run began. */
  readonly storageCost?: number;
  /** Per area, under economic tracking: the mean size of the latest forecast errors, and of how many. */
  readonly errors?: readonly { readonly mw: number; readonly count: number }[];
}

/** All that the twin carries from one frame to the next. It is plain data, and part of the checkpoint's format. */
export interface TwinState extends KeptNotices {
  /** Per series of the scenario. */
  readonly series: readonly SeriesState[];
  /** In the order of `schedulesOf`, so the main one is the first. Then come the rivals that a restart has left out, which sit out. */
  readonly schedules: readonly ScheduleState[];
  /** Its volumes at the start of the latest frames, oldest first, with which a late reading is compared. */
  readonly pastVolumesMm3: readonly (readonly number[])[];
  /** Per reservoir: the time of the last reading that corrected it. */
  readonly measuredAt: readonly number[];
  /** The cuts that have replaced the system's own. */
  readonly cuts?: CutsEvent;
  /** Per area: the last frame for which it was planned without any load. */
  readonly unknownAt: readonly number[];
  /** The reference price, where the scenario gives none. */
  readonly derived?: DerivedPrices;
  /** With batteries: the mean reference price so far, per area, and of how many samples. */
  readonly meanReference?: { readonly perMwh: readonly number[]; readonly count: number };
  /** The imbalance of the settlement periods that are open. */
  readonly settling?: readonly Settling[];
  readonly frequency?: FrequencyState;
}

/** What a fork takes over of a run. The rest comes from the fork's own files. */
export type ResumedState = Omit<TwinState, 'series' | 'cuts' | keyof KeptNotices>;

export function storesOf(system: System, { volumesMm3, transit, batteriesMwh }: ScheduleState): Stores {
  return {
    volumesMm3,
    transit: transit ?? initialTransit(system),
    batteriesMwh: batteriesMwh ?? system.batteries.map(({ initialMwh }) => initialMwh),
  };
}

/** The scenario as it opens with these stores. A run that opens again is free of the initial states. */
export function openingWith<Own extends Scenario>(scenario: Own, state: ScheduleState): Own {
  const { thermal, hydro, batteries, markets } = scenario.system;
  const { volumesMm3, batteriesMwh } = storesOf(scenario.system, state);
  const { openedAt, transit } = state;
  const free = openedAt === undefined ? {} : { initial: undefined };
  const system = {
    ...scenario.system,
    thermal: thermal.map((unit) => ({ ...unit, ...free })),
    hydro: hydro.map((plant, m) => ({
      ...plant,
      ...free,
      initialMm3: volumesMm3[m] ?? 0,
      ...(transit?.[m] && { priorM3s: asPriorFlows(transit[m]) }),
    })),
    batteries: batteries.map((unit, b) => ({ ...unit, initialMwh: batteriesMwh[b] })),
    markets: openedAt === undefined ? markets : markets.map((market) => ({ ...market, closedMw: undefined })),
  };
  return { ...scenario, system };
}

/** A schedule that joins a run takes up from the main one's stores, and from what that last ran. */
export function joining(own: Partial<ScheduleState> & { name: string }, main: ScheduleState): ScheduleState {
  const { openedAt, executed, volumesMm3, transit, batteriesMwh, futureCost, storageCost } = main;
  return { ...own, openedAt, executed, volumesMm3, transit, batteriesMwh, futureCost, storageCost };
}

export function initialState(scenario: Scenario): TwinState {
  const { series, system } = scenario;
  const volumesMm3 = reservoirsOf(system).map((plant) => plant.initialMm3);
  return {
    series: series.map(() => EMPTY_SERIES),
    schedules: schedulesOf(scenario).map(({ name }) => ({ name, volumesMm3 })),
    pastVolumesMm3: [],
    measuredAt: reservoirsOf(system).map(() => -Infinity),
    unknownAt: system.areas.map(() => -Infinity),
  };
}
