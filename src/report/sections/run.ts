// What a report is made from.

import type { Plan } from '../../plan/plan.js';
import type { GridResults } from '../../results/grid.js';
import type { Imbalance } from '../../results/imbalance.js';
import type { Operation, Quality, Replanning } from '../../results/results.js';
import type { RollingSummary, SolveSummary } from '../../results/summary.js';
import type { Scenario } from '../../scenario/scenario.js';
import { schedulesOf as rulesOf } from '../../scenario/schedules.js';
import { furtherColor, SCHEDULE_COLORS } from '../page/colors.js';
import type { Grid } from '../page/samples.js';

/** As the heading of a column or a tile. */
export function titleOf(schedule: string): string {
  const titles = new Map([
    ['continuous', 'Continuous'],
    ['steps15', '15-minute steps'],
    ['steps60', 'Hourly steps'],
    ['live', 'Live schedule'],
  ]);
  return titles.get(schedule) ?? schedule;
}

/** A sample that was not as it should be. */
export interface Flaw extends Pick<Quality, 'series' | 'missing' | 'filled' | 'spike'> {
  readonly time: number;
}

export interface Costs {
  readonly operating: number;
  /** Of the water that is left. */
  readonly future: number;
}

export interface Run extends GridResults {
  readonly scenario: Scenario;
  readonly summary: SolveSummary | RollingSummary;
  /** The samples that the run got through. */
  readonly grid: Grid;
  /** By schedule. A replay has the dispatches and their costs, unless it ended before its first plan. */
  readonly plans: ReadonlyMap<string, Plan>;
  readonly costs: ReadonlyMap<string, Costs>;
  /** The future cost of the water that all schedules began with. */
  readonly openingFutureCost: number;
  readonly imbalances: readonly Imbalance[];
  readonly flaws: readonly Flaw[];
  /** These two are empty for `solve`. */
  readonly operations: readonly Operation[];
  readonly replannings: readonly Replanning[];
  /** Why it failed, if it did. */
  readonly failure?: string;
  /** Of a live run: when it began, which may be before `grid`, and the main schedule's plan in force while it goes on. */
  readonly live?: { readonly start: number; readonly plan?: Plan };
}

/** Those that the run scored, in the order of the page. */
export function schedulesOf({ scenario, summary }: Run): string[] {
  const order = [summary.mainSchedule, 'steps15', ...rulesOf(scenario).map(({ name }) => name), 'live'];
  return [...new Set(order)].filter((schedule) => Object.hasOwn(summary.imbalanceMwh, schedule));
}

/** The schedules that have a plan or dispatch, in the order of the page. */
export function plansOf(run: Run): [string, Plan][] {
  const order = schedulesOf(run);
  return [...run.plans].sort(([a], [b]) => order.indexOf(a) - order.indexOf(b));
}

/** The worth of the water that a schedule used, less that of the water that flowed in. */
export function waterUsed({ costs, openingFutureCost }: Run, schedule: string): number | undefined {
  const own = costs.get(schedule);
  return own && own.future - openingFutureCost;
}

export function colorOf(run: Run, schedule: string): string {
  const own = schedulesOf(run).filter((name) => !SCHEDULE_COLORS.has(name));
  return SCHEDULE_COLORS.get(schedule) ?? furtherColor(own.indexOf(schedule));
}

/** The unit of money, which a scenario need not name. */
export function currencyOf({ scenario }: Run): string {
  return scenario.currency ?? 'currency units';
}
