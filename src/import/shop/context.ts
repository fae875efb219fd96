import type { Assume } from '../common/assumptions.js';
import type { ScenarioEntry } from '../common/imported.js';
import type { SeriesFile } from '../common/series-file.js';
import type { ShopCase } from './case.js';

/** What the builders of one import share. */
export interface Context {
  readonly shop: ShopCase;
  readonly series: SeriesFile;
  readonly outages: NonNullable<ScenarioEntry['outages']>;
  readonly warnings: string[];
  /** For one module, or for the whole system. */
  readonly assumeFor: (module?: string) => Assume;
}
