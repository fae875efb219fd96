import { hasReserves, isRunOfRiver, UNIT_LISTS } from '../../scenario/system.js';
import type { Milp } from '../../solver/builder.js';
import { combine, type Expression } from '../../solver/expression.js';
import { type Domain, wholeDomain } from '../problem/domain.js';
import type { Problem } from '../problem/problem.js';
import { type Balance, powerBalance } from './balance.js';
import { type Context, newContext, type TwoWay } from './context.js';
import { peakCovers } from './covers.js';
import { futureCostCuts } from './cuts.js';
import { netFlow } from './net-flow.js';
import { outageLimits } from './outages.js';
import { type Reserves, reserves, whenCalled } from './reserves.js';
import { riverLimits } from './river-limits.js';
import { type Units, unitsOf } from './units.js';
import { type Reservoir, reservoir, runOfRiver } from './volumes.js';
import { type Waterways, waterways } from './waterways.js';

export interface Model extends Units {
  readonly problem: Problem;
  readonly milp: Milp;
  /** What built it, and can add to it. */
  readonly context: Context;
  /** The paper's objective is the MILP's plus this: the future cost at the opening volumes. */
  readonly baseline: number;
  /** The price of the soft limits that are broken. */
  readonly penalty: Expression;
  readonly twoWays: readonly TwoWay[];
  readonly reserves?: Reserves;
  readonly flows: readonly Waterways[];
  readonly reservoirs: readonly Reservoir[];
  readonly balances: readonly Balance[];
}

/** Reserve, too, has to fit in what an outage leaves. */
function outages(context: Context, units: Units, held?: Reserves): void {
  for (const list of UNIT_LISTS) {
    for (const [i, { mw }] of units[list].entries()) {
      const reserve = held?.units[list]?.[i];
      outageLimits(context, list, i, [mw, ...(reserve ? whenCalled(mw, reserve, list === 'cables') : [])]);
    }
  }
}

/** The model over a domain. `everyVolumeRow` keeps the volume limits that are unlikely to bind. */
export function buildModel(problem: Problem, domain: Domain, everyVolumeRow = false): Model {
  const context = newContext(problem, domain);
  const { system } = problem;
  const units = unitsOf(context);
  const held = hasReserves(system) ? reserves(context, units) : undefined;
  if (problem.outages.length > 0) outages(context, units, held);
  const flows = units.hydro.map((plant, m) => waterways(context, m, plant.discharge));
  for (const [m, plant] of units.hydro.entries()) riverLimits(context, m, flows[m], plant);
  const pumps = units.pumps.map(({ mw }) => mw);
  const reservoirs = system.hydro.map((plant, m) => {
    const net = netFlow(context, m, flows, pumps);
    return isRunOfRiver(plant)
      ? runOfRiver(context, m, net, flows[m].spillM3s)
      : reservoir(context, m, net, everyVolumeRow, held?.units.hydro?.[m]?.reserveUpMw);
  });
  const baseline = futureCostCuts(context, reservoirs);
  const balances = system.areas.map((_, a) => powerBalance(context, a, units));
  if (!problem.pricing)
    for (const [a, { lack }] of balances.entries()) peakCovers(context, a, units.thermal, lack);
  return {
    ...units,
    problem,
    context,
    milp: context.builder.build(),
    baseline,
    penalty: combine(context.penalties),
    twoWays: context.twoWays,
    reserves: held,
    flows,
    reservoirs,
    balances,
  };
}

/** The whole problem as one MILP with the paper's objective and an exact balance, for any solver to take. */
export function wholeMilp(problem: Problem): Milp {
  const { milp, baseline } = buildModel(
    { ...problem, exactBalance: true },
    wholeDomain(problem, 'integer'),
    true,
  );
  return { ...milp, offset: milp.offset + baseline };
}
