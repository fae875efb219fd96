// From the cheapest plan to the one of that cost which an operator would run.
import { TOLERANCE } from '../../plan/plan.js';
import { relaxation } from '../../solver/builder.js';
import type { Expression } from '../../solver/expression.js';
import { onOptimalFace, settledColumns } from '../../solver/optimal-face.js';
import { newContext } from '../model/context.js';
import { areaPrice } from '../model/marginal.js';
import { preferences } from '../model/preferences.js';
import { keepsVolumeLimits } from '../model/solution.js';
import { thermalCommitment } from '../model/thermal-commitment.js';
import { fixedDomain } from '../problem/domain.js';
import { softPerMwh } from '../problem/penalties.js';
import type { Session } from './session.js';
import { leanings } from './settle-directions.js';
import { NO_SLACK_MWH, type Solved, solvedAt } from './solved.js';

function costsNoMore(other: Solved | undefined, than: Solved): other is Solved {
  const rounding = 1e-6 + 1e-11 * Math.abs(than.objective);
  return (
    other !== undefined &&
    other.objective <= than.objective + rounding &&
    other.slackMwh <= than.slackMwh + NO_SLACK_MWH
  );
}

/** A unit that costs nothing to keep on stays on, and one that also costs nothing to start is started. */
async function keepAvailable(session: Session, given: Solved): Promise<Solved> {
  let best = given;
  const { system, opening } = session.problem;
  for (const [j, unit] of system.thermal.entries()) {
    const { thermal } = best.commitment;
    const waits = unit.startupCost > 0 && opening.thermal[j].settled.at(-1) === 0;
    if (unit.minMw > 0 || unit.noLoadCostPerHour || waits || !thermal[j].includes(0)) continue;
    const always = { ...system, thermal: system.thermal.with(j, { ...unit, mustRun: true }) };
    const context = newContext({ ...session.problem, system: always }, fixedDomain(best.commitment));
    const on = thermalCommitment(context, j).on.map(({ constant }) => constant);
    if (String(on) === String(thermal[j])) continue;
    const other = await session.under({ ...best.commitment, thermal: thermal.with(j, on) }, { grace: true });
    if (costsNoMore(other, best)) best = other;
  }
  return best;
}

/**
 * Where supply just meets the load, any price up to the penalty is a dual of the LP. Without the shortfall that the plan
 * does not use, the dual is the cost of the last MW supplied.
 */
async function withTruePrices(session: Session, solved: Solved): Promise<Solved> {
  const { model, values, duals } = solved;
  const dear = softPerMwh(model.problem.system);
  if (
    model.balances.every((_, a) =>
      areaPrice(model, a, duals)
        .flat()
        .every((price) => Math.abs(price) < dear),
    )
  )
    return solved;
  const unused = model.balances
    .flatMap(({ slack }) => slack.flat(2).flatMap(({ columns }) => columns))
    .filter((column) => values[column] < TOLERANCE / 100);
  const milp = relaxation(
    model.milp,
    unused.map((column) => [column, values[column]]),
  );
  const lp = { ...milp, cost: milp.cost.slice() };
  for (const column of unused) lp.cost[column] = 0;
  const priced = await session.finishing(lp, {});
  if (!priced || !keepsVolumeLimits(model, priced.values)) return solved;
  return solvedAt({ ...model, milp: lp }, { ...priced, objective: solved.objective });
}

/** The preferred optimum of the same LP. The objective and the duals stay those of the first, and hold for it too. */
async function preferred(session: Session, given: Solved): Promise<Solved> {
  const solved = await withTruePrices(session, given);
  const { model, values } = solved;
  const settled = settledColumns(model.milp, solved);
  const wishes = preferences(model, ({ columns }: Expression) => columns.some((column) => !settled[column]));
  const wider = model.context.builder.build();
  const cost = new Float64Array(wider.cost.length);
  for (const [i, column] of wishes.columns.entries()) cost[column] += wishes.weights[i];
  const found = await session.finishing(
    { ...onOptimalFace(wider, solved, settled), cost, offset: 0 },
    { presolve: true },
  );
  const own = found?.values.slice(0, values.length);
  return own && keepsVolumeLimits(model, own) ? solvedAt(model, { ...solved, values: own }) : solved;
}

/** It chooses the directions of batteries and cables too, since the cheapest plan's may be as arbitrary as the rest. */
export async function breakTies(session: Session, cheapest: Solved): Promise<Solved> {
  const best = await keepAvailable(session, cheapest);
  if (best.model.twoWays.length === 0) return preferred(session, best);
  const { solved } = await session.solve(
    { ...fixedDomain(best.commitment), directions: undefined },
    { grace: true },
  );
  const open = solved && (await preferred(session, solved));
  if (open?.commitment.directions && costsNoMore(open, best)) return open;
  const turned =
    open && (await session.under({ ...best.commitment, directions: leanings(open) }, { grace: true }));
  const oneWay = costsNoMore(turned, best) ? turned : await session.under(best.commitment, { grace: true });
  return oneWay ? preferred(session, oneWay) : best;
}
