import { TOLERANCE, TOLERANCE_MM3 } from '../../plan/plan.js';
import { mean } from '../../support/numbers.js';
import { areaPrice } from '../model/marginal.js';
import type { Priced } from '../model/read-plan.js';
import { hoursOf } from '../model/smooth-knots.js';
import { curveAt } from '../model/solution.js';
import { softPerMwh } from '../problem/penalties.js';
import type { Found } from '../search/loop.js';
import { EDGES } from '../search/policy.js';
import type { Session } from '../search/session.js';
import { NO_SLACK_MWH, type Solved } from '../search/solved.js';
import { edgePressure } from '../search/zone-edges.js';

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
async function nudged(session: Session, solved: Solved, eased: boolean): Promise<Priced> {
  const { model, values, duals } = solved;
  const { problem, milp, balances } = model;
  const dear = softPerMwh(problem.system);
  const empty = model.reservoirs.flatMap(({ levels = [] }, m) =>
    problem.opening.reservoirs[m].volumeMm3 < TOLERANCE_MM3 ? levels : [],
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
        for (const [k, { columns }] of slack[side][h].entries()) {
          const hours = hoursOf(problem, model.smooth, h, k);
          for (const column of hours > 0 ? columns : [])
            [cost[column], columnUpper[column]] = [sign * ordinary[h] * hours, NUDGE_MW];
        }
      }
    }
  }
  const columnLower = milp.columnLower.slice();
  for (const { columns } of empty) columnLower[columns[0]] -= NUDGE_WATER;
  const priced = await session.finishing(
    { ...milp, cost, columnLower, columnUpper },
    { basis: solved.basis },
  );
  return priced ? { ...solved, values: priced.values, duals: priced.duals } : solved;
}

/**
 * The duals that price a plan. Its LP holds each running plant in one zone, and a plant at the edge of its zone cannot follow
 * the load, although only its efficiency changes there. Something far cheaper or dearer would then set the price. So prices come
 * from the LP in which running plants may cross such edges, unless crossing them would hide some of the plan's shortfall.
 */
export async function truePrices({ session, best: plan, revised }: Found, eased: boolean): Promise<Priced> {
  // A plan that only carries the commitment on is soon replaced, so its prices matter only while it is executed.
  const until = revised ? Infinity : (session.problem.executedUntil ?? Infinity);
  const freed = edgePressure(plan, until) > EDGES.mendsPrices && (await session.withZonesFreed(plan));
  return nudged(session, freed && freed.slackMwh > plan.slackMwh - NO_SLACK_MWH ? freed : plan, eased);
}
