import type { Piece } from '../curves/bernstein.js';
import type { Plan } from '../plan/plan.js';
import { type HydroPlant, type System, WATERWAYS } from '../scenario/system.js';

/** All that enters a reservoir less all that leaves it, in m³/s, over the interval at `index`. */
export function netFlow(
  system: System,
  hydro: Plan['hydro'],
  plant: HydroPlant,
  index: number,
  inflowM3s: number,
): Piece {
  const net = [0, 0, 0, 0].fill(inflowM3s + plant.creekInflowM3s);
  for (const other of system.hydro) {
    for (const { to, flow } of WATERWAYS) {
      const sign = Number(other[to] === plant.id) - Number(other === plant);
      for (let k = 0; sign !== 0 && k < 4; k++) net[k] += sign * hydro[other.id][flow][index][k];
    }
  }
  return net;
}
