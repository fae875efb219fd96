import { combineCurves } from '../curves/spline.js';
import { generatorsOf } from '../scenario/plants.js';
import type { System } from '../scenario/system.js';
import type { Plan } from './plan.js';

/** The plan with the discharge of the plant at position `m` as the sum of its generators'. */
export function withPlantSummed(system: System, piece: Plan, m: number): Plan {
  const { id } = system.hydro[m];
  const parts = generatorsOf(system, m).map(
    (g) => [1, piece.hydro[system.hydro[g].id].dischargeM3s] as const,
  );
  const dischargeM3s = combineCurves(piece.hydro[id].mw, parts);
  return { ...piece, hydro: { ...piece.hydro, [id]: { ...piece.hydro[id], dischargeM3s } } };
}
