// The reserve that a schedule would have had to hold each way to cover 99% of its samples.
import { total } from '../support/numbers.js';
import type { Imbalance } from './imbalance.js';
import { type Bands, countSize, coveringMw } from './size-bands.js';

/** Per schedule and area, or all areas as one where there is none. It is part of the checkpoint's format. */
export type SavedNeeds = { readonly schedule: string; readonly area?: string; readonly bands: Bands }[];

export interface ReserveNeeded {
  /** By schedule and area: the size that 99% of the imbalances stay within. */
  readonly reserveNeededMw: Record<string, Record<string, number>>;
  /** By schedule: the same for the sum over the areas. */
  readonly pooledReserveNeededMw: Record<string, number>;
}

export class ReserveNeed {
  readonly saved: SavedNeeds;

  constructor(schedules: readonly string[], saved: SavedNeeds = []) {
    this.saved = saved.filter(({ schedule }) => schedule === 'live' || schedules.includes(schedule));
  }

  /** All rows of a sample come together. A schedule that lacks an area then has no sum. */
  add(rows: readonly Imbalance[]): void {
    const samples = new Map<number, Map<string, number[]>>();
    for (const { time, schedule, area, mw } of rows.filter(({ counted }) => counted)) {
      this.count(schedule, area, mw);
      const sample = samples.get(time) ?? new Map<string, number[]>();
      samples.set(time, sample.set(schedule, [...(sample.get(schedule) ?? []), mw]));
    }
    for (const sample of samples.values()) {
      const areas = Math.max(...[...sample.values()].map(({ length }) => length));
      for (const [schedule, parts] of sample)
        if (parts.length === areas) this.count(schedule, undefined, total(parts));
    }
  }

  get needed(): ReserveNeeded {
    const schedules = [...new Set(this.saved.map(({ schedule }) => schedule))];
    const byArea = (name: string): Record<string, number> =>
      Object.fromEntries(
        this.saved.flatMap(({ schedule, area, bands }) =>
          schedule === name && area !== undefined ? [[area, coveringMw(bands)]] : [],
        ),
      );
    const pooled = this.saved.filter(({ area }) => area === undefined);
    return {
      reserveNeededMw: Object.fromEntries(schedules.map((name) => [name, byArea(name)])),
      pooledReserveNeededMw: Object.fromEntries(
        pooled.map(({ schedule, bands }) => [schedule, coveringMw(bands)]),
      ),
    };
  }

  private count(schedule: string, area: string | undefined, mw: number): void {
    let own = this.saved.find((other) => other.schedule === schedule && other.area === area);
    if (!own) {
      own = { schedule, ...(area !== undefined && { area }), bands: {} };
      this.saved.push(own);
    }
    countSize(own.bands, mw);
  }
}
