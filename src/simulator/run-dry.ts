// What gives way when a reservoir lacks the water that a plan draws on. Each plan here has one interval.

import type { Piece } from '../curves/bernstein.js';
import { constantPiece } from '../curves/bernstein.js';
import type { Curve } from '../curves/spline.js';
import { type HydroPlan, type Plan, TOLERANCE, unitPlan } from '../plan/plan.js';
import { withPlantSummed } from '../plan/plant-sum.js';
import type { Reservoir } from '../scenario/hydro-schema.js';
import { generatorsOf, machinesOf } from '../scenario/plants.js';
import { reserveMm3PerMw, reservoirsOf, type System } from '../scenario/system.js';
import { total } from '../support/numbers.js';
import { withDischargeCut } from './cut-output.js';

/** The solver's rounding in a flow. */
const ROUNDING_M3S = 1e-6;

/** Per coefficient: the flow that cannot be had from `storedM3s`, which is the volume as one coefficient's flow. */
export function lackOf(net: Piece, storedM3s: number): Piece {
  let stored = storedM3s;
  return net.map((m3s) => {
    const lack = Math.max(0, -(stored + m3s));
    stored += m3s + lack;
    return lack > ROUNDING_M3S ? lack : 0;
  });
}

/** The plan with the first outlet cut that still passes water where some lacks: spillway, pumps, turbine, and bypass last. */
export function withOutletCut(system: System, piece: Plan, plant: Reservoir, lack: Piece): Plan {
  const curves = piece.hydro[plant.id];
  const passes = ([flow]: Curve): boolean => flow.some((m3s, k) => m3s > 0 && lack[k] > 0);
  const less = ([flow]: Curve, perM3s = 1): Piece =>
    flow.map((value, k) => Math.max(0, value - lack[k] * perM3s));
  const changed = (own: Partial<HydroPlan>): Plan => ({
    ...piece,
    hydro: { ...piece.hydro, [plant.id]: { ...curves, ...own } },
  });
  if (passes(curves.spillM3s)) return changed({ spillM3s: [less(curves.spillM3s)] });
  for (const { id, from, mwPerM3s, minMw = 0 } of system.pumps) {
    const pump = unitPlan(piece, 'pumps', id);
    if (from !== plant.id || !passes(pump.mw)) continue;
    const cut = less(pump.mw, mwPerM3s);
    const mw = [Math.min(...cut) < minMw ? constantPiece(0) : cut];
    return { ...piece, pumps: { ...piece.pumps, [id]: { ...pump, mw } } };
  }
  const m = reservoirsOf(system).indexOf(plant);
  const last = generatorsOf(system, m)
    .map((g) => system.hydro[g])
    .findLast(({ id }) => passes(piece.hydro[id].dischargeM3s));
  if (last) {
    const own = piece.hydro[last.id];
    const hydro = { ...piece.hydro, [last.id]: withDischargeCut(last, own, less(own.dischargeM3s)) };
    return withPlantSummed(system, { ...piece, hydro }, m);
  }
  if (passes(curves.dischargeM3s))
    return changed(withDischargeCut(system.hydro[m], curves, less(curves.dischargeM3s)));
  if (passes(curves.bypassM3s)) return changed({ bypassM3s: [less(curves.bypassM3s)] });
  // Nothing is left but a negative inflow, which takes only what is there.
  return changed({ unmetM3s: [lack.map((m3s, k) => m3s + (curves.unmetM3s?.[0][k] ?? 0))] });
}

/** The plan with no more upward reserve in the plant at position `m` than its water backs. */
export function withReserveBacked(system: System, piece: Plan, m: number): Plan {
  const held = machinesOf(system, m).flatMap((g) => {
    const { id } = system.hydro[g];
    return piece.hydro[id].reserveUpMw?.map((up) => ({ id, up })) ?? [];
  });
  if (held.length === 0) return piece;
  const plant = reservoirsOf(system)[m];
  const all = held[0].up.map((_, k) => total(held.map(({ up }) => up[k])));
  const [first, last] = piece.hydro[plant.id].volumeMm3.map((mm3) => mm3 / reserveMm3PerMw(system, plant));
  if (all[0] <= first + TOLERANCE && all[3] <= last + TOLERANCE) return piece;
  const most = Math.min(first, last);
  const backed = held.map(({ id, up }) => [
    id,
    { ...piece.hydro[id], reserveUpMw: [up.map((mw, k) => (all[k] > most ? (mw / all[k]) * most : mw))] },
  ]);
  return { ...piece, hydro: { ...piece.hydro, ...Object.fromEntries(backed) } };
}
