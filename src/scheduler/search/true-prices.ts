import { TOLERANCE, TOLERANCE_MM3 } from '../../plan/plan.js';
import { mean } from '../../support/numbers.js';
import { shareOf } from '../model/context.js';
import { areaPrice } from '../model/marginal.js';
import { curveAt } from '../model/solution.js';
import { softPerMwh } from '../problem/penalties.js';
import type { Session } from './session.js';
import type { Solved } from './solved.js';

/** Well above the solver's tolerance, and too little to change which units are marginal. */
const NUDGE_MW = 1e-4;
/** Likewise, in m³/s over an hour. */
const NUDGE_WATER = 1e-3;

/** The marginal cost of the dearest thermal unit that gives anything in each interval, or zero. */
function dearestRunning({ model, values }: Solved): number[] {
  const { system, grid } = model.problem;
  const outputs = model.thermal.map(({ mw }) => curveAt(mw, values));
  return grid.knots
    .slice(1)
    .map((_, h) =>
      Math.max(
        0,
        ...system.thermal.map(({ costPerMwh }, j) => (mean(outputs[j][h]) > TOLERANCE ? costPerMwh : 0)),
      ),
    );
}

/**
 * Where supply just meets the load, any price up to the penalty is a dual of the LP. Offering a trifle of power at an
 * ordinary price, in place of the shortfall that the plan does not use, picks the dual that is nearest to that price.
 * A load curve that was `eased` is always just met somewhere. In the same way, a reservoir that opens empty gets a trifle of
 * water, so that its dual is what more would save, and not what less would cost.
 */
export async function withTruePrices(session: Session, solved: Solved, eased: boolean): Promise<Solved> {
  const { model, values, duals } = solved;
  const { problem, milp, balances } = model;
  const dear = softPerMwh(problem.system);
  const empty = model.reservoirs.flatMap(({ levels = [] }, m) =>
    problem.opening.hydro[m].volumeMm3 < TOLERANCE_MM3 ? levels : [],
  );
  if (
    !eased &&
    empty.length === 0 &&
    balances.every((_, a) =>
      areaPrice(model, a, duals)
        .flat()
        .every((price) => Math.abs(price) < dear),
    )
  )
    return solved;
  const [cost, columnUpper, ordinary] = [milp.cost.slice(), milp.columnUpper.slice(), dearestRunning(solved)];
  for (const { slack, shortfall } of balances) {
    for (const [h, piece] of curveAt(shortfall, values).entries()) {
      if (piece.some((mw) => Math.abs(mw) > TOLERANCE)) continue;
      for (const [side, sign] of [1, -1].entries()) {
        for (const column of slack[side][h].flatMap(({ columns }) => columns))
          [cost[column], columnUpper[column]] = [sign * ordinary[h] * shareOf(problem, h), NUDGE_MW];
      }
    }
  }
  const columnLower = milp.columnLower.slice();
  for (const { columns } of empty) columnLower[columns[0]] -= NUDGE_WATER;
  const priced = await session.finishing(
    { ...milp, cost, columnLower, columnUpper },
    { basis: solved.basis },
  );
  return priced ? { ...solved, duals: priced.duals } : solved;
}
