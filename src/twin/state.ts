import { HISTORY, type History } from '../forecast/learned.js';
import type { Plan } from '../plan/plan.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Standing } from '../scheduler/seam.js';
import type { ScheduleName } from '../simulator/imbalance.js';
import type { Frame } from '../streams/events.js';
import { SAMPLE } from '../time.js';

/** The load forecast that a schedule was made from: per area, the samples from `from` on. */
export interface Basis {
  readonly from: number;
  readonly loadMw: readonly (readonly number[])[];
}

/** One sample of dispatch, and the inflow that it met, per plant. */
export interface Executed {
  readonly piece: Plan;
  readonly inflowM3s: readonly number[];
}

/** All that the twin carries from one frame to the next. It is plain data. */
export interface TwinState {
  /** Per series of the scenario. */
  readonly history: readonly History[];
  /** When the first plan took effect. */
  readonly openedAt?: number;
  readonly standing?: Standing;
  readonly bases: Partial<Record<ScheduleName, Basis>>;
  readonly executed?: Executed;
  readonly volumesMm3: readonly number[];
}

export function initialState({ series, system }: Scenario): TwinState {
  return {
    history: series.map(() => []),
    bases: {},
    volumesMm3: system.hydro.map((plant) => plant.initialMm3),
  };
}

export function knowsAnything(history: History): boolean {
  return history.some((value) => value !== null);
}

/** Adds a frame to the history. A series that has been silent for longer than that keeps its last value. */
export function remember(state: TwinState, frame: Frame): TwinState {
  const history = state.history.map((past, i) => {
    const measurement = frame.measurements[i];
    const longer = [...past, measurement && !measurement.filled ? measurement.value : null];
    const kept = longer.slice(-HISTORY / SAMPLE);
    return knowsAnything(kept) ? kept : kept.with(0, longer[0]);
  });
  return { ...state, history };
}
