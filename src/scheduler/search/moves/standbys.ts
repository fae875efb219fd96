// The idle units of a large fleet that are cheapest to call on.
import { TOLERANCE } from '../../../plan/plan.js';
import type { ThermalUnit } from '../../../scenario/system.js';
import { evaluate } from '../../../solver/expression.js';
import { curveAt } from '../../model/solution.js';
import { fixedDomain } from '../../problem/domain.js';
import type { Move } from '../move.js';
import { NO_SLACK_MWH } from '../solved.js';

/** What it costs to start a unit and to run it at its minimum for as long as it must, per MW that it can then give. */
function standbyCost(unit: ThermalUnit): number {
  const hourly = (unit.noLoadCostPerHour ?? 0) + unit.minMw * unit.costPerMwh;
  const run =
    (unit.startupSteps?.at(-1)?.startupCost ?? unit.startupCost) +
    unit.shutdownCost +
    hourly * Math.max(1, unit.minUpMinutes / 60);
  return run / Math.max(1, unit.maxMw);
}

/** The cheapest of the `idle` ones, until they could stand in for `mw`. */
export function cheapestIdle(
  units: readonly ThermalUnit[],
  idle: readonly number[],
  mw: number,
): Set<number> {
  const chosen = new Set<number>();
  let left = mw;
  for (const j of idle.toSorted((a, b) => standbyCost(units[a]) - standbyCost(units[b]))) {
    if (left <= 0) break;
    chosen.add(j);
    left -= units[j].maxMw;
  }
  return chosen;
}

/**
 * Commits standbys for the shortfall that lies beyond the period under way, by rounding up an LP. Nothing starts before the
 * next revision, so this need not be the cheapest way. It keeps the plan from showing a scarcity that will not come.
 */
export const standbys: Move = async (
  { problem: { system, grid }, best, carried },
  { cover = 0 },
  { relax },
) => {
  if (!best || !carried || carried.due || best.slackMwh < carried.slackMwh + NO_SLACK_MWH) return undefined;
  const { model, values, commitment } = best;
  const called = new Set<number>();
  for (const [a, { shortfall }] of model.balances.entries()) {
    for (const [h, piece] of curveAt(shortfall, values).entries()) {
      const mw = Math.max(...piece);
      if (grid.knots[h] < grid.nodes[1] || mw <= TOLERANCE) continue;
      const idle = [...system.thermal.keys()].filter((j) =>
        model.thermal[j].envelope[h].some(({ constant }) => constant < 1),
      );
      const local = idle.filter((j) => system.thermal[j].area === system.areas[a].id);
      for (const among of [idle, local])
        for (const j of cheapestIdle(system.thermal, among, cover * mw)) called.add(j);
    }
  }
  if (called.size === 0) return undefined;
  const open = commitment.thermal.map((unit, j) => unit.map((on) => (called.has(j) && !on ? undefined : on)));
  const solved = await relax({ ...fixedDomain(commitment), thermal: open });
  const thermal = solved?.model.thermal.map(({ on }) =>
    on.map((state) => Number(evaluate(state, solved.values) > 1e-6)),
  );
  return thermal && { commitment: { ...commitment, thermal } };
};
