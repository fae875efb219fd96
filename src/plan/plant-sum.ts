import type { Curve } from '../curves/spline.js';
import { combineCurves } from '../curves/spline.js';
import { generatorsOf, machinesOf } from '../scenario/plants.js';
import { operatingZones } from '../scenario/pq-curve.js';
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

/** How far the output of the plant at position `m` lies above the minimums of its machines that run. */
export function aboveMinimum(system: System, plan: Plan, m: number): Curve {
  const parts = machinesOf(system, m).flatMap((g) => {
    const machine = system.hydro[g];
    const [{ minMw }] = operatingZones(machine);
    const { mw, commitment = mw.map((piece) => piece.map((own) => Number(own > 0))) } =
      plan.hydro[machine.id];
    return [[1, mw] as const, [-minMw, commitment] as const];
  });
  return combineCurves(parts[0][1], parts);
}
