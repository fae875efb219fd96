import type { CutsEvent } from '../inputs/events.js';
import { initialTransit } from '../plan/transit.js';
import type { ScheduleName } from '../results/imbalance.js';
import type { Executed } from '../results/results.js';
import type { Scenario } from '../scenario/scenario.js';
import type { System } from '../scenario/system.js';
import type { Standing, Stores } from '../scheduler/problem/seam.js';
import type { KeptNotice } from './known-outages.js';
import { EMPTY_SERIES, type SeriesState } from './screen-sample.js';

/** The load forecast that a schedule was made from: per area, the samples from `from` on. */
export interface UsedForecast {
  readonly from: number;
  readonly loadMw: readonly (readonly number[])[];
  /** Likewise per wind or solar farm. */
  readonly availableMw?: readonly (readonly number[])[];
}

/** All that the twin carries from one frame to the next. It is plain data, and part of the checkpoint's format. */
export interface TwinState {
  /** Per series of the scenario. */
  readonly series: readonly SeriesState[];
  /** When the first plan took effect. */
  readonly openedAt?: number;
  readonly standing?: Standing;
  readonly usedForecasts: Partial<Record<ScheduleName, UsedForecast>>;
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
    series: series.map(() => EMPTY_SERIES),
    usedForecasts: {},
    volumesMm3: system.hydro.map((plant) => plant.initialMm3),
    pastVolumesMm3: [],
    measuredAt: system.hydro.map(() => -Infinity),
    unknownAt: system.areas.map(() => -Infinity),
  };
}
