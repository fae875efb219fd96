// The problem that `solve` gives each schedule.

import type { Samples } from '../../inputs/by-target.js';
import type { AreaPrices, Trip } from '../../results/results.js';
import { horizonEnd } from '../../scenario/scenario.js';
import type { Ruled } from '../../scenario/schedules.js';
import { cubicGrid, stepGrid } from '../../scheduler/problem/grid.js';
import type { Problem } from '../../scheduler/problem/problem.js';
import { withSpread } from '../../scheduler/problem/steps.js';
import { withTrips } from '../../scheduler/problem/trips.js';
import { blockPremiums } from '../../scheduler/problem/varying.js';
import { openingProblem } from '../../scheduler/problem/window.js';

/** Whether its problem rests on the prices of imbalance. */
export function plansByPrices({ rule, system }: Ruled): boolean {
  return rule.tracking === 'economic' || system.markets.some(({ stepMinutes }) => stepMinutes);
}

/** One plan over the horizon, and the units that are tripped as it opens. Pace and lead time mean nothing here. */
export function problemFor(
  scenario: Ruled,
  samples: Samples,
  prices: readonly (readonly AreaPrices[])[],
): [Problem, Trip[]] {
  const { rule, horizon, anchor, start } = scenario;
  const end = horizonEnd(scenario);
  const grid =
    rule.shape === 'curves'
      ? cubicGrid(horizon, anchor, start, end)
      : stepGrid(rule.stepMinutes, anchor, start, end, horizon);
  const tracking = prices.map((area) => ({
    referencePerMwh: area.map(({ referencePerMwh }) => referencePerMwh),
    upPerMwh: area.map(({ upPerMwh = 0 }) => upPerMwh),
    downPerMwh: area.map(({ downPerMwh = 0 }) => downPerMwh),
    errorMw: 0,
  }));
  const problem = {
    ...openingProblem(scenario, grid, samples),
    ...blockPremiums(scenario, () => tracking),
    choosesCharge: true,
  };
  if (rule.tracking === 'exact') return withTrips(problem);
  return withTrips({ ...problem, tracking: withSpread(rule, tracking, samples.load) });
}
