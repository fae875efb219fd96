import { generatorsOf } from '../../scenario/plants.js';
import { hasReserves, isRunOfRiver, reservoirsOf, UNIT_LISTS } from '../../scenario/system.js';
import type { Milp } from '../../solver/builder.js';
import { combine, type Expression } from '../../solver/expression.js';
import type { Places } from '../../solver/places.js';
import { type Domain, wholeDomain } from '../problem/domain.js';
import type { Problem } from '../problem/problem.js';
import { type Balance, powerBalance } from './balance.js';
import { varyingCapacity } from './cables.js';
import { changeCosts } from './change-costs.js';
import { type Context, newContext, type TwoWay } from './context.js';
import { peakCovers } from './covers.js';
import { futureCostCuts } from './cuts.js';
import { netFlow } from './net-flow.js';
import { orderLimits } from './orders.js';
import { outageLimits } from './outages.js';
import { type Reserves, reserves, upwardReserve } from './reserves.js';
import { ringLimits } from './rings.js';
import { riverLimits } from './river-limits.js';
import { sharedRamps } from './shared-ramps.js';
import { type PlantDischarge, plantDischarge } from './turbines.js';
import { whenCalled } from './unit-reserve.js';
import { type Units, unitsOf } from './units.js';
import { type ReservoirModel, reservoir, runOfRiver } from './volumes.js';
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
  /** It has binaries that keep power from going round a ring of cables. */
  readonly choosesWays: boolean;
  readonly reserves?: Reserves;
  /** Per reservoir, like `reservoirs`. */
  readonly flows: readonly Waterways[];
  /** By the position of each plant that has generators. */
  readonly discharges: ReadonlyMap<number, PlantDischarge>;
  readonly reservoirs: readonly ReservoirModel[];
  readonly balances: readonly Balance[];
}

/** Reserve, too, has to fit in what an outage leaves. */
function outages(context: Context, units: Units, held?: Reserves): void {
  // The range of a market or a line has its outages in it.
  for (const list of UNIT_LISTS.filter((own) => own !== 'markets' && own !== 'lines')) {
    for (const [i, { mw }] of units[list].entries()) {
      const reserve = held?.units[list]?.[i];
      outageLimits(context, list, i, [mw, ...(reserve ? whenCalled(mw, reserve, list === 'cables') : [])]);
    }
  }
}

/** The model over a domain. `everyRow` keeps what is unlikely to bind: some volume limits, and a MILP's rule on rings. */
export function buildModel(problem: Problem, domain: Domain, everyRow = false, places?: Places): Model {
  const context = newContext(problem, domain, places);
  const { system } = problem;
  const units = unitsOf(context);
  const held = hasReserves(system) ? reserves(context, units) : undefined;
  if (problem.outages.length > 0) outages(context, units, held);
  for (const [l, { mw }] of units.cables.entries()) {
    const reserve = held?.units.cables?.[l];
    varyingCapacity(context, l, [mw, ...(reserve ? whenCalled(mw, reserve, true) : [])]);
  }
  sharedRamps(context, units.cables, held?.units.cables);
  changeCosts(context, units);
  const choosesWays = everyRow && domain.directions === 'integer';
  ringLimits(context, units.cables, choosesWays);
  const discharges = new Map<number, PlantDischarge>();
  const flows = reservoirsOf(system).map((_, m): Waterways => {
    const generators = generatorsOf(system, m).map((g) => units.hydro[g]);
    if (generators.length > 0) discharges.set(m, plantDischarge(context, m, generators));
    return waterways(context, m, discharges.get(m)?.m3s ?? units.hydro[m].discharge);
  });
  for (const [m, own] of flows.entries()) riverLimits(context, m, own, units.hydro);
  orderLimits(context, units, flows, held);
  const pumps = units.pumps.map(({ mw }) => mw);
  const reservoirs = reservoirsOf(system).map((plant, m) => {
    const net = netFlow(context, m, flows, pumps);
    return isRunOfRiver(plant)
      ? runOfRiver(context, m, net, flows[m].spillM3s)
      : reservoir(context, m, net, everyRow, upwardReserve(problem, held, m));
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
    choosesWays,
    reserves: held,
    flows,
    discharges,
    reservoirs,
    balances,
  };
}

/** The whole problem as one MILP with the paper's objective, for any solver to take. It forbids shortfall, or prices it. */
export function wholeMilp(problem: Problem, exactBalance = true, places?: Places): Milp {
  const { milp, baseline } = buildModel(
    { ...problem, exactBalance },
    wholeDomain(problem, 'integer'),
    true,
    places,
  );
  return { ...milp, offset: milp.offset + baseline };
}
