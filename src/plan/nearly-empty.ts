import { dischargeAt, operatingZones } from '../scenario/pq-curve.js';
import { CHANGES, isTimed, longestTime } from '../scenario/start-times.js';
import type { HydroPlant } from '../scenario/system.js';
import { total } from '../support/numbers.js';
import { SAMPLE } from '../support/time.js';
import { MM3_PER_M3S_MS, TOLERANCE_MM3 } from './plan.js';

/**
 * Whether a reservoir may fail what its outlets are committed to: one sample of their flow, and the ramps of a plant that
 * has them. `period` is the commitment period.
 */
export function isNearlyEmpty(
  plant: HydroPlant,
  volumeMm3: number,
  outflowM3s: number,
  period: number,
): boolean {
  const [zone] = isTimed(plant) ? operatingZones(plant) : [];
  const ramps = zone
    ? dischargeAt(zone, zone.maxMw) * total(CHANGES.map((change) => longestTime(plant, change, period)))
    : 0;
  return volumeMm3 <= (outflowM3s * SAMPLE + ramps) * MM3_PER_M3S_MS + TOLERANCE_MM3;
}
