import { fitSpline, intervalMeans } from '../curves/fit.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Grid } from '../scheduler/grid.js';
import { initialOpening, MM3_PER_M3S_HOUR, type Problem } from '../scheduler/problem.js';
import { openingAt, type Standing, tangentAt } from '../scheduler/seam.js';
import type { Inputs } from './inputs.js';

type Samples = Inputs<readonly number[]>;

/** A problem that opens in the system's initial state. The samples begin at the first knot. */
export function openingProblem(
  { system, hydroContinuity, fit }: Scenario,
  grid: Grid,
  samples: Samples,
): Problem {
  const { knots, degree } = grid;
  return {
    system,
    grid,
    hydroContinuity,
    loadMw: samples.load.map((load) =>
      degree === 3 ? fitSpline(knots, load, undefined, fit) : intervalMeans(knots, load).map((mw) => [mw]),
    ),
    inflowM3s: samples.inflow.map((inflow) => intervalMeans(knots, inflow)),
    opening: initialOpening(system, knots[0]),
  };
}

/**
 * Where inflow comes from a series, enough water to go on as planned if it dries up until the next plan can act: half
 * an hour beyond the replanning. The reservoir below gets the same, since it may count on an overflow.
 */
export function reservesFor(scenario: Scenario, samples: Samples): number[] {
  const { system, series, replanMinutes } = scenario;
  const uncertain = system.hydro.map(({ id }, m) =>
    series.some((spec) => spec.kind === 'inflow' && spec.id === id) ? Math.max(...samples.inflow[m]) : 0,
  );
  return system.hydro.map((plant, m) => {
    const m3s = system.hydro.reduce(
      (sum, other, i) => sum + (other.spillTo === plant.id ? uncertain[i] : 0),
      uncertain[m],
    );
    return Math.min(plant.maxMm3 / 4, (m3s * MM3_PER_M3S_HOUR * (30 + replanMinutes)) / 60);
  });
}

/** A problem that continues the plan in force. Its load curves leave the seam as that plan's did. */
export function continuingProblem(
  scenario: Scenario,
  grid: Grid,
  samples: Samples,
  standing: Standing,
  volumesMm3: readonly number[],
): Problem {
  const { system, hydroContinuity, fit } = scenario;
  const { knots } = grid;
  const { plan } = standing;
  return {
    system,
    grid,
    hydroContinuity,
    loadMw: system.areas.map(({ id }, a) =>
      fitSpline(knots, samples.load[a], tangentAt(plan.knots, plan.areas[id].loadMw, knots[0]), fit),
    ),
    inflowM3s: samples.inflow.map((inflow) => intervalMeans(knots, inflow)),
    opening: openingAt(standing, system, knots[0], volumesMm3),
  };
}
