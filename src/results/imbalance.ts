import type { Measurement } from '../inputs/events.js';
import { HOUR, SAMPLE } from '../support/time.js';

export interface RealisedLoad extends Measurement {
  readonly spike?: boolean;
  readonly smoothed?: boolean;
  /** It belongs in no total, since it lies far into a gap or a meter of its area is frozen. */
  readonly uncounted?: boolean;
}

/** One area under one schedule, as means over the five minutes from `time`. */
export interface Imbalance {
  readonly time: number;
  readonly area: string;
  /** `live` is the operator's own. */
  readonly schedule: string;
  /** Realised load less delivered supply: the sum of the next two. */
  readonly mw: number;
  /** Forecast less supply. */
  readonly structuralMw: number;
  /** Realised load less forecast, and less what wind and sun gave beyond theirs. */
  readonly forecastErrorMw: number;
  /** The part of `structuralMw` that is scheduled less delivered supply. */
  readonly deliveryMw: number;
  readonly loadMw: number;
  readonly forecastMw: number;
  readonly supplyMw: number;
  /** The load is a stand-in: interpolated across a gap in a file, or else forecast. */
  readonly filled: boolean;
  /** The load's sample leapt, or lay outside its valid range. */
  readonly spike: boolean;
  /** Set where the area's load is smoothed from coarser values. */
  readonly smoothed?: boolean;
  /** It belongs in the totals. */
  readonly counted: boolean;
  /** With lines: what is left of it once the areas' imbalances have cancelled. The reserve and the costs below are of this. */
  readonly nettedMw?: number;
  /** With lines: what the area sends over them beyond its schedule, before any answer to the frequency. */
  readonly controlErrorMw?: number;
  /** With reserve requirements: by how much it exceeds the reserve held in its direction. */
  readonly beyondReserveMw?: number;
  /** Under `callReserve`: what is left of it. The next two are then of this alone. */
  readonly uncoveredMw?: number;
  /** With balancing prices: what its energy costs. */
  readonly cost?: number;
  /** Its energy at the reference price, which is negative for a surplus. */
  readonly energyCost?: number;
  /** Where load came finer: the mean size of the imbalance at that resolution. */
  readonly fineMw?: number;
}

/** `windfallMw` is the part of the supply that wind and sun gave beyond their forecast. */
export function imbalanceOf(
  { time, area, schedule }: Pick<Imbalance, 'time' | 'area' | 'schedule'>,
  load: RealisedLoad,
  forecastMw: number,
  supplyMw: number,
  windfallMw = 0,
): Imbalance {
  return {
    time,
    area,
    schedule,
    mw: load.value - supplyMw,
    structuralMw: forecastMw + windfallMw - supplyMw,
    forecastErrorMw: load.value - forecastMw - windfallMw,
    deliveryMw: 0,
    loadMw: load.value,
    forecastMw,
    supplyMw,
    filled: load.filled ?? false,
    spike: load.spike ?? false,
    counted: !load.uncounted,
    ...(load.smoothed && { smoothed: true }),
  };
}

/** The energy of one sample's imbalance. */
export function energyMwh(mw: number): number {
  return (Math.abs(mw) * SAMPLE) / HOUR;
}

/** What the main schedule saves in balancing. The live one calls no reserve, so it cannot be set beside one that does. */
export function savedCost(row: Imbalance, main: Imbalance): number | undefined {
  const alike = (row.uncoveredMw === undefined) === (main.uncoveredMw === undefined);
  return row.cost !== undefined && alike ? row.cost - (main.cost ?? 0) : undefined;
}

type ByArea = Record<string, number>;
/** By schedule, without those that the scenario leaves out. `live` has the areas for which a live schedule came. */
export type EnergyTable = Record<string, ByArea> & Record<'continuous' | 'steps60' | 'steps15', ByArea>;
export interface EnergyTables {
  readonly imbalanceMwh: EnergyTable;
  readonly structuralMwh: EnergyTable;
  readonly forecastErrorMwh: EnergyTable;
  /** What the machines fell short of their set-points, or went beyond them. It is a part of the structural imbalance. */
  readonly deliveryMwh: EnergyTable;
  /** Where any load came finer than every five minutes: the imbalance at the resolution that it came in. */
  readonly fineImbalanceMwh?: EnergyTable;
  /** With lines: the imbalance that netting left, and the areas' control errors. */
  readonly nettedMwh?: EnergyTable;
  readonly controlErrorMwh?: EnergyTable;
  /** With reserve requirements: the part of the imbalance that exceeded the reserve held. */
  readonly beyondReserveMwh?: EnergyTable;
  /** Under `callReserve`: the imbalance that the reserve left. */
  readonly uncoveredMwh?: EnergyTable;
  /** With balancing prices: what the imbalance costs. */
  readonly balancingCost?: EnergyTable;
  /** What the main schedule saves of that against each other one, over the samples that both have. */
  readonly balancingSaving?: Record<string, number>;
}

/** Σ|MW| / 12 by schedule and area. The parts do not add up to the whole, since they can cancel. */
export class ImbalanceEnergy {
  readonly tables: { -readonly [Key in keyof EnergyTables]: EnergyTables[Key] };

  /** The main schedule comes first. One that `saved` lacks is counted as that so far. */
  constructor(
    private readonly areas: readonly { id: string }[],
    private readonly schedules: readonly string[],
    saved?: EnergyTables,
  ) {
    const none = { imbalanceMwh: {}, structuralMwh: {}, forecastErrorMwh: {}, deliveryMwh: {} };
    const { balancingSaving, ...energy } = { ...none, ...saved };
    const fitted = Object.entries(energy).map(([name, table]) => [name, this.fitted(table)]);
    const kept = Object.entries(balancingSaving ?? {}).filter(
      ([name]) => name === 'live' || schedules.includes(name),
    );
    this.tables = {
      ...Object.fromEntries(fitted),
      ...(balancingSaving && { balancingSaving: Object.fromEntries(kept) }),
    };
  }

  /** Of the rows for one sample and area, the main schedule's comes first. */
  add(rows: readonly Imbalance[]): void {
    const { tables } = this;
    const ours = new Map<string, Imbalance>();
    for (const row of rows.filter(({ counted }) => counted)) {
      const { schedule, area, beyondReserveMw, cost, fineMw } = row;
      if (fineMw !== undefined) tables.fineImbalanceMwh ??= this.fitted(tables.imbalanceMwh);
      if (tables.fineImbalanceMwh) this.count('fineImbalanceMwh', row, energyMwh(fineMw ?? row.mw));
      this.count('imbalanceMwh', row, energyMwh(row.mw));
      this.count('structuralMwh', row, energyMwh(row.structuralMw));
      this.count('forecastErrorMwh', row, energyMwh(row.forecastErrorMw));
      // Results that an earlier release stored have no such part.
      this.count('deliveryMwh', row, energyMwh(row.deliveryMw ?? 0));
      if (row.nettedMw !== undefined) this.count('nettedMwh', row, energyMwh(row.nettedMw));
      if (row.controlErrorMw !== undefined) this.count('controlErrorMwh', row, energyMwh(row.controlErrorMw));
      if (beyondReserveMw !== undefined) this.count('beyondReserveMwh', row, energyMwh(beyondReserveMw));
      if (row.uncoveredMw !== undefined) this.count('uncoveredMwh', row, energyMwh(row.uncoveredMw));
      if (cost === undefined) continue;
      this.count('balancingCost', row, cost);
      tables.balancingSaving ??= {};
      if (schedule === this.schedules[0]) ours.set(area, row);
      const saved = schedule === this.schedules[0] ? undefined : savedCost(row, ours.get(area) as Imbalance);
      if (saved !== undefined) addTo(tables.balancingSaving, schedule, saved);
    }
  }

  /** A copy with every schedule and area. */
  private fitted(table: Record<string, ByArea>): EnergyTable {
    const known = new Map(Object.entries(table));
    const main = known.get(this.schedules[0]) ?? Object.fromEntries(this.areas.map(({ id }) => [id, 0]));
    const names = [...this.schedules, ...(known.has('live') ? ['live'] : [])];
    return Object.fromEntries(names.map((name) => [name, { ...(known.get(name) ?? main) }])) as EnergyTable;
  }

  private count(
    name: Exclude<keyof EnergyTables, 'balancingSaving'>,
    { schedule, area }: Imbalance,
    amount: number,
  ): void {
    const table = this.tables[name] ?? this.fitted({});
    table[schedule] ??= {};
    addTo(table[schedule], area, amount);
    this.tables[name] = table;
  }
}

function addTo(sums: Record<string, number>, key: string, amount: number): void {
  sums[key] = (Object.hasOwn(sums, key) ? sums[key] : 0) + amount;
}
