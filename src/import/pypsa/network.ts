// The components of a network, with PyPSA's defaults and a value for each row of the series.
import { InputError } from '../../support/errors.js';
import { mean } from '../../support/numbers.js';
import { type Assume, NO_DIFFERENCE, type Unused } from '../common/assumptions.js';
import { attributesOf, type List } from './attributes.js';
import type { Timeline } from './snapshots.js';
import { numberIn, type Source, type Table } from './source.js';

export function varies(values: readonly number[]): boolean {
  return values.some((value) => !Object.is(value, values[0]) && value !== values[0]);
}

export class Component {
  readonly name: string;

  constructor(
    private readonly network: Network,
    readonly list: List,
    private readonly table: Table,
    private readonly position: number,
  ) {
    this.name = table.names[position];
  }

  fault(message: string): InputError {
    return new InputError(`${this.network.source.path}: ${this.list}: "${this.name}" ${message}`);
  }

  /** Lists an attribute as not used. `effect` says what that is likely to do. */
  lose(key: string | undefined, effect: string): void {
    this.network.unused.push({ element: this.name, type: this.list, key, reason: effect, matters: true });
  }

  /** Lists it as left out without harm. */
  skip(reason: string): [] {
    this.network.unused.push({
      element: this.name,
      type: this.list,
      reason: `${reason}, so it ${NO_DIFFERENCE}`,
      matters: false,
    });
    return [];
  }

  text(key: string): string {
    const cell = this.table.columns.get(key)?.[this.position] ?? '';
    return Number.isNaN(cell) ? '' : String(cell);
  }

  number(key: string): number {
    const cell = this.table.columns.get(key)?.[this.position] ?? '';
    const value = numberIn(cell);
    if (value === undefined) throw this.fault(`has the ${key} "${cell}", which is no number`);
    return Number.isNaN(value) ? this.defaultOf(key) : value;
  }

  flag(key: string): boolean {
    return this.number(key) !== 0;
  }

  /** For each row of the series. */
  values(key: string): number[] {
    const own = this.network.seriesOf(this.list, key).get(this.name);
    const { positions } = this.network.timeline;
    if (!own) return new Array<number>(positions.length).fill(this.number(key));
    const usual = this.defaultOf(key);
    const blank = Number.isNaN(usual) ? undefined : positions.find((n) => Number.isNaN(own[n]));
    if (blank !== undefined)
      throw this.fault(
        `has no ${key} at the snapshot ${this.network.source.snapshots.get('snapshot')?.[blank]}; fill it in`,
      );
    return positions.map((n) => own[n]);
  }

  /** For an attribute that cannot vary here: its mean within the scenario. */
  steady(key: string): number {
    const values = this.network.inPeriod(this.values(key));
    if (!varies(values)) return values[0];
    this.lose(key, 'its mean stands for its series, so the cost may differ either way');
    const given = values.filter((value) => !Number.isNaN(value));
    return mean(given);
  }

  /** The order that PyPSA's optimisation obeys, or NaN. A single value counts only beside some series of that attribute. */
  setPoints(key: string): number[] {
    return this.network.seriesOf(this.list, key).size > 0
      ? this.values(key)
      : this.network.timeline.times.map(() => Number.NaN);
  }

  bus(key = 'bus'): Component {
    const bus = this.network.buses.get(this.text(key));
    if (!bus) throw this.fault(`has the ${key} "${this.text(key)}", which is none of the buses`);
    return bus;
  }

  /** Its capacity under that key, or the one that PyPSA has chosen. */
  size(key: string): number {
    const size = this.flag(`${key}_extendable`) ? this.chosenSize(key) : this.number(key);
    if (size < -1e-6) throw this.fault(`has a negative ${key}`);
    return Math.max(0, size);
  }

  private chosenSize(key: string): number {
    const set = this.number(`${key}_set`);
    if (!Number.isNaN(set)) return set;
    if (!this.network.isSolved && !this.table.columns.has(`${key}_opt`))
      throw this.fault(
        `has ${key}_extendable, but no capacity has been chosen, and the twin makes no investment; run n.optimize() before you export, or set ${key}_extendable to False`,
      );
    this.network.assumeOnce(
      'extendable capacities',
      'those of the optimum',
      'the twin makes no investment, and counts no capital cost',
    );
    return this.number(`${key}_opt`);
  }

  private defaultOf(key: string): number {
    const { used, lost } = attributesOf(this.list);
    return used[key] ?? lost?.[key][0];
  }
}

export class Network {
  readonly buses: ReadonlyMap<string, Component>;
  private readonly series = new Map<string, ReadonlyMap<string, ArrayLike<number>>>();
  private readonly assumed = new Set<string>();

  constructor(
    readonly source: Source,
    readonly timeline: Timeline,
    private readonly assume: Assume,
    readonly unused: Unused[],
  ) {
    this.buses = new Map(this.all('buses').map((bus) => [bus.name, bus]));
  }

  get isSolved(): boolean {
    const objective =
      this.source.attributes.get('_objective') ?? this.source.attributes.get('objective') ?? '';
    return Number.isFinite(numberIn(objective));
  }

  assumeOnce(key: string, value: number | string, reason: string): void {
    if (!this.assumed.has(key)) this.assume(key, value, reason);
    this.assumed.add(key);
  }

  all(list: List): Component[] {
    const table = this.source.tables.get(list);
    const names = new Set<string>();
    return (table?.names ?? []).map((name, n) => {
      const component = new Component(this, list, table as Table, n);
      if (names.has(name)) throw component.fault('stands twice; rename one');
      names.add(name);
      return component;
    });
  }

  active(list: List): Component[] {
    return this.all(list).flatMap((own) => (own.flag('active') ? own : own.skip('it is not active')));
  }

  seriesOf(list: List, key: string): ReadonlyMap<string, ArrayLike<number>> {
    const table = this.source.tables.get(list);
    const known = this.series.get(`${list}-${key}`);
    if (known) return known;
    const read = table?.series.get(key)?.() ?? new Map();
    const names = new Set(table?.names);
    for (const element of read.keys())
      if (!names.has(element))
        this.unused.push({
          element,
          type: list,
          key,
          reason: 'the series belongs to no component',
          matters: true,
        });
    this.series.set(`${list}-${key}`, read);
    return read;
  }

  /** Those of the rows' values that lie within the scenario. */
  inPeriod(values: readonly number[]): number[] {
    const { start, end, step } = this.timeline;
    return values.slice(0, (end - start) / step);
  }
}
