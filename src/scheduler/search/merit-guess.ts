// A guess, from the merit order alone, at which units of a large fleet will run throughout, and which not at all.
import type { ThermalUnit } from '../../scenario/system.js';
import type { Fixing } from '../../solver/builder.js';
import { isConstant } from '../../solver/expression.js';
import { total } from '../../support/numbers.js';
import type { Model } from '../model/model.js';
import type { Problem } from '../problem/problem.js';
import { hasLargeFleet, SIFTING } from './policy.js';

function costPerMwhAtFullOutput({
  maxMw,
  costPerMwh,
  costSteps = [],
  noLoadCostPerHour = 0,
}: ThermalUnit): number {
  const rises = costSteps.map(
    (step, n) => (step.costPerMwh - (costSteps[n - 1]?.costPerMwh ?? costPerMwh)) * (maxMw - step.aboveMw),
  );
  return costPerMwh + (noLoadCostPerHour + total(rises)) / Math.max(1, maxMw);
}

/** The highest load that wind and sun leave, over all areas. */
function peakNetLoadMw({ loadMw, availableMw }: Problem): number {
  const sumAt = (curves: Problem['loadMw'], h: number): number => total(curves.map((curve) => curve[h][0]));
  return Math.max(...loadMw[0].map((_, h) => sumAt(loadMw, h) - sumAt(availableMw, h)));
}

/**
 * For each unit that is likely to be on or off throughout: its on/off columns, fixed at that state. It guesses nothing for a
 * small LP, which is quick anyway, nor for one that sets prices, which needs the exact duals.
 */
export function likelyStates({ problem, thermal, milp }: Model): Fixing[][] {
  if (!hasLargeFleet(problem) || problem.pricing || milp.rowLower.length <= SIFTING.rows) return [];
  const units = problem.system.thermal;
  const [costs, peakMw] = [units.map(costPerMwhAtFullOutput), peakNetLoadMw(problem)];
  let cheaperMw = 0;
  return [...units.keys()]
    .sort((a, b) => costs[a] - costs[b])
    .map((j) => {
      const share = cheaperMw / peakMw;
      cheaperMw += units[j].maxMw;
      if (share >= SIFTING.onBelow && share <= SIFTING.offAbove) return [];
      const state = Number(share < SIFTING.onBelow);
      const columns = thermal[j].on.flatMap((own) => own.columns);
      const isFree =
        thermal[j].on.every((own) => !isConstant(own) || own.constant === state) &&
        columns.every((own) => milp.columnLower[own] <= state && state <= milp.columnUpper[own]);
      return isFree ? columns.map((column): Fixing => [column, state]) : [];
    })
    .filter((fixings) => fixings.length > 0);
}
