import { transitMm3 } from '../../plan/transit.js';
import { cutValue, futureCost, reservoirsOf, waterValue } from '../../scenario/system.js';
import { combine, constant, sum, type Term } from '../../solver/expression.js';
import { MM3_PER_M3S_HOUR } from '../problem/problem.js';
import type { Context } from './context.js';
import type { ReservoirModel } from './volumes.js';

/**
 * The future cost α, above every cut at the final volumes. Water in transit counts as if it had arrived. The model
 * counts α from its value at the opening, so a constant added to every cut never reaches the solver. Returns that value.
 */
export function futureCostCuts(
  { builder, system, opening }: Context,
  reservoirs: readonly ReservoirModel[],
): number {
  if (system.cuts.length === 0) return 0;
  const underWay = transitMm3(system, opening.transit);
  const volumes = opening.reservoirs.map((plant, m) => plant.volumeMm3 + underWay[m]);
  const gained = reservoirs.map(({ finalLevel, net }, m) =>
    sum([finalLevel, net.finalTransit, constant(-underWay[m] / MM3_PER_M3S_HOUR)]),
  );
  const atOpening = futureCost(system, volumes);
  builder.part('future cost');
  const alpha = builder.variable(-Infinity, Infinity);
  builder.addCost(1, alpha);
  for (const cut of system.cuts) {
    const gains = reservoirsOf(system).map(
      (plant, m): Term => [waterValue(system, cut, plant) * MM3_PER_M3S_HOUR, gained[m]],
    );
    builder.within(cutValue(system, cut, volumes) - atOpening, combine([[1, alpha], ...gains]), Infinity);
  }
  return atOpening;
}
