import type { Measurement } from '../streams/events.js';
import { HOUR, SAMPLE } from '../time.js';

/** The step schedules that the continuous one is compared with, and their steps in minutes. */
export const STEP_MINUTES = { steps60: 60, steps15: 15 } as const;
export const STEP_SCHEDULES = ['steps60', 'steps15'] as const;
export const SCHEDULES = ['continuous', ...STEP_SCHEDULES] as const;
export type StepSchedule = (typeof STEP_SCHEDULES)[number];
export type ScheduleName = (typeof SCHEDULES)[number];

/** One area under one schedule, as means over the five minutes from `time`. */
export interface Imbalance {
  readonly time: number;
  readonly area: string;
  readonly schedule: ScheduleName;
  /** Realised load less scheduled supply: the sum of the next two. */
  readonly mw: number;
  /** Forecast less supply. */
  readonly structuralMw: number;
  /** Realised load less forecast. */
  readonly forecastErrorMw: number;
  readonly loadMw: number;
  readonly forecastMw: number;
  readonly supplyMw: number;
  /** The load was interpolated across a gap. */
  readonly filled: boolean;
}

export function imbalanceOf(
  where: Pick<Imbalance, 'time' | 'area' | 'schedule'>,
  load: Measurement,
  forecastMw: number,
  supplyMw: number,
): Imbalance {
  return {
    ...where,
    mw: load.value - supplyMw,
    structuralMw: forecastMw - supplyMw,
    forecastErrorMw: load.value - forecastMw,
    loadMw: load.value,
    forecastMw,
    supplyMw,
    filled: load.filled ?? false,
  };
}

export type EnergyTable = Record<ScheduleName, Record<string, number>>;

/** Σ|MW| / 12 by schedule and area. The parts do not add up to the whole, since they can cancel. */
export class ImbalanceEnergy {
  readonly imbalanceMwh: EnergyTable;
  readonly structuralMwh: EnergyTable;
  readonly forecastErrorMwh: EnergyTable;

  constructor(areas: readonly { id: string }[]) {
    const zeros = (): Record<string, number> => Object.fromEntries(areas.map(({ id }) => [id, 0]));
    [this.imbalanceMwh, this.structuralMwh, this.forecastErrorMwh] = [0, 1, 2].map(() => ({
      continuous: zeros(),
      steps60: zeros(),
      steps15: zeros(),
    }));
  }

  add(rows: readonly Imbalance[]): void {
    for (const { schedule, area, mw, structuralMw, forecastErrorMw } of rows) {
      this.imbalanceMwh[schedule][area] += (Math.abs(mw) * SAMPLE) / HOUR;
      this.structuralMwh[schedule][area] += (Math.abs(structuralMw) * SAMPLE) / HOUR;
      this.forecastErrorMwh[schedule][area] += (Math.abs(forecastErrorMw) * SAMPLE) / HOUR;
    }
  }
}

export type EnergyTables = Pick<ImbalanceEnergy, 'imbalanceMwh' | 'structuralMwh' | 'forecastErrorMwh'>;
