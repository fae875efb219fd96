import type { Expression } from '../../solver/expression.js';
import { onOptimalFace, settledColumns } from '../../solver/optimal-face.js';
import { reduceFeasible } from '../../solver/reduce.js';
import { newContext } from '../model/context.js';
import { preferences } from '../model/preferences.js';
import { keepsVolumeLimits } from '../model/solution.js';
import { thermalCommitment } from '../model/thermal-commitment.js';
import { fixedDomain } from '../problem/domain.js';
import { isFixedNetwork } from '../problem/network.js';
import type { Session } from '../search/session.js';
import { leanings } from '../search/settle-directions.js';
import { NO_SLACK_MWH, type Solved, solvedAt } from '../search/solved.js';

function costsNoMore(other: Solved | undefined, than: Solved): other is Solved {
  const rounding = 1e-6 + 1e-11 * Math.abs(than.objective);
  return (
    other !== undefined &&
    other.earlyWeir === undefined &&
    other.objective <= than.objective + rounding &&
    other.slackMwh <= than.slackMwh + NO_SLACK_MWH &&
    (other.exact || !than.exact)
  );
}

/** A unit that costs nothing to keep on stays on, and one that also costs nothing to start is started. */
async function keepAvailable(session: Session, given: Solved): Promise<Solved> {
  let best = given;
  const { system, opening } = session.problem;
  for (const [j, unit] of system.thermal.entries()) {
    const { thermal } = best.commitment;
    const waits = (unit.startupCost > 0 || unit.startupSteps) && opening.thermal[j].settled.at(-1) === 0;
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

/** A first plan has none to stay near, so it keeps one commitment throughout if that costs no more. */
async function keepSteady(session: Session, best: Solved): Promise<Solved> {
  const held = (states: readonly number[]): number[] =>
    states.map(() => states[Math.floor(states.length / 2)]);
  const { thermal, hydro } = best.commitment;
  const steady = { thermal: thermal.map(held), hydro: hydro.map(held) };
  if (session.problem.continues || String([steady.thermal, steady.hydro]) === String([thermal, hydro]))
    return best;
  const other = await session.under(steady, { grace: true });
  return costsNoMore(other, best) ? other : best;
}

/** The preferred optimum of the same LP. The objective and the duals stay those of the first, and hold for it too. */
export async function preferred(session: Session, solved: Solved): Promise<Solved> {
  const { model, values } = solved;
  const settled = settledColumns(model.milp, solved);
  if (!settled.includes(0)) return solved;
  const wishes = preferences(model, ({ columns }: Expression) => {
    for (const column of columns) if (!settled[column]) return true;
    return false;
  });
  const wider = model.context.builder.build();
  const cost = new Float64Array(wider.cost.length);
  for (let i = 0; i < wishes.columns.length; i++) cost[wishes.columns[i]] += wishes.weights[i];
  const { lp, expand } = reduceFeasible({ ...onOptimalFace(wider, solved, settled), cost });
  const found = await session.finishing(lp, {});
  const own = found && expand(found.values).slice(0, values.length);
  const chosen = own && keepsVolumeLimits(model, own) ? solvedAt(model, { ...solved, values: own }) : solved;
  if (chosen.earlyWeir !== undefined && solved.earlyWeir === undefined) return solved;
  // Sending power round a ring may be one of the equally cheap ways to spill less.
  return model.context.domain.directions && !chosen.commitment.directions ? solved : chosen;
}

/** It chooses the directions of batteries and cables too, since the cheapest plan's may be as arbitrary as the rest. */
async function chooseAmongEqual(session: Session, cheapest: Solved): Promise<Solved> {
  const best = await keepAvailable(session, await keepSteady(session, cheapest));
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
  return preferred(session, costsNoMore(oneWay, best) ? oneWay : best);
}

/** The preferred plan among those that cost no more. It is kept, since settling the heads asks for it before the finish does. */
export async function breakTies(session: Session, cheapest: Solved): Promise<Solved> {
  // In a large network, that takes longer than the search itself.
  if (isFixedNetwork(session.problem)) return cheapest;
  const chosen = session.preferredTo.get(cheapest) ?? (await chooseAmongEqual(session, cheapest));
  session.preferredTo.set(cheapest, chosen);
  return chosen;
}
