import { machinesOf } from '../scenario/plants.js';
import { dischargeAt, operatingZones } from '../scenario/pq-curve.js';
import { CHANGES, isTimed, longestTime } from '../scenario/start-times.js';
import type { System } from '../scenario/system.js';
import { total } from '../support/numbers.js';
import { SAMPLE } from '../support/time.js';
import { MM3_PER_M3S_MS, TOLERANCE_MM3 } from './plan.js';

/**
 * Whether a reservoir may fail what its outlets are committed to: one sample of their flow, and the ramps of a plant that
 * has them. `period` is the commitment period.
 */
export function isNearlyEmpty(
  system: System,
  m: number,
  volumeMm3: number,
  outflowM3s: number,
  period: number,
): boolean {
  const ramps = total(
    machinesOf(system, m).map((g) => {
      const plant = system.hydro[g];
      const [zone] = isTimed(plant) ? operatingZones(plant) : [];
      return zone
        ? dischargeAt(zone, zone.maxMw) * total(CHANGES.map((change) => longestTime(plant, change, period)))
        : 0;
    }),
  );
  return volumeMm3 <= (outflowM3s * SAMPLE + ramps) * MM3_PER_M3S_MS + TOLERANCE_MM3;
}
