// The system and the scenario as they are gathered from a network's components.
import { UNLIMITED } from '../../scenario/fields.js';
import { MINUTE } from '../../support/time.js';
import type { ScenarioEntry, SystemEntry } from '../common/imported.js';
import { type Column, SeriesFile } from '../common/series-file.js';
import { tidy } from '../common/units.js';
import type { Component, Network } from './network.js';

type List = 'thermal' | 'renewables' | 'batteries' | 'markets' | 'cables' | 'lines';
export type Entry<Own extends List> = NonNullable<SystemEntry[Own]>[number];

/** For ramps and reactances, which are small, and whose last digits count. */
export function precise(value: number): number {
  return Number(value.toPrecision(12));
}

/** PyPSA takes `inf` for no limit. */
export function limited(mw: number): number {
  return Math.max(-UNLIMITED, Math.min(UNLIMITED, mw));
}

/** Per row: a capacity times its share. No share of an endless capacity is nothing. */
export function timesSize(size: number, shares: readonly number[]): number[] {
  return shares.map((share) => (share === 0 ? 0 : limited(size * share)));
}

export function highest(values: readonly number[]): number {
  return values.reduce((a, b) => Math.max(a, b));
}

export function lowest(values: readonly number[]): number {
  return values.reduce((a, b) => Math.min(a, b));
}

/** The key, unless its value is the twin's default of zero. */
export function unlessZero<Key extends string, Value>(key: Key, value: Value): { [Own in Key]?: Value } {
  return (value ? { [key]: value } : {}) as { [Own in Key]?: Value };
}

export class Draft {
  readonly file: SeriesFile;
  readonly lists: { [Own in List]: Entry<Own>[] } = {
    ...{ lines: [], cables: [], thermal: [], renewables: [], batteries: [], markets: [] },
  };
  readonly loadMw = new Map<string, number[]>();
  readonly renewable: [string, Column][] = [];
  readonly price: [string, Column][] = [];
  readonly outages: NonNullable<ScenarioEntry['outages']> = [];
  private readonly ids = new Set<string>();

  constructor(readonly network: Network) {
    this.file = new SeriesFile('series.csv', network.timeline.times);
  }

  /** PyPSA's kinds of component have names of their own, but some share a list here. `suffix` tells those apart. */
  idIn(list: List, name: string, suffix: string): string {
    let id = name;
    while (this.ids.has(`${list}.${id}`)) id = `${id} ${suffix}`;
    this.ids.add(`${list}.${id}`);
    return id;
  }

  addLoad(bus: string, mw: readonly number[], sign = 1): void {
    if (mw.every((own) => own === 0)) return;
    const before = this.loadMw.get(bus);
    this.loadMw.set(
      bus,
      mw.map((own, n) => sign * own + (before?.[n] ?? 0)),
    );
  }

  addFarm(
    name: string,
    suffix: string,
    mw: readonly number[],
    keys: Omit<Entry<'renewables'>, 'id' | 'maxMw'>,
  ): void {
    if (tidy(highest(mw)) <= 0) return;
    const id = this.idIn('renewables', name, suffix);
    this.lists.renewables.push({ id, ...keys, maxMw: tidy(highest(mw)) });
    this.renewable.push([id, this.file.add(`farm ${id}`, mw)]);
  }

  /** In MW per minute, or nothing. PyPSA gives it as a share of the capacity per snapshot. */
  ramp(unit: Component, key: string, sizeMw: number): number | undefined {
    const share = unit.steady(key);
    if (Number.isNaN(share)) return undefined;
    return precise((share * sizeMw) / this.snapshotMinutes(unit, key));
  }

  /** For an attribute that counts in snapshots. */
  snapshotMinutes(unit: Component, key: string): number {
    const { length, isEven } = this.network.timeline;
    if (!isEven)
      unit.lose(
        key,
        'it counts in snapshots, whose mean length stands for all, so the cost may differ either way',
      );
    return length / MINUTE;
  }
}
