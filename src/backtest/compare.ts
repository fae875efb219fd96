// From the days' results to each variant's figures, and their spread over days.

import type { RollingSummary } from '../results/summary.js';
import { mean, total } from '../support/numbers.js';
import {
  type DailyMoneySaving,
  type DailySaving,
  dailyMoneySaving,
  dailySaving,
  hasPair,
  type Pair,
  savingOn,
  totalCostOf,
  variantSavingOn,
} from './savings.js';

type Table = Readonly<Record<string, Readonly<Record<string, number>> | undefined>>;

export type DayResult = { readonly variant: string; readonly day: string; readonly hours: number } & (
  | {
      readonly status: 'finished';
      readonly folder?: string;
      readonly report?: string;
      readonly summary: RollingSummary;
    }
  | { readonly status: 'failed'; readonly error: string }
  | { readonly status: 'pending' }
);

export interface Spread {
  readonly mean: number;
  /** The sample standard deviation, which one day does not have. */
  readonly sd: number | null;
  readonly min: number;
  readonly median: number;
  readonly max: number;
}

/** The main schedule's imbalance against a rival's, as a fraction: -0.34 is 34% less. */
export interface Comparison {
  /** Of the sums over all days. */
  readonly overall: number;
  readonly daily: Spread;
  /** The days on which it has less. */
  readonly daysBetter: number;
}

/** Each is per day, for all areas together. */
export interface Figures {
  readonly mainSchedule: string;
  /** By rival. */
  readonly savings: Readonly<Record<string, DailySaving>>;
  /** The pairs of schedules that were asked for, as far as the variant has them. */
  readonly comparisons?: readonly (Pair & DailySaving)[];
  /** What the main schedule saves in total cost against the first variant's. The first variant has none. */
  readonly againstFirst?: DailyMoneySaving;
  /** By schedule. */
  readonly totalCost: Readonly<Record<string, Spread>>;
  readonly imbalanceMwh: Readonly<Record<string, Spread>>;
  readonly balancingCost?: Readonly<Record<string, Spread>>;
  /** Without rivals that have no imbalance. */
  readonly against: Partial<Record<string, Comparison>>;
  readonly cost: Spread;
  /** The main schedule's total cost less the first variant's on the same day, which takes out most of what days differ by. */
  readonly extraCost: Spread;
  readonly shortfallMwh: Spread;
}

/** Less than this is rounding, and nothing to take a ratio to. */
const NO_MWH = 1e-6;

export function spreadOf(values: readonly number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  const [count, centre] = [values.length, mean(values)];
  const squares = total(values.map((value) => (value - centre) ** 2));
  return {
    mean: centre,
    sd: count > 1 ? Math.sqrt(squares / (count - 1)) : null,
    min: sorted[0],
    median: mean(sorted.slice((count - 1) >> 1, (count >> 1) + 1)),
    max: sorted[count - 1],
  };
}

/** By schedule, the sum over areas. The operator's schedule has none unless it covers every area. */
export function areaTotals(table: Table = {}): Record<string, number> {
  const areas = Math.max(0, ...Object.values(table).map((byArea) => Object.keys(byArea ?? {}).length));
  const sums = Object.entries(table).map(
    ([schedule, byArea]) => [schedule, Object.values(byArea ?? {})] as const,
  );
  return Object.fromEntries(
    sums
      .filter(([, values]) => values.length >= areas)
      .map(([schedule, values]) => [schedule, total(values)]),
  );
}

/** For the schedules that every day has. */
function spreadsOf(tables: readonly (Table | undefined)[]): Record<string, Spread> {
  const days = tables.map(areaTotals);
  const schedules = Object.keys(days[0]).filter((schedule) =>
    days.every((day) => Object.hasOwn(day, schedule)),
  );
  return Object.fromEntries(
    schedules.map((schedule) => [schedule, spreadOf(days.map((day) => day[schedule]))]),
  );
}

/** One day's change against a rival. */
export function changeAgainst(
  rival: string,
  { imbalanceMwh, mainSchedule }: RollingSummary,
): number | undefined {
  const mwh = areaTotals(imbalanceMwh);
  return mwh[rival] > NO_MWH ? mwh[mainSchedule] / mwh[rival] - 1 : undefined;
}

/** `baseline` has the first variant's summaries of the same days. For that variant, it is `days` itself. */
export function figuresOf(
  days: readonly RollingSummary[],
  baseline: readonly RollingSummary[],
  pairs: readonly Pair[],
): Figures {
  const imbalanceMwh = spreadsOf(days.map((day) => day.imbalanceMwh));
  const balancingCost = spreadsOf(days.map((day) => day.balancingCost));
  const against: Figures['against'] = {};
  const [{ mainSchedule, schedules, savings }] = days;
  const rivals = Object.keys(savings);
  for (const rival of rivals) {
    const changes = days.flatMap((day) => changeAgainst(rival, day) ?? []);
    if (changes.length === 0) continue;
    against[rival] = {
      overall: imbalanceMwh[mainSchedule].mean / imbalanceMwh[rival].mean - 1,
      daily: spreadOf(changes),
      daysBetter: changes.filter((change) => change < 0).length,
    };
  }
  return {
    mainSchedule,
    savings: Object.fromEntries(
      rivals.map((name) => [name, dailySaving(days.map((day) => day.savings[name]))]),
    ),
    ...(pairs.length > 0 && {
      comparisons: pairs
        .filter((pair) => hasPair(days[0], pair))
        .map((pair) => ({ ...pair, ...dailySaving(days.map((day) => savingOn(day, pair))) })),
    }),
    ...(days !== baseline && {
      againstFirst: dailyMoneySaving(days.map((day, d) => variantSavingOn(day, baseline[d]))),
    }),
    totalCost: Object.fromEntries(
      Object.keys(schedules).map((name) => [
        name,
        spreadOf(days.map((day) => day.schedules[name].totalCost)),
      ]),
    ),
    imbalanceMwh,
    ...(Object.hasOwn(balancingCost, mainSchedule) && { balancingCost }),
    against,
    cost: spreadOf(days.map(({ cost }) => cost)),
    extraCost: spreadOf(days.map((day, d) => totalCostOf(day) - totalCostOf(baseline[d]))),
    shortfallMwh: spreadOf(days.map(({ shortfallMwh }) => shortfallMwh)),
  };
}

/** A variant's summaries by day. */
export function finishedDays(results: readonly DayResult[], variant: string): Map<string, RollingSummary> {
  return new Map(
    results.flatMap((result) =>
      result.variant === variant && result.status === 'finished' ? [[result.day, result.summary]] : [],
    ),
  );
}

/** The days that all variants finished. One that finished none is left out, or it would leave nothing to compare. */
export function commonDays(variants: readonly ReadonlyMap<string, RollingSummary>[]): string[] {
  const [first, ...others] = variants.filter((days) => days.size > 0);
  return [...(first?.keys() ?? [])].filter((day) => others.every((days) => days.has(day)));
}
