import { fitSpline, intervalMeans } from '../curves/fit.js';
import { pieceOver } from '../curves/spline.js';
import { MM3_PER_M3S_MS } from '../plan/plan.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Grid } from '../scheduler/grid.js';
import { initialOpening, MM3_PER_M3S_HOUR, type Problem } from '../scheduler/problem.js';
import { openingAt, type Standing, tangentAt } from '../scheduler/seam.js';
import { MINUTE, SAMPLE } from '../time.js';
import type { Inputs } from './inputs.js';

/**
 * A forecast is surest of the samples that will be executed, and the rest will be planned again, so those count this
 * many times in the fit. Far more makes curves that the units cannot follow.
 */
const EXECUTED_WEIGHT = 10;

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
 * Where inflow comes from a series, twice the water to go on as planned if it dries up until the next plan can act: half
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
    return 2 * Math.min(plant.maxMm3 / 4, (m3s * MM3_PER_M3S_HOUR * (30 + replanMinutes)) / 60);
  });
}

/**
 * Whether a plan on these knots would count on inflow that comes only after its executed part, and on enough of it to
 * matter to the reservoir.
 */
export function inflowComesLate(
  { replanMinutes }: Scenario,
  { knots }: Grid,
  samples: Samples,
  volumesMm3: readonly number[],
): boolean {
  const executed = Math.min(replanMinutes * MINUTE, knots[1] - knots[0]);
  return samples.inflow.some((inflow, m) => {
    const [[planned], [soon]] = [knots[1], knots[0] + executed].map((end) =>
      intervalMeans([knots[0], end], inflow),
    );
    return (planned - soon) * executed * MM3_PER_M3S_MS > 0.02 * volumesMm3[m] + 1e-9;
  });
}

/**
 * A problem that continues the plan in force. Its load curves leave the seam as that plan's did. `earlyKnots` split
 * the first interval, which lets gates and plants react sooner but leaves the load curves as they are.
 */
export function continuingProblem(
  scenario: Scenario,
  usual: Grid,
  earlyKnots: readonly number[],
  samples: Samples,
  standing: Standing,
  volumesMm3: readonly number[],
): Problem {
  const { system, hydroContinuity, fit } = scenario;
  const { plan } = standing;
  const stress = (sample: number): number =>
    scenario.forecast !== 'perfect' && sample * SAMPLE < scenario.replanMinutes * MINUTE
      ? EXECUTED_WEIGHT
      : 1;
  const knots = [...new Set([...usual.knots, ...earlyKnots.filter((knot) => knot < usual.knots[1])])].sort(
    (a, b) => a - b,
  );
  return {
    system,
    grid: { ...usual, knots },
    hydroContinuity,
    loadMw: system.areas.map(({ id }, a) => {
      const curve = fitSpline(
        usual.knots,
        samples.load[a],
        tangentAt(plan.knots, plan.areas[id].loadMw, knots[0]),
        fit,
        stress,
      );
      return knots.slice(1).map((knot, h) => pieceOver(usual.knots, curve, knots[h], knot));
    }),
    inflowM3s: samples.inflow.map((inflow) => intervalMeans(knots, inflow)),
    opening: openingAt(standing, system, knots[0], volumesMm3),
  };
}
