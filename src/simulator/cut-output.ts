// Output that was scheduled, but that there is no water or no machine for. Each plan here has one interval.

import { constantPiece, type Piece } from '../curves/bernstein.js';
import { addCurves, type Curve, combineCurves } from '../curves/spline.js';
import { ownReserve, sharesOf } from '../plan/holdings.js';
import {
  byId,
  type HydroPlan,
  type Plan,
  RESERVES,
  type ReserveKey,
  TOLERANCE,
  type UnitPlan,
  unitPlan,
} from '../plan/plan.js';
import { suppliersOf, supplyCurve } from '../plan/supply.js';
import { capOver } from '../scenario/outages.js';
import { dischargeAt, operatingZones, permittedUpTo } from '../scenario/pq-curve.js';
import { directionOf, possibleHolders } from '../scenario/reserve-products.js';
import { type HydroMachine, hasReserves, type System, UNIT_LISTS } from '../scenario/system.js';
import { clamp, total } from '../support/numbers.js';

/** A unit that was cut holds no reserve. */
export function withoutReserve<Curves extends UnitPlan>(curves: Curves): Curves {
  return {
    ...curves,
    ...Object.fromEntries(RESERVES.filter((key) => curves[key]).map((key) => [key, [constantPiece(0)]])),
  };
}

/** The products, with each share cut to what its unit still holds. */
function withSharesCut(system: System, piece: Plan): Plan {
  if (!piece.reserves) return piece;
  const { reserves } = piece;
  const products = byId(system.reserves, (product) => {
    const key = directionOf(product);
    const holders = possibleHolders(system).filter((holder) => reserves[product.id][holder.key]);
    const shares = holders.map(({ list, index, key: unit }): [string, Curve] => {
      const [whole] = unitPlan(piece, list, system[list][index].id)[key] as Curve;
      const claimed = total(sharesOf(system, piece, unit, key).map(({ mw }) => mw[0][0]));
      const left = claimed > 0 ? clamp(Math.min(...whole) / claimed, 0, 1) : 0;
      return [unit, combineCurves(reserves[product.id].mw, [[left, reserves[product.id][unit] as Curve]])];
    });
    const mw = combineCurves(
      reserves[product.id].mw,
      shares.map(([, share]) => [1, share]),
    );
    return { ...reserves[product.id], ...Object.fromEntries(shares), mw };
  });
  return { ...piece, reserves: products };
}

/** The reserve that each area now holds. If one has lent what it no longer has, nothing is lent. */
function withReserveSummed(system: System, piece: Plan): Plan {
  const heldIn = (plan: Plan, area: string, key: ReserveKey): Curve =>
    combineCurves(
      plan.areas[area].loadMw,
      suppliersOf(system, area).flatMap(({ list, index, sign }) => {
        const curve = unitPlan(plan, list, system[list][index].id)[key];
        return curve ? [[sign, curve] as const] : [];
      }),
    );
  const summed = (plan: Plan): Plan => ({
    ...plan,
    areas: byId(system.areas, ({ id }) => ({
      ...plan.areas[id],
      reserveUpMw: heldIn(plan, id, 'reserveUpMw'),
      reserveDownMw: heldIn(plan, id, 'reserveDownMw'),
    })),
  });
  const plan = summed(withSharesCut(system, piece));
  const overlent = system.areas.some(({ id }) =>
    RESERVES.some((key) => Math.min(...(ownReserve(system, plan, id, key) as Curve)[0]) < -TOLERANCE),
  );
  return overlent
    ? summed({ ...plan, cables: byId(system.cables, ({ id }) => withoutReserve(plan.cables[id])) })
    : plan;
}

/** The plant with no more discharge than `mostM3s`, in the highest zone that this allows, or stopped. */
export function withDischargeCut(plant: HydroMachine, curves: HydroPlan, mostM3s: Piece): HydroPlan {
  const cut = curves.dischargeM3s[0].map((m3s, k) => clamp(mostM3s[k], 0, m3s));
  if (plant.segments.length === 0) return { ...curves, dischargeM3s: [cut] };
  if (cut.every((m3s, k) => m3s === curves.dischargeM3s[0][k])) return curves;
  const ramping = curves.commitment?.[0].some((u) => u > TOLERANCE && u < 1 - TOLERANCE);
  if (plant.turbine) {
    // It keeps the efficiency that it had.
    const mw = curves.mw[0].map((own, k) => (cut[k] > 0 ? (own * cut[k]) / curves.dischargeM3s[0][k] : 0));
    const runs = ramping || Math.min(...mw) >= plant.minMw - 1e-7;
    const none = constantPiece(0);
    return { ...withoutReserve(curves), mw: [runs ? mw : none], dischargeM3s: [runs ? cut : none] };
  }
  if (ramping) {
    const [{ minMw, minM3s }] = operatingZones(plant);
    return { ...curves, mw: [cut.map((m3s) => (m3s * minMw) / minM3s)], dischargeM3s: [cut] };
  }
  const zone = operatingZones(plant).findLast(({ minM3s }) => minM3s <= Math.min(...cut) + 1e-7);
  const discharge = cut.map((m3s) => (zone ? Math.min(m3s, dischargeAt(zone, zone.maxMw)) : 0));
  const mw = discharge.map((m3s) => (zone ? zone.minMw + (m3s - zone.minM3s) * zone.mwPerM3s : 0));
  return { ...withoutReserve(curves), mw: [mw], dischargeM3s: [discharge] };
}

/** The plan with the shortfall and the reserve that its units now leave. */
export function rebalanced(system: System, piece: Plan): Plan {
  const areas = byId(system.areas, ({ id }) => {
    const { loadMw } = piece.areas[id];
    const shortfallMw = addCurves(loadMw, -1, supplyCurve(system, piece, id));
    return { ...piece.areas[id], shortfallMw };
  });
  return hasReserves(system) ? withReserveSummed(system, { ...piece, areas }) : { ...piece, areas };
}

function dischargeUnder(plant: HydroMachine, { mw, dischargeM3s }: HydroPlan, capMw: number): Piece {
  if (!plant.turbine) return constantPiece(permittedUpTo(plant, capMw)?.m3s ?? 0);
  return dischargeM3s[0].map((m3s, k) => (mw[0][k] > capMw ? (m3s * capMw) / mw[0][k] : m3s));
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
              dischargeUnder(system.hydro[i], piece.hydro[unit.id], cap),
            )
          : { ...withoutReserve(curves), mw: [curves.mw[0].map((mw) => clamp(mw, -cap, cap))] };
      result = { ...result, [list]: { ...result[list], [unit.id]: cut } };
    }
  }
  return result === piece ? piece : rebalanced(system, result);
}
