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
import type { ModelCurve } from './context.js';
import { type Context, newContext, type TwoWay } from './context.js';
import { peakCovers } from './covers.js';
import { futureCostCuts } from './cuts.js';
import { fillRamps } from './hydro-ramps.js';
import { movementCost } from './movement.js';
import { netFlow } from './net-flow.js';
import { orderLimits } from './orders.js';
import { outageLimits } from './outages.js';
import { type Reserves, reserves, upwardReserve } from './reserves.js';
import { ringLimits } from './rings.js';
import { riverLimits } from './river-limits.js';
import { sharedRamps } from './shared-ramps.js';
import { tunnelFlows, tunnelLaws } from './tunnels.js';
import { type PlantDischarge, plantDischarge } from './turbines.js';
import { whenCalled } from './unit-reserve.js';
import { type Units, unitsOf } from './units.js';
import { type ReservoirModel, reservoir, runOfRiver } from './volumes.js';
import { type Waterways, waterways } from './waterways.js';
import type { Weir } from './weirs.js';
import { hasWeir, weir } from './weirs.js';

export interface Model extends Units {
  readonly problem: Problem;
  readonly milp: Milp;
  /** What built it, and can add to it. */
  readonly context: Context;
  /** The paper's objective is the MILP's plus this: the future cost at the opening volumes. */
  readonly baseline: number;
  /** The price of the soft limits that are broken. */
  readonly penalty: Expression;
  /** The price of moving the generators that follow their head. */
  readonly movement: Expression;
  readonly twoWays: readonly TwoWay[];
  /** It has binaries that keep power from going round a ring of cables. */
  readonly choosesWays: boolean;
  readonly reserves?: Reserves;
  /** Per reservoir, like `reservoirs` and `weirs`. */
  readonly flows: readonly Waterways[];
  /** By the position of each plant that has generators. */
  readonly discharges: ReadonlyMap<number, PlantDischarge>;
  readonly reservoirs: readonly ReservoirModel[];
  readonly weirs: readonly (Weir | undefined)[];
  readonly tunnels: readonly ModelCurve[];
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

/** What a model keeps although it is unlikely to bind. */
export interface Rules {
  /** All volume limits, and a MILP's rule on rings. */
  readonly everyRow?: boolean;
  /** A MILP's rule that a weir spills only when full. */
  readonly weirs?: boolean;
}

/** The model over a domain. */
export function buildModel(
  problem: Problem,
  domain: Domain,
  { everyRow = false, weirs: hasWeirRule = false }: Rules = {},
  places?: Places,
): Model {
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
  const tunnels = tunnelFlows(context);
  const choosesOverflows = hasWeirRule && domain.directions === 'integer';
  const reservoirs = reservoirsOf(system).map((plant, m) => {
    const net = netFlow(context, m, flows, pumps, tunnels);
    if (isRunOfRiver(plant)) return runOfRiver(context, m, net, flows[m].spillM3s);
    fillRamps(context, m, net);
    const needsLevels =
      system.tunnels?.some(({ from, to }) => from === plant.id || to === plant.id) ||
      (plant.weir && (choosesOverflows || domain.overflows?.[m]));
    return reservoir(context, m, net, everyRow || Boolean(needsLevels), upwardReserve(problem, held, m));
  });
  tunnelLaws(context, tunnels, reservoirs);
  const weirs = reservoirsOf(system).map((plant, m) =>
    hasWeir(plant) ? weir(context, m, reservoirs[m], flows[m].spillM3s, choosesOverflows) : undefined,
  );
  const movement = movementCost(context, units.hydro);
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
    movement,
    twoWays: context.twoWays,
    choosesWays,
    reserves: held,
    flows,
    discharges,
    reservoirs,
    weirs,
    tunnels,
    balances,
  };
}

/** The whole problem as one MILP with the paper's objective, for any solver to take. It forbids shortfall, or prices it. */
export function wholeMilp(problem: Problem, exactBalance = true, places?: Places): Milp {
  const { milp, baseline } = buildModel(
    { ...problem, exactBalance },
    wholeDomain(problem, 'integer'),
    { everyRow: true, weirs: true },
    places,
  );
  return { ...milp, offset: milp.offset + baseline };
}
