// Under the paper's rule a plant starts only when another stops, so one that would pay well can stand still all day.

import { MM3_PER_M3S_MS, type Plan, TOLERANCE } from '../plan/plan.js';
import type { Reservoir } from '../scenario/hydro-schema.js';
import { capOver } from '../scenario/outages.js';
import { operatingZones } from '../scenario/pq-curve.js';
import type { Scenario } from '../scenario/scenario.js';
import { isTimed } from '../scenario/start-times.js';
import type { HydroMachine } from '../scenario/system.js';
import { reservoirOf } from '../scenario/system.js';
import { mean, rounded } from '../support/numbers.js';
import { HOUR, SAMPLE } from '../support/time.js';

/** By plant: the samples in which it stood still although it would have paid. */
export type IdleSamples = Record<string, number>;

/** The price must be this many times the plant's cost, for this long in all. Less is the ordinary grain of a commitment. */
const CLEARLY = 1.5;
const LONG = 2 * HOUR;

function wouldPay(plan: Plan, plant: HydroMachine, owner: Reservoir, h: number): boolean {
  const [{ minMw, minM3s }] = operatingZones(plant);
  const [{ mw }, { volumeMm3 }] = [plan.hydro[plant.id], plan.hydro[owner.id]];
  const worth = (id?: string): number =>
    id === undefined ? 0 : (plan.hydro[id].waterValuePerMm3?.[h][0] ?? 0);
  const mm3 = minM3s * LONG * MM3_PER_M3S_MS;
  const cost = (worth(owner.id) - worth(owner.dischargeTo)) * mm3 + (plant.startupCost ?? 0);
  const income = (mean(plan.areas[plant.area].pricePerMwh?.[h] ?? [0]) * minMw * LONG) / HOUR;
  const out = capOver(plan.outages ?? [], 'hydro', plant, plan.knots[h], plan.knots[h + 1]) === 0;
  return (
    !out &&
    Math.max(...mw[h]) <= TOLERANCE &&
    volumeMm3[h] >= mm3 &&
    income > Math.max(TOLERANCE, CLEARLY * cost)
  );
}

export function countIdle(
  { system, hydroContinuity }: Scenario,
  plan: Plan,
  idle: IdleSamples = {},
): IdleSamples {
  for (const plant of hydroContinuity && !plan.steps ? system.hydro : []) {
    // A market takes up any jump.
    if (plant.minMw === 0 || isTimed(plant) || system.markets.some(({ area }) => area === plant.area))
      continue;
    for (const [h, to] of plan.knots.slice(1).entries())
      if (wouldPay(plan, plant, reservoirOf(system, plant), h))
        idle[plant.id] = (Object.hasOwn(idle, plant.id) ? idle[plant.id] : 0) + (to - plan.knots[h]) / SAMPLE;
  }
  return idle;
}

export function idleWarnings(idle: IdleSamples): string[] {
  return Object.entries(idle)
    .filter(([, samples]) => samples * SAMPLE >= LONG)
    .map(
      ([id, samples]) =>
        `Plant "${id}" stood still for ${rounded((samples * SAMPLE) / HOUR, 1)} hours although it would have paid to run. It can jump to its minMw only when another plant stops; give it startMinutes and stopMinutes, so that it ramps.`,
    );
}
