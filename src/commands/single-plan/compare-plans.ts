import type { EnergyTables, Imbalance } from '../../results/imbalance.js';
import { type Account, type Comparison, Ledger, storedAfter } from '../../results/ledger.js';
import type { AreaPrices } from '../../results/results.js';
import { shortfallOf } from '../../results/shortfall.js';
import type { System } from '../../scenario/system.js';
import { finalFutureCost, operatingCost } from '../../simulator/cost.js';
import type { Timed } from './solve-all.js';

/** The bottom line of the schedules that have a plan, the main one first. Each is as exact as its proven bound. */
export function comparePlans(
  system: System,
  solved: ReadonlyMap<string, Timed>,
  rows: readonly Imbalance[],
  prices: readonly AreaPrices[],
  tables: EnergyTables,
): Comparison {
  const ledger = new Ledger([...solved.keys()]);
  for (const [name, { plan, timedOut }] of solved) {
    const costs = { operating: operatingCost(system, plan), future: finalFutureCost(system, plan) };
    Object.assign(ledger.accounts.get(name) as Account, costs, {
      shortfallMwh: shortfallOf(plan),
      storedMwh: storedAfter(plan),
      steps: 1,
      timeouts: Number(timedOut),
    });
  }
  ledger.settle(rows, prices);
  return ledger.comparison(tables, (name, cost) => {
    const { objective, bound } = solved.get(name) as Timed;
    return Number.isFinite(bound) ? objective - bound : Math.abs(cost);
  });
}
