import type { Measurement } from '../inputs/events.js';
import { HOUR, SAMPLE } from '../support/time.js';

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
  /** Realised load less forecast, and less what wind and sun gave beyond theirs. */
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
  /** With reserve requirements: by how much it exceeds the reserve held in its direction. */
  readonly beyondReserveMw?: number;
  /** With balancing prices: what its energy costs. */
  readonly cost?: number;
}

/** `windfallMw` is the part of the supply that wind and sun gave beyond their forecast. */
export function imbalanceOf(
  where: Pick<Imbalance, 'time' | 'area' | 'schedule'>,
  load: RealisedLoad,
  forecastMw: number,
  supplyMw: number,
  windfallMw = 0,
): Imbalance {
  return {
    ...where,
    mw: load.value - supplyMw,
    structuralMw: forecastMw + windfallMw - supplyMw,
    forecastErrorMw: load.value - forecastMw - windfallMw,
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
export interface EnergyTables {
  readonly imbalanceMwh: EnergyTable;
  readonly structuralMwh: EnergyTable;
  readonly forecastErrorMwh: EnergyTable;
  /** With reserve requirements: the part of the imbalance that exceeded the reserve held. */
  readonly beyondReserveMwh?: EnergyTable;
  /** With balancing prices: what the imbalance costs. */
  readonly balancingCost?: EnergyTable;
  /** What the continuous schedule saves of that against each other one, over the samples that both have. */
  readonly balancingSaving?: Partial<Record<Exclude<keyof EnergyTable, 'continuous'>, number>>;
}

/** Σ|MW| / 12 by schedule and area. The parts do not add up to the whole, since they can cancel. */
export class ImbalanceEnergy {
  readonly tables: { -readonly [Key in keyof EnergyTables]: EnergyTables[Key] };

  constructor(
    private readonly areas: readonly { id: string }[],
    saved?: EnergyTables,
  ) {
    this.tables = saved ?? {
      imbalanceMwh: this.zeros(),
      structuralMwh: this.zeros(),
      forecastErrorMwh: this.zeros(),
    };
  }

  /** Of the rows for one sample and area, the continuous schedule's comes first. */
  add(rows: readonly Imbalance[]): void {
    const { tables } = this;
    const ours = new Map<string, number>();
    for (const row of rows.filter(({ counted }) => counted)) {
      const { schedule, area, beyondReserveMw, cost } = row;
      this.count('imbalanceMwh', row, energyMwh(row.mw));
      this.count('structuralMwh', row, energyMwh(row.structuralMw));
      this.count('forecastErrorMwh', row, energyMwh(row.forecastErrorMw));
      if (beyondReserveMw !== undefined) this.count('beyondReserveMwh', row, energyMwh(beyondReserveMw));
      if (cost === undefined) continue;
      this.count('balancingCost', row, cost);
      tables.balancingSaving ??= {};
      if (schedule === 'continuous') ours.set(area, cost);
      else
        tables.balancingSaving[schedule] =
          (tables.balancingSaving[schedule] ?? 0) + cost - (ours.get(area) as number);
    }
  }

  private zeros(): EnergyTable {
    const byArea = (): ByArea => Object.fromEntries(this.areas.map(({ id }) => [id, 0]));
    return { continuous: byArea(), steps60: byArea(), steps15: byArea() };
  }

  private count(
    name: Exclude<keyof EnergyTables, 'balancingSaving'>,
    { schedule, area }: Imbalance,
    amount: number,
  ): void {
    const table = this.tables[name] ?? this.zeros();
    const sums = table[schedule] ?? {};
    sums[area] = (Object.hasOwn(sums, area) ? sums[area] : 0) + amount;
    table[schedule] = sums;
    this.tables[name] = table;
  }
}
