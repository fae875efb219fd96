import type { Measurement } from '../streams/events.js';
import { HOUR, SAMPLE } from '../time.js';

/** The step schedules that the continuous one is compared with, and their steps in minutes. */
export const STEP_MINUTES = { steps60: 60, steps15: 15 } as const;
export const STEP_SCHEDULES = ['steps60', 'steps15'] as const;
export const SCHEDULES = ['continuous', ...STEP_SCHEDULES] as const;
export type StepSchedule = (typeof STEP_SCHEDULES)[number];
export type ScheduleName = (typeof SCHEDULES)[number];

export interface RealisedLoad extends Measurement {
  readonly spike?: boolean;
  /** A stand-in too far into a gap to belong in any total. */
  readonly uncounted?: boolean;
}

/** One area under one schedule, as means over the five minutes from `time`. */
export interface Imbalance {
  readonly time: number;
  readonly area: string;
  /** `live` is the operator's own. */
  readonly schedule: ScheduleName | 'live';
  /** Realised load less scheduled supply: the sum of the next two. */
  readonly mw: number;
  /** Forecast less supply. */
  readonly structuralMw: number;
  /** Realised load less forecast. */
  readonly forecastErrorMw: number;
  readonly loadMw: number;
  readonly forecastMw: number;
  readonly supplyMw: number;
  /** The load is a stand-in: interpolated across a gap in a file, or else forecast. */
  readonly filled: boolean;
  /** The load's sample leapt, or lay outside its valid range. */
  readonly spike: boolean;
  /** It belongs in the totals. */
  readonly counted: boolean;
}

export function imbalanceOf(
  where: Pick<Imbalance, 'time' | 'area' | 'schedule'>,
  load: RealisedLoad,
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
    spike: load.spike ?? false,
    counted: !load.uncounted,
  };
}

/** The energy of one sample's imbalance. */
export function energyMwh(mw: number): number {
  return (Math.abs(mw) * SAMPLE) / HOUR;
}

type ByArea = Record<string, number>;
/** `live` has the areas for which a live schedule came. */
export type EnergyTable = Record<ScheduleName, ByArea> & { live?: ByArea };
export type EnergyTables = Readonly<
  Record<'imbalanceMwh' | 'structuralMwh' | 'forecastErrorMwh', EnergyTable>
>;

/** Σ|MW| / 12 by schedule and area. The parts do not add up to the whole, since they can cancel. */
export class ImbalanceEnergy {
  readonly tables: EnergyTables;

  constructor(areas: readonly { id: string }[], saved?: EnergyTables) {
    const zeros = (): ByArea => Object.fromEntries(areas.map(({ id }) => [id, 0]));
    const table = (): EnergyTable => ({ continuous: zeros(), steps60: zeros(), steps15: zeros() });
    this.tables = saved ?? { imbalanceMwh: table(), structuralMwh: table(), forecastErrorMwh: table() };
  }

  add(rows: readonly Imbalance[]): void {
    const { imbalanceMwh, structuralMwh, forecastErrorMwh } = this.tables;
    for (const { schedule, area, mw, structuralMw, forecastErrorMw } of rows.filter((row) => row.counted)) {
      const parts = [
        [imbalanceMwh, mw],
        [structuralMwh, structuralMw],
        [forecastErrorMwh, forecastErrorMw],
      ] as const;
      for (const [table, part] of parts) {
        const sums = table[schedule] ?? {};
        sums[area] = (Object.hasOwn(sums, area) ? sums[area] : 0) + energyMwh(part);
        table[schedule] = sums;
      }
    }
  }
}
