// The price of energy where a scenario gives none: the marginal cost of a plan that belongs to no schedule.

import type { Samples } from '../../inputs/by-target.js';
import type { Plan } from '../../plan/plan.js';
import { ownerOf } from '../../scenario/plants.js';
import { operatingZones } from '../../scenario/pq-curve.js';
import type { Scenario } from '../../scenario/scenario.js';
import { type System, waterValue } from '../../scenario/system.js';
import { clamp } from '../../support/numbers.js';
import { SAMPLE } from '../../support/time.js';
import { stepGrid } from './grid.js';
import { MM3_PER_M3S_HOUR, type Problem } from './problem.js';
import { openingProblem } from './window.js';

/** Per area and interval. It is part of the checkpoint's format. */
export interface DerivedPrices {
  readonly knots: readonly number[];
  readonly perMwh: readonly (readonly number[])[];
}

/** Hourly steps over the samples from `now` on, with every unit free to be on or off as they open. */
export function referenceProblem(scenario: Scenario, now: number, samples: Samples): Problem {
  const { system, anchor } = scenario;
  const free = <Unit>(units: readonly Unit[]): Unit[] =>
    units.map((unit) => ({ ...unit, initial: undefined }));
  const opened = { ...system, thermal: free(system.thermal), hydro: free(system.hydro) };
  const grid = stepGrid(60, anchor, now, now + samples.load[0].length * SAMPLE);
  return { ...openingProblem({ ...scenario, system: opened }, grid, samples), pricing: true };
}

/** What a MWh can cost in fuel, water, wear or curtailment. A price beyond these is a penalty's. */
function ordinaryRange(system: System): [number, number] {
  const fuel = system.thermal.flatMap((unit) =>
    [unit, ...(unit.costSteps ?? [])].map(
      ({ costPerMwh }) => costPerMwh + (unit.noLoadCostPerHour ?? 0) / Math.max(1, unit.maxMw),
    ),
  );
  const water = system.hydro.flatMap((machine, m) => {
    const plant = system.hydro[ownerOf(system, m)];
    const below = system.hydro.find(({ id }) => id === plant.dischargeTo);
    return system.cuts.flatMap((cut) => {
      const lost = waterValue(system, cut, plant) - (below ? waterValue(system, cut, below) : 0);
      return operatingZones(machine).map(({ mwPerM3s }) => (lost * MM3_PER_M3S_HOUR) / mwPerM3s);
    });
  });
  const costs = [
    ...[0, ...fuel, ...water],
    ...system.renewables.map(({ curtailmentCostPerMwh }) => -curtailmentCostPerMwh),
    ...system.markets.flatMap(({ topPerMwh = 0 }) => [topPerMwh, -topPerMwh]),
    ...system.batteries.map(({ costPerMwh }) => costPerMwh),
  ];
  return [costs.reduce((a, b) => Math.min(a, b)), costs.reduce((a, b) => Math.max(a, b))];
}

/** From the plan of the relaxed problem. Without one, energy is worth what the dearest source costs. */
export function derivedPrices({ system, grid }: Problem, plan?: Plan): DerivedPrices {
  const [least, most] = ordinaryRange(system);
  const perMwh = system.areas.map(({ id }) =>
    grid.knots.slice(1).map((_, h) => clamp(plan?.areas[id].pricePerMwh?.[h][0] ?? most, least, most)),
  );
  return { knots: grid.knots, perMwh };
}

/** Beyond either end, the nearest price holds. */
export function derivedAt({ knots, perMwh }: DerivedPrices, area: number, time: number): number {
  const h = knots.findLastIndex((knot) => knot <= time);
  return perMwh[area][clamp(h, 0, knots.length - 2)];
}
