import { cutValue, futureCost, waterValue } from '../../scenario/system.js';
import { combine, type Term } from '../../solver/expression.js';
import { MM3_PER_M3S_HOUR } from '../problem.js';
import type { Context } from './context.js';
import type { Reservoir } from './volumes.js';

/**
 * The future cost α, above every cut at the final volumes. The model counts it from its value at the opening
 * volumes, so a constant added to every cut never reaches the solver. Returns that value.
 */
export function futureCostCuts(
  { builder, system, opening }: Context,
  reservoirs: readonly Reservoir[],
): number {
  if (system.cuts.length === 0) return 0;
  const volumes = opening.hydro.map((plant) => plant.volumeMm3);
  const atOpening = futureCost(system, volumes);
  const alpha = builder.variable(-Infinity, Infinity);
  builder.addCost(1, alpha);
  for (const cut of system.cuts) {
    const gains = system.hydro.map(
      (plant, m): Term => [waterValue(cut, plant) * MM3_PER_M3S_HOUR, reservoirs[m].finalLevel],
    );
    builder.within(cutValue(system, cut, volumes) - atOpening, combine([[1, alpha], ...gains]), Infinity);
  }
  return atOpening;
}
