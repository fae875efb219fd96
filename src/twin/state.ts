import type { Plan } from '../plan/plan.js';
import { initialTransit } from '../plan/transit.js';
import type { Scenario } from '../scenario/scenario.js';
import type { System } from '../scenario/system.js';
import type { Standing, Stores } from '../scheduler/seam.js';
import type { ScheduleName } from '../simulator/imbalance.js';
import type { CutsEvent } from '../streams/events.js';
import { type KeptNotice, knownOutages } from './notices.js';
import { NO_TRACK, type Track } from './track.js';

/** The load forecast that a schedule was made from: per area, the samples from `from` on. */
export interface Basis {
  readonly from: number;
  readonly loadMw: readonly (readonly number[])[];
  /** Likewise per wind or solar farm. */
  readonly availableMw?: readonly (readonly number[])[];
}

/** One sample of dispatch, and the inflow that it met, per plant. */
export interface Executed {
  readonly piece: Plan;
  readonly inflowM3s: readonly number[];
}

/** All that the twin carries from one frame to the next. It is plain data, and part of the checkpoint's format. */
export interface TwinState {
  /** Per series of the scenario. */
  readonly tracks: readonly Track[];
  /** When the first plan took effect. */
  readonly openedAt?: number;
  readonly standing?: Standing;
  readonly bases: Partial<Record<ScheduleName, Basis>>;
  readonly executed?: Executed;
  /** Per plant. */
  readonly volumesMm3: readonly number[];
  /** The volumes at the start of the latest frames, oldest first, with which a late reading is compared. */
  readonly pastVolumesMm3: readonly (readonly number[])[];
  /** Per plant: the time of the last reading that corrected it. */
  readonly measuredAt: readonly number[];
  /** The cuts that have replaced the system's own. */
  readonly cuts?: CutsEvent;
  /** The plan in force was made under other cuts. */
  readonly outdated?: boolean;
  /** Per area: the last frame for which it was planned without any load. */
  readonly unknownAt: readonly number[];
  /** These two are absent until a frame has run. */
  readonly transit?: Stores['transit'];
  readonly batteriesMwh?: Stores['batteriesMwh'];
  /** The outage notices from the stream that still matter. */
  readonly notices?: readonly KeptNotice[];
}

export function storesOf(system: System, { volumesMm3, transit, batteriesMwh }: TwinState): Stores {
  return {
    volumesMm3,
    transit: transit ?? initialTransit(system),
    batteriesMwh: batteriesMwh ?? system.batteries.map(({ initialMwh }) => initialMwh),
  };
}

export function initialState({ series, system }: Scenario): TwinState {
  return {
    tracks: series.map(() => NO_TRACK),
    bases: {},
    volumesMm3: system.hydro.map((plant) => plant.initialMm3),
    pastVolumesMm3: [],
    measuredAt: system.hydro.map(() => -Infinity),
    unknownAt: system.areas.map(() => -Infinity),
  };
}

/** The scenario with the cuts that are in force at `now`, and the outages that are known by then. */
export function scenarioInForce(scenario: Scenario, { cuts, notices }: TwinState, now: number): Scenario {
  const system = cuts ? { ...scenario.system, cuts: [...cuts.cuts] } : scenario.system;
  return { ...scenario, system, outages: knownOutages(scenario, notices ?? [], now) };
}
