// A run's netting, overloads and frequency, summed up.
import type { Scenario } from '../scenario/scenario.js';
import { smoothedAreas } from '../scenario/series-schema.js';
import { rounded } from '../support/numbers.js';
import { MINUTE, SAMPLE } from '../support/time.js';
import type { FrequencySample, GridResults, LineFlows } from './grid.js';
import type { EnergyTables } from './imbalance.js';
import { sumOf } from './ledger.js';
import { type Bands, countSize, coveringMw } from './size-bands.js';

export interface Overload {
  readonly worstMw: number;
  readonly minutes: number;
}

export interface FrequencyTotals {
  /** The size of the largest deviation, and the largest downwards and upwards. */
  readonly worstHz: number;
  readonly lowHz: number;
  readonly highHz: number;
  readonly minutesOutside: number;
  /** The containment that would keep 99% of the time within the band. */
  readonly containmentNeededMwPerHz: number;
  /** Those that were simulated, and those of them in which some load was interpolated inside the sample. */
  readonly minutes: number;
  readonly interpolatedMinutes: number;
}

type Table<Value> = Readonly<Record<string, Readonly<Record<string, Value>>>>;

export interface GridSummary {
  /** By schedule: the imbalance that netting left, in all areas. Without lines, that is all of it. */
  readonly nettedImbalanceMwh: Readonly<Record<string, number>>;
  /** The areas whose load is smoothed from coarser values, if any. */
  readonly smoothedLoad?: readonly string[];
  /** With lines, by schedule and line: those that imbalance took beyond their limit. */
  readonly overloads?: Table<Overload>;
  /** By the area that names a synchronous area, and by schedule. */
  readonly frequency?: Table<FrequencyTotals>;
}

interface FrequencySums {
  lowHz: number;
  highHz: number;
  secondsOutside: number;
  minutes: number;
  interpolatedMinutes: number;
  splitMinutes: number;
  readonly containment: Bands;
}

interface Sums {
  /** By the position of a line. */
  readonly overloads: Record<number, Overload>;
  readonly frequency: [area: string, sums: FrequencySums][];
}

/** By schedule. It is part of the checkpoint's format. */
export type SavedGrid = readonly (readonly [string, Sums])[];

const SAMPLE_MINUTES = SAMPLE / MINUTE;
/** Less than this beyond a limit is rounding. */
const LEAST_OVERLOAD_MW = 1e-3;

function addFlows({ overloads }: Sums, { overloadMw }: LineFlows): void {
  for (const [l, mw] of overloadMw.entries()) {
    const { worstMw = 0, minutes = 0 } = overloads[l] ?? {};
    if (mw > LEAST_OVERLOAD_MW)
      overloads[l] = { worstMw: Math.max(worstMw, mw), minutes: minutes + SAMPLE_MINUTES };
  }
}

function addFrequency({ frequency }: Sums, sample: FrequencySample): void {
  let sums = frequency.find(([area]) => area === sample.area)?.[1];
  if (!sums) {
    sums = {
      lowHz: 0,
      highHz: 0,
      secondsOutside: 0,
      minutes: 0,
      interpolatedMinutes: 0,
      splitMinutes: 0,
      containment: {},
    };
    frequency.push([sample.area, sums]);
  }
  for (const { lowHz, highHz, secondsOutside } of sample.minutes) {
    [sums.lowHz, sums.highHz] = [Math.min(sums.lowHz, lowHz), Math.max(sums.highHz, highHz)];
    sums.secondsOutside += secondsOutside;
  }
  sums.minutes += SAMPLE_MINUTES;
  if (sample.interpolated) sums.interpolatedMinutes += SAMPLE_MINUTES;
  if (sample.split) sums.splitMinutes += SAMPLE_MINUTES;
  for (const [count, mostMw] of Object.values(sample.containment)) countSize(sums.containment, mostMw, count);
}

function totalsOf(sums: FrequencySums, bandHz: number): FrequencyTotals {
  const { lowHz, highHz, secondsOutside, minutes, interpolatedMinutes, containment } = sums;
  return {
    ...{ worstHz: Math.max(0 - lowHz, highHz), lowHz, highHz, minutesOutside: secondsOutside / 60 },
    ...{ containmentNeededMwPerHz: coveringMw(containment) / bandHz, minutes, interpolatedMinutes },
  };
}

export class GridTotals {
  private readonly sums: Map<string, Sums>;

  /** The main schedule comes first. Any other is counted as that one for the time in which it did not run. */
  constructor(
    private readonly scenario: Scenario,
    private readonly schedules: readonly string[],
    saved: SavedGrid = [],
  ) {
    this.sums = new Map(saved);
    const main = this.sums.get(schedules[0]) ?? { overloads: {}, frequency: [] };
    for (const name of schedules) if (!this.sums.has(name)) this.sums.set(name, structuredClone(main));
  }

  get saved(): SavedGrid {
    return [...this.sums];
  }

  add({ flows = [], frequency = [] }: GridResults): void {
    for (const [sums, own] of this.booked(flows)) addFlows(sums, own);
    for (const { area } of this.scenario.system.frequency ?? [])
      for (const [sums, own] of this.booked(frequency.filter((sample) => sample.area === area)))
        addFrequency(sums, own);
  }

  /** Of the schedules that `tables` has. */
  summary({ imbalanceMwh, nettedMwh = imbalanceMwh }: EnergyTables): GridSummary {
    const { lines, frequency } = this.scenario.system;
    const smoothedLoad = smoothedAreas(this.scenario.series);
    const bySchedule = <Value>(valueFor: (name: string) => Value | undefined): Record<string, Value> =>
      Object.fromEntries(
        Object.keys(imbalanceMwh).flatMap((name) => {
          const value = valueFor(name);
          return value === undefined ? [] : [[name, value]];
        }),
      );
    const overloads = bySchedule((name) =>
      Object.fromEntries(
        Object.entries(this.sums.get(name)?.overloads ?? {}).map(([l, own]) => [lines[Number(l)].id, own]),
      ),
    );
    const byArea = frequency?.map(({ area, bandHz }) => [
      area,
      bySchedule((name) => {
        const sums = this.frequencyOf(name, area);
        return sums && totalsOf(sums, bandHz);
      }),
    ]);
    return {
      nettedImbalanceMwh: bySchedule((name) => sumOf(nettedMwh, name)),
      ...(smoothedLoad.length > 0 && { smoothedLoad }),
      ...(lines.length > 0 && { overloads }),
      ...(byArea && { frequency: Object.fromEntries(byArea) }),
    };
  }

  get warnings(): string[] {
    return (this.scenario.system.frequency ?? []).flatMap(({ area }) => {
      const {
        minutes = 0,
        interpolatedMinutes = 0,
        splitMinutes = 0,
      } = this.frequencyOf(this.schedules[0], area) ?? {};
      const share = rounded((100 * interpolatedMinutes) / minutes, 1);
      return [
        interpolatedMinutes > 0 &&
          `The frequency of "${area}" rests on load that is interpolated inside ${share < 100 ? `${share}% of the samples` : 'each sample'}. That has none of real load's fast noise, so the real frequency moves more.`,
        splitMinutes > 0 &&
          `For ${splitMinutes} minutes, an outage split the synchronous area of "${area}". The frequency is then that of the part with "${area}", which is taken to keep all containment and inertia.`,
      ].filter((text) => text !== false);
    });
  }

  private frequencyOf(schedule: string, area: string): FrequencySums | undefined {
    return this.sums.get(schedule)?.frequency.find(([own]) => own === area)?.[1];
  }

  /** Each item with the sums of its schedule, and the main one's also with those of the schedules that have none. */
  private *booked<Item extends { readonly time: number; readonly schedule: string }>(
    items: readonly Item[],
  ): Generator<[Sums, Item]> {
    const present = new Set(items.map(({ time, schedule }) => `${time} ${schedule}`));
    for (const item of items) {
      const absent =
        item.schedule === this.schedules[0]
          ? this.schedules.filter((name) => !present.has(`${item.time} ${name}`))
          : [];
      for (const name of [item.schedule, ...absent]) {
        const sums = this.sums.get(name) ?? { overloads: {}, frequency: [] };
        this.sums.set(name, sums);
        yield [sums, item];
      }
    }
  }
}
