import { constantPiece, type Piece } from '../curves/bernstein.js';
import { netFlow, type Stretches, streamsOf } from '../plan/net-flow.js';
import { gateSpill, type HydroPlan, MM3_PER_M3S_MS, type Plan } from '../plan/plan.js';
import { initialTransit } from '../plan/transit.js';
import { upstreamFirst } from '../scenario/cascade.js';
import { type HydroPlant, isRunOfRiver, type System } from '../scenario/system.js';
import { clamp } from '../support/numbers.js';
import { rebalanced, withDischargeCut } from './cut-output.js';

export interface Moved {
  /** With its volumes, and with any overflow added to the spill. */
  readonly piece: Plan;
  readonly overflowMm3: number;
  /** Water that the plan drew from a reservoir that was already empty. */
  readonly deficitMm3: number;
}

/** A litre. Less than this beyond a limit is rounding. */
const ROUNDING_MM3 = 1e-9;

/** The solver's rounding in a flow. */
const ROUNDING_M3S = 1e-6;

/** A plant with no storage takes no more than comes. Its turbine gives way before its bypass. */
function withinRiver(plant: HydroPlant, curves: HydroPlan, leftOver: Piece): HydroPlan {
  if (leftOver.every((m3s) => m3s > -ROUNDING_M3S)) return curves;
  const forTurbine = leftOver.map((m3s, k) => m3s + curves.dischargeM3s[0][k]);
  const bypass = curves.bypassM3s[0].map((m3s, k) => Math.max(0, m3s + Math.min(0, forTurbine[k])));
  return { ...withDischargeCut(plant, curves, forTurbine), bypassM3s: [bypass] };
}

/**
 * Runs one sample of a plan with the realised inflow. What does not fit leaves by the spillway, and goes on to
 * the reservoir below. Lists follow the order of `system.hydro`.
 */
export function moveWater(
  system: System,
  piece: Plan,
  volumesMm3: readonly number[],
  inflowM3s: readonly number[],
  transit = initialTransit(system),
): Moved {
  const hydro: Record<string, HydroPlan> = { ...piece.hydro };
  // Each flow coefficient moves the volume's next coefficient by a quarter of the interval.
  const mm3PerM3s = ((piece.knots[1] - piece.knots[0]) * MM3_PER_M3S_MS) / 4;
  let [overflowMm3, deficitMm3, cut] = [0, 0, false];
  const underWay = { time: piece.knots[0], transit };
  function netInto(m: number): Piece {
    const streams = streamsOf(system, { ...piece, hydro }, m, underWay);
    return (netFlow(streams, piece, 0, inflowM3s[m] + system.hydro[m].creekInflowM3s) as Stretches).curve[0];
  }

  for (const plant of upstreamFirst(system.hydro)) {
    const m = system.hydro.indexOf(plant);
    const { overflowM3s: _planned, ...curves } = piece.hydro[plant.id];
    const gate = isRunOfRiver(plant) ? constantPiece(0) : gateSpill(piece.hydro[plant.id])[0];
    const scheduled = { ...curves, spillM3s: [gate] };
    hydro[plant.id] = scheduled;
    if (isRunOfRiver(plant)) hydro[plant.id] = withinRiver(plant, scheduled, netInto(m));
    cut ||= hydro[plant.id] !== scheduled;
    let volume = volumesMm3[m];
    const overflow = netInto(m).map((m3s) => {
      volume += m3s * mm3PerM3s;
      const excess = volume > plant.maxMm3 + ROUNDING_MM3 ? volume - plant.maxMm3 : 0;
      volume -= excess;
      if (!isRunOfRiver(plant)) overflowMm3 += excess;
      return excess / mm3PerM3s;
    });
    if (volume < -ROUNDING_MM3) deficitMm3 -= volume;
    hydro[plant.id] = {
      ...hydro[plant.id],
      spillM3s: [gate.map((m3s, k) => m3s + overflow[k])],
      ...(overflow.some((m3s) => m3s > 0) && { overflowM3s: [overflow] }),
      volumeMm3: [volumesMm3[m], clamp(volume, 0, plant.maxMm3)],
    };
  }
  const moved = { ...piece, hydro };
  return { piece: cut ? rebalanced(system, moved) : moved, overflowMm3, deficitMm3 };
}
