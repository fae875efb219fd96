import { type Milp, MilpBuilder } from '../../solver/builder.js';
import { type Domain, wholeDomain } from '../domain.js';
import type { Problem } from '../problem.js';
import { type Balance, powerBalance } from './balance.js';
import { cableFlow } from './cables.js';
import type { Context, ModelCurve } from './context.js';
import { peakCovers } from './covers.js';
import { futureCostCuts } from './cuts.js';
import { type Production, production } from './production.js';
import { type ThermalModel, thermalUnit } from './thermal.js';
import { type Reservoir, reservoir } from './volumes.js';
import { netFlow, type Waterways, waterways } from './waterways.js';

export interface Model {
  readonly problem: Problem;
  readonly milp: Milp;
  /** The paper's objective is the MILP's plus this: the future cost at the opening volumes. */
  readonly baseline: number;
  readonly thermal: readonly ThermalModel[];
  readonly cables: readonly ModelCurve[];
  readonly plants: readonly Production[];
  readonly flows: readonly Waterways[];
  readonly reservoirs: readonly Reservoir[];
  readonly balances: readonly Balance[];
}

/** The paper's model over a domain. `everyVolumeRow` keeps the volume limits that are unlikely to bind. */
export function buildModel(problem: Problem, domain: Domain, everyVolumeRow = false): Model {
  const context: Context = { ...problem, domain, builder: new MilpBuilder() };
  const { system } = problem;
  const thermal = system.thermal.map((_, j) => thermalUnit(context, j));
  const cables = system.cables.map((_, l) => cableFlow(context, l));
  const plants = system.hydro.map((_, m) => production(context, m));
  const flows = plants.map((plant, m) => waterways(context, m, plant.discharge));
  const reservoirs = flows.map((_, m) => reservoir(context, m, netFlow(context, m, flows), everyVolumeRow));
  const baseline = futureCostCuts(context, reservoirs);
  const outputs = { thermal: thermal.map((unit) => unit.mw), hydro: plants.map((plant) => plant.mw), cables };
  const balances = system.areas.map((_, a) => powerBalance(context, a, outputs));
  for (const [a, { lack }] of balances.entries()) peakCovers(context, a, thermal, lack);
  return {
    problem,
    milp: context.builder.build(),
    baseline,
    thermal,
    cables,
    plants,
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
