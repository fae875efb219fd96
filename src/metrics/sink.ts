import type { Imbalance } from '../simulator/imbalance.js';

/** What became of one attempt to plan. */
export interface Replanning {
  readonly time: number;
  /** Why the previous plan stayed in force, if it did. */
  readonly fallback?: string;
  readonly timedOut: boolean;
  readonly seconds: number;
}

export interface Results {
  readonly imbalances: readonly Imbalance[];
  readonly replanning?: Replanning;
}

export interface Sink {
  /** Resolves once the results are stored. Calls do not overlap. */
  write(results: Results): Promise<void>;
}
