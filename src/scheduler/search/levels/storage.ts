import { ownerOf } from '../../../scenario/plants.js';
import { dischargeAt, operatingZones } from '../../../scenario/pq-curve.js';
import { reservoirsOf } from '../../../scenario/system.js';
import { mean } from '../../../support/numbers.js';
import { HOUR } from '../../../support/time.js';
import { lengths } from '../../problem/grid.js';
import { MM3_PER_M3S_HOUR, type Problem } from '../../problem/problem.js';
import type { Prices } from './prices.js';

/** The least and the most water that a plant's levels so far can have used beyond the LP's, in m³/s over an hour. */
export interface Drawn {
  readonly least: number;
  readonly most: number;
  /** The energy of the water that was lacking, or did not fit, in the latest interval. */
  readonly strainMwh: number;
}

export const NOTHING_DRAWN: Drawn = { least: 0, most: 0, strainMwh: 0 };

/** Follows one plant's water through an interval at a level. */
export type Storage = (drawn: Drawn, h: number, level: number) => Drawn;

/**
 * A price cannot keep a small reservoir from running dry or over, so its plant's levels are also held against the
 * room that the LP left in it. A reservoir that no levels could strain gets nothing.
 */
export function storageOf(problem: Problem, m: number, prices: Prices): Storage | undefined {
  const plant = problem.system.hydro[m];
  const zones = operatingZones(plant);
  const hours = lengths(problem.grid, HOUR);
  const leastM3s = [0, ...zones.map((zone) => zone.minM3s)];
  const mostM3s = [0, ...zones.map((zone) => dischargeAt(zone, zone.maxMw))];
  const discharged = prices.dischargeM3s[m].map(mean);
  const owner = ownerOf(problem.system, m);
  const released = prices.gatesM3s[owner].map((piece, h) => mean(piece) + discharged[h]);
  const stored = prices.volumeMm3[owner].map((mm3) => mm3 / MM3_PER_M3S_HOUR);
  const capacity = reservoirsOf(problem.system)[owner].maxMm3 / MM3_PER_M3S_HOUR;

  const storage: Storage = (drawn, h, level) => {
    const least = Math.max(drawn.least + (leastM3s[level] - released[h]) * hours[h], stored[h] - capacity);
    const most = Math.min(drawn.most + (mostM3s[level] - discharged[h]) * hours[h], stored[h]);
    const lacking = Math.max(0, least - stored[h]);
    const spilled = Math.max(0, stored[h] - capacity - most);
    return {
      least: least - lacking,
      most: most + spilled,
      strainMwh: (lacking + spilled) * zones[0].mwPerM3s,
    };
  };
  function strains(level: number): boolean {
    let drawn = NOTHING_DRAWN;
    return hours.some((_, h) => {
      drawn = storage(drawn, h, level);
      return drawn.strainMwh > 0;
    });
  }
  return zones.length > 0 && (strains(0) || strains(zones.length)) ? storage : undefined;
}
