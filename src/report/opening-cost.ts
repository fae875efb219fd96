// The future cost of the water at the start of a period. What that cost then rises by is the worth of the water used.
import type { Plan } from '../plan/plan.js';
import { initialTransit, transitMm3 } from '../plan/transit.js';
import type { Operation } from '../results/results.js';
import { futureCost, reservoirsOf, type System } from '../scenario/system.js';
import { finalFutureCost } from '../simulator/cost.js';

/** Of a plan that begins at the scenario's start, by the system's own cuts. */
export function firstFutureCost(system: System, { hydro }: Plan): number {
  const underWay = transitMm3(system, initialTransit(system));
  return futureCost(
    system,
    reservoirsOf(system).map(({ id }, m) => hydro[id].volumeMm3[0] + underWay[m]),
  );
}

/** At the start of any frame of a rolling run. */
export function futureCostBefore(system: System, operation?: Operation): number {
  if (!operation) return 0;
  const { futureCost: after, waterCost = after, piece } = operation;
  if (waterCost !== after) return after - waterCost;
  // The `waterCost` of a run's first frame holds the whole future cost, so that frame's own water is priced here.
  return after - (finalFutureCost(system, piece) - firstFutureCost(system, piece));
}
