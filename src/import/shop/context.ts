import type { Assume } from '../common/assumptions.js';
import type { ScenarioEntry } from '../common/imported.js';
import type { SeriesFile } from '../common/series-file.js';
import type { ShopCase } from './case.js';
import type { Item } from './item.js';

/** The series of one object that order a unit or a waterway, with a value for each row of the case or NaN. */
export interface Ordered {
  readonly item: Item;
  readonly unit: string;
  readonly waterway?: 'discharge' | 'bypass' | 'spill';
  /** The attribute, by what it sets. `on` orders the unit to run where it is above zero. */
  readonly key: string;
  readonly sets: 'on' | 'fixed' | 'least' | 'most';
  readonly values: readonly number[];
  /** They are a generator's discharges, and stand for the outputs that those give. */
  readonly isDischarge?: boolean;
}

/** What the builders of one import share. */
export interface Context {
  readonly shop: ShopCase;
  readonly series: SeriesFile;
  readonly outages: NonNullable<ScenarioEntry['outages']>;
  /** What the case orders, to be fitted to each unit once the system stands. */
  readonly orders: Ordered[];
  readonly warnings: string[];
  /** For one module, or for the whole system. */
  readonly assumeFor: (module?: string) => Assume;
}
