import { ownerOf } from '../../../scenario/plants.js';
import { dischargeAt, operatingZones } from '../../../scenario/pq-curve.js';
import { reservoirsOf } from '../../../scenario/system.js';
import { mean } from '../../../support/numbers.js';
import { HOUR } from '../../../support/time.js';
import { lengths } from '../../problem/grid.js';
import { MM3_PER_M3S_HOUR, type Problem } from '../../problem/problem.js';
import type { Prices } from './prices.js';

/** The room that the LP left in a plant's reservoir. Water is in m³/s over an hour. */
export interface Storage {
  /** Per interval and level: the least and the most water that the plant uses there beyond the LP's. */
  readonly leastDrawn: Float64Array;
  readonly mostDrawn: Float64Array;
  /** What the LP has in the reservoir at the end of each interval. */
  readonly storedM3sHours: Float64Array;
  readonly capacityM3sHours: number;
  /** The price of water that is lacking, or does not fit. */
  readonly strainPrice: number;
}

/**
 * A price cannot keep a small reservoir from running dry or over, so its plant's levels are also held against the
 * room that the LP left in it. A reservoir that no levels could strain gets nothing.
 */
export function storageOf(problem: Problem, m: number, prices: Prices, perMwh: number): Storage | undefined {
  const zones = operatingZones(problem.system.hydro[m]);
  if (zones.length === 0) return undefined;
  const hours = lengths(problem.grid, HOUR);
  const leastM3s = [0, ...zones.map((zone) => zone.minM3s)];
  const mostM3s = [0, ...zones.map((zone) => dischargeAt(zone, zone.maxMw))];
  const discharged = prices.dischargeM3s[m].map(mean);
  const owner = ownerOf(problem.system, m);
  const released = prices.gatesM3s[owner].map((piece, h) => mean(piece) + discharged[h]);
  const stored = prices.volumeMm3[owner].map((mm3) => mm3 / MM3_PER_M3S_HOUR);
  const capacity = reservoirsOf(problem.system)[owner].maxMm3 / MM3_PER_M3S_HOUR;
  const leastDrawn = hours.map((length, h) => leastM3s.map((m3s) => (m3s - released[h]) * length));
  const mostDrawn = hours.map((length, h) => mostM3s.map((m3s) => (m3s - discharged[h]) * length));

  function strains(level: number): boolean {
    let [least, most] = [0, 0];
    return hours.some((_, h) => {
      least = Math.max(least + leastDrawn[h][level], stored[h] - capacity);
      most = Math.min(most + mostDrawn[h][level], stored[h]);
      return least > stored[h] || most < stored[h] - capacity;
    });
  }
  if (!strains(0) && !strains(zones.length)) return undefined;
  return {
    leastDrawn: new Float64Array(leastDrawn.flat()),
    mostDrawn: new Float64Array(mostDrawn.flat()),
    storedM3sHours: new Float64Array(stored),
    capacityM3sHours: capacity,
    strainPrice: perMwh * zones[0].mwPerM3s,
  };
}
