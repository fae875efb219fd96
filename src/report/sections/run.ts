// What a report is made from.

import type { Plan } from '../../plan/plan.js';
import type { Imbalance, ScheduleName } from '../../results/imbalance.js';
import type { Operation, Quality, Replanning } from '../../results/results.js';
import type { RollingSummary, SolveSummary } from '../../results/summary.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { Grid } from '../page/samples.js';

export type Schedule = Imbalance['schedule'];

export const SCHEDULE_LABELS: Readonly<Record<Schedule, string>> = {
  continuous: 'Continuous',
  steps15: '15-minute steps',
  steps60: 'Hourly steps',
  live: 'Live schedule',
};

/** A sample that was not as it should be. */
export interface Flaw extends Pick<Quality, 'series' | 'missing' | 'filled' | 'spike'> {
  readonly time: number;
}

export interface Costs {
  readonly operating: number;
  /** Of the water that is left. */
  readonly future: number;
}

export interface Run {
  readonly scenario: Scenario;
  readonly summary: SolveSummary | RollingSummary;
  /** The samples that the run got through. */
  readonly grid: Grid;
  /** A replay has its dispatch as `continuous`, unless it ended before its first plan. */
  readonly plans: Partial<Record<ScheduleName, Plan>>;
  readonly costs: Partial<Record<ScheduleName, Costs>>;
  readonly imbalances: readonly Imbalance[];
  readonly flaws: readonly Flaw[];
  /** These two are empty for `solve`. */
  readonly operations: readonly Operation[];
  readonly replannings: readonly Replanning[];
  /** Why it failed, if it did. */
  readonly failure?: string;
}

/** Those that the run scored, in the order of the page. */
export function schedulesOf({ summary }: Run): Schedule[] {
  return (Object.keys(SCHEDULE_LABELS) as Schedule[]).filter((schedule) => summary.imbalanceMwh[schedule]);
}

/** The unit of money, which a scenario need not name. */
export function currencyOf({ scenario }: Run): string {
  return scenario.currency ?? 'currency units';
}
