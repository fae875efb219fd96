// The bottom line: what each schedule costs in all, by one rule, and what the main one saves against the others.

import type { ReferenceSource } from '../inputs/prices.js';
import type { Plan } from '../plan/plan.js';
import { total } from '../support/numbers.js';
import type { BreachCosts } from './breaches.js';
import { type Findings, type FindingsSummary, findingsSummary } from './findings.js';
import type { EnergyTable, EnergyTables, Imbalance } from './imbalance.js';
import type { AreaPrices } from './results.js';
import type { SearchMargin } from './search-margin.js';

/** One schedule's sums so far. It is part of the checkpoint's format. */
export interface Account {
  operating: number;
  /** Of the water that is left. */
  future: number;
  energyCost: number;
  storageCost: number;
  breachCost: number;
  reserveCost: number;
  shortfallMwh: number;
  steps: number;
  fallbacks: number;
  timeouts: number;
  worstGap?: number;
  /** An account of an earlier release has none. */
  margin?: SearchMargin;
  /** The samples in which it did not run, and is counted as the main schedule. */
  absent: number;
  /** What its batteries hold. */
  storedMwh: number;
}

export const NO_ACCOUNT: Readonly<Account> = {
  ...{
    operating: 0,
    future: 0,
    energyCost: 0,
    storageCost: 0,
    breachCost: 0,
    reserveCost: 0,
    shortfallMwh: 0,
  },
  ...{ steps: 0, fallbacks: 0, timeouts: 0, absent: 0, storedMwh: 0 },
};

/** The reference prices of one area so far. It is part of the checkpoint's format. */
export interface PriceRecord {
  readonly source: ReferenceSource;
  readonly sum: number;
  readonly count: number;
  readonly min: number;
  readonly max: number;
  /** The samples in which the area's market was at its limit, if any. */
  readonly marketAtLimit?: number;
  /** Those for which the price could not be derived. */
  readonly notDerived?: number;
}

export interface ScheduleTotals extends BreachCosts, FindingsSummary {
  /** Fuel, starts and the rest of operation, and the future cost of the water that is left. */
  readonly cost: number;
  /** The energy that it left to others, less what it gave them, at the reference price. */
  readonly energyCost: number;
  readonly balancingCost: number;
  /** The energy that its batteries have lost since the start, at the mean reference price. A gain is negative. */
  readonly storageCost: number;
  /** The sum of those four and `breachCost`. */
  readonly totalCost: number;
  /** How far its plans were above their bounds. A better search could lower `totalCost` by that. */
  readonly searchTolerance: number;
  readonly shortfallMwh: number;
  readonly fallbacks: number;
  /** Attempts to plan. */
  readonly steps: number;
  /** Those that the time limit cut short. */
  readonly timeouts: number;
  /** In a rolling run: the largest gap that a revision of its commitment left. */
  readonly worstGap?: number;
  /** What the validator finds in its dispatch, where that is kept. */
  readonly violations?: number;
}

/** The keys of those totals that are numbers. */
export type TotalsFigure = Exclude<keyof ScheduleTotals, keyof FindingsSummary>;

/** Another schedule's figures less the main one's, so that a positive one is a saving. */
export interface Saving {
  /** Of `totalCost`. */
  readonly net: number;
  /** How far the plans of the two schedules were above their bounds, together. A better search could move `net` by that. */
  readonly searchTolerance: number;
  readonly imbalanceMwh: number;
  /** The part of that by which the other schedule's forecast was worse. */
  readonly forecastMwh: number;
  /** The rest. */
  readonly shapeMwh: number;
  /** What its batteries end with. */
  readonly storedMwh: number;
}

/** The same run under several variations of the search. Each list has a figure per run, and begins with the summary's own. */
export interface Repeats {
  readonly totalCost: Readonly<Record<string, readonly number[]>>;
  readonly net: Readonly<Record<string, readonly number[]>>;
  /** The largest `net` less the smallest. */
  readonly spread: Readonly<Record<string, number>>;
}

export interface Comparison {
  /** The schedule that the top-level figures are of: `continuous`, unless that is left out. */
  readonly mainSchedule: string;
  readonly schedules: Readonly<Record<string, ScheduleTotals>>;
  /** Against each schedule but the main one and `live`, whose cost of operation is unknown. */
  readonly savings: Readonly<Record<string, Saving>>;
  readonly repeats?: Repeats;
  /** By area: the price of energy that every schedule was settled at. */
  readonly referencePerMwh: Readonly<Record<string, Omit<PriceRecord, 'sum' | 'count'> & { mean: number }>>;
}

/** A schedule's sum over the areas. */
export function sumOf(table: EnergyTable | undefined, schedule: string): number | undefined {
  return table && Object.hasOwn(table, schedule) ? total(Object.values(table[schedule])) : undefined;
}

/** What the batteries hold at the end of a plan. */
export function storedAfter({ batteries = {} }: Plan): number {
  return total(Object.values(batteries).map(({ energyMwh }) => energyMwh[energyMwh.length - 1]));
}

/** The accounts of the schedules, the main one first, and the prices that they were settled at. */
export class Ledger {
  readonly accounts: ReadonlyMap<string, Account>;
  private readonly prices: Map<string, PriceRecord>;

  /** A schedule that `saved` lacks is counted as the main one so far, which has run for `samples`. */
  constructor(names: readonly string[], saved?: SavedLedger) {
    const known = new Map(saved?.accounts);
    const main = known.get(names[0]) ?? NO_ACCOUNT;
    const late = {
      ...main,
      steps: 0,
      fallbacks: 0,
      timeouts: 0,
      worstGap: undefined,
      absent: saved?.samples ?? 0,
    };
    // An account of an earlier release lacks some of the sums.
    this.accounts = new Map(names.map((name) => [name, { ...NO_ACCOUNT, ...(known.get(name) ?? late) }]));
    this.prices = new Map(saved?.prices);
    this.samples = saved?.samples ?? 0;
  }

  /** That the main schedule has run. */
  samples: number;

  get saved(): SavedLedger {
    return { accounts: [...this.accounts], prices: [...this.prices], samples: this.samples };
  }

  settle(rows: readonly Imbalance[], prices: readonly AreaPrices[]): void {
    for (const { schedule, counted, energyCost = 0 } of rows) {
      const account = this.accounts.get(schedule);
      if (account && counted) account.energyCost += energyCost;
    }
    for (const { area, referencePerMwh: price, ...now } of prices) {
      const known = this.prices.get(area);
      const { sum = 0, count = 0, min = price, max = price } = known ?? {};
      const [marketAtLimit, notDerived] = (['marketAtLimit', 'notDerived'] as const).map(
        (key) => (known?.[key] ?? 0) + Number(now[key] ?? false),
      );
      this.prices.set(area, {
        source: now.marketAtLimit && marketAtLimit <= count ? 'market' : now.source,
        ...{ sum: sum + price, count: count + 1, min: Math.min(min, price), max: Math.max(max, price) },
        ...(marketAtLimit > 0 && { marketAtLimit }),
        ...(notDerived > 0 && { notDerived }),
      });
    }
  }

  /** `tolerance` gives what the search may have left in a schedule's cost. */
  comparison(
    tables: EnergyTables,
    tolerance: (schedule: string, cost: number) => number,
    findings: ReadonlyMap<string, Findings>,
    violations?: ReadonlyMap<string, readonly string[]>,
  ): Comparison {
    const all = [...this.accounts].map(([name, account]): [string, ScheduleTotals] => {
      const { operating, future, energyCost, storageCost, breachCost, reserveCost, worstGap } = account;
      const { shortfallMwh, fallbacks, steps, timeouts } = account;
      const [cost, balancingCost] = [operating + future, sumOf(tables.balancingCost, name) ?? 0];
      const totalCost = cost + energyCost + balancingCost + storageCost + breachCost;
      return [
        name,
        {
          ...{ cost, energyCost, balancingCost, storageCost, breachCost, reserveCost, totalCost },
          ...{ searchTolerance: tolerance(name, cost), shortfallMwh, fallbacks, steps, timeouts },
          ...(worstGap !== undefined && { worstGap }),
          ...(violations?.has(name) && { violations: violations.get(name)?.length }),
          ...findingsSummary(findings.get(name) as Findings),
        },
      ];
    });
    const [[mainSchedule, main], ...rivals] = all;
    const savings = rivals.map(([name, rival]): [string, Saving] => {
      const [imbalanceMwh, forecastMwh] = [tables.imbalanceMwh, tables.forecastErrorMwh].map(
        (table) => (sumOf(table, name) ?? 0) - (sumOf(table, mainSchedule) ?? 0),
      );
      const net = rival.totalCost - main.totalCost;
      const [theirs, ours] = [name, mainSchedule].map((own) => (this.accounts.get(own) as Account).storedMwh);
      const searchTolerance = rival.searchTolerance + main.searchTolerance;
      return [
        name,
        {
          net,
          searchTolerance,
          imbalanceMwh,
          forecastMwh,
          shapeMwh: imbalanceMwh - forecastMwh,
          storedMwh: theirs - ours,
        },
      ];
    });
    const references = [...this.prices].map(([area, { sum, count, ...rest }]) => [
      area,
      { ...rest, mean: sum / count },
    ]);
    return {
      mainSchedule,
      schedules: Object.fromEntries(all),
      savings: Object.fromEntries(savings),
      referencePerMwh: Object.fromEntries(references),
    };
  }
}

export interface SavedLedger {
  readonly accounts: readonly (readonly [string, Account])[];
  readonly prices: readonly (readonly [string, PriceRecord])[];
  readonly samples: number;
}
