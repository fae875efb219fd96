import { clamp } from '../numbers.js';
import { gateSpill, type HydroPlan, MM3_PER_M3S_MS, type Plan } from '../plan/plan.js';
import { upstreamFirst } from '../scenario/cascade.js';
import type { System } from '../scenario/system.js';
import { netFlow } from './net-flow.js';

export interface Moved {
  /** With its volumes, and with any overflow added to the spill. */
  readonly piece: Plan;
  readonly overflowMm3: number;
  /** Water that the plan drew from a reservoir that was already empty. */
  readonly deficitMm3: number;
}

/** A litre. Less than this beyond a limit is rounding. */
const ROUNDING_MM3 = 1e-9;

/**
 * Runs one interval of a plan with the realised inflow. What does not fit leaves by the spillway, and reaches the
 * reservoir below in the same interval. Lists follow the order of `system.hydro`.
 */
export function moveWater(
  system: System,
  piece: Plan,
  volumesMm3: readonly number[],
  inflowM3s: readonly number[],
): Moved {
  const hydro: Record<string, HydroPlan> = { ...piece.hydro };
  // Each flow coefficient moves the volume's next coefficient by a quarter of the interval.
  const mm3PerM3s = ((piece.knots[1] - piece.knots[0]) * MM3_PER_M3S_MS) / 4;
  let [overflowMm3, deficitMm3] = [0, 0];

  for (const plant of upstreamFirst(system.hydro)) {
    const m = system.hydro.indexOf(plant);
    const { overflowM3s: _planned, ...curves } = piece.hydro[plant.id];
    const [gate] = gateSpill(piece.hydro[plant.id]);
    hydro[plant.id] = { ...curves, spillM3s: [gate] };
    let volume = volumesMm3[m];
    const overflow = netFlow(system, hydro, plant, 0, inflowM3s[m]).map((m3s) => {
      volume += m3s * mm3PerM3s;
      const excess = volume > plant.maxMm3 + ROUNDING_MM3 ? volume - plant.maxMm3 : 0;
      volume -= excess;
      overflowMm3 += excess;
      return excess / mm3PerM3s;
    });
    if (volume < -ROUNDING_MM3) deficitMm3 -= volume;
    hydro[plant.id] = {
      ...curves,
      spillM3s: [gate.map((m3s, k) => m3s + overflow[k])],
      ...(overflow.some((m3s) => m3s > 0) && { overflowM3s: [overflow] }),
      volumeMm3: [volumesMm3[m], clamp(volume, 0, plant.maxMm3)],
    };
  }
  return { piece: { ...piece, hydro }, overflowMm3, deficitMm3 };
}
