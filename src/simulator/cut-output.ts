// Output that was scheduled, but that there is no water or no machine for. Each plan here has one interval.

import { constantPiece, type Piece } from '../curves/bernstein.js';
import { addCurves } from '../curves/spline.js';
import { byId, type HydroPlan, type Plan, TOLERANCE, unitPlan } from '../plan/plan.js';
import { supplyCurve } from '../plan/supply.js';
import { capOver } from '../scenario/outages.js';
import { dischargeAt, operatingZones, permittedUpTo } from '../scenario/pq-curve.js';
import { type HydroPlant, type System, UNIT_LISTS } from '../scenario/system.js';
import { clamp } from '../support/numbers.js';

/** The plant with no more discharge than `mostM3s`, in the highest zone that this allows, or stopped. */
export function withDischargeCut(plant: HydroPlant, curves: HydroPlan, mostM3s: Piece): HydroPlan {
  const cut = curves.dischargeM3s[0].map((m3s, k) => clamp(mostM3s[k], 0, m3s));
  if (plant.segments.length === 0) return { ...curves, dischargeM3s: [cut] };
  const zone = operatingZones(plant).findLast(({ minM3s }) => minM3s <= Math.min(...cut) + 1e-7);
  const discharge = cut.map((m3s) => (zone ? Math.min(m3s, dischargeAt(zone, zone.maxMw)) : 0));
  const mw = discharge.map((m3s) => (zone ? zone.minMw + (m3s - zone.minM3s) * zone.mwPerM3s : 0));
  return { ...curves, mw: [mw], dischargeM3s: [discharge] };
}

/** The plan with the shortfall that its supply now leaves. */
export function rebalanced(system: System, piece: Plan): Plan {
  const areas = byId(system.areas, ({ id }) => {
    const { loadMw } = piece.areas[id];
    const shortfallMw = addCurves(loadMw, -1, supplyCurve(system, piece, id));
    return { ...piece.areas[id], shortfallMw };
  });
  return { ...piece, areas };
}

/** The plan within its outages. Only one that was kept for want of a new one can be beyond them. */
export function withinOutages(system: System, piece: Plan): Plan {
  let result = piece;
  for (const list of piece.outages ? UNIT_LISTS : []) {
    for (const [i, unit] of system[list].entries()) {
      const cap = capOver(piece.outages ?? [], list, unit, piece.knots[0], piece.knots[1]);
      const curves = unitPlan(piece, list, unit.id);
      if (curves.mw[0].every((mw) => Math.abs(mw) <= cap + TOLERANCE)) continue;
      const cut =
        list === 'hydro'
          ? withDischargeCut(
              system.hydro[i],
              piece.hydro[unit.id],
              constantPiece(permittedUpTo(system.hydro[i], cap)?.m3s ?? 0),
            )
          : { ...curves, mw: [curves.mw[0].map((mw) => clamp(mw, -cap, cap))] };
      result = { ...result, [list]: { ...result[list], [unit.id]: cut } };
    }
  }
  return result === piece ? piece : rebalanced(system, result);
}
