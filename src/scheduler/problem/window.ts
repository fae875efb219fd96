import { fitSpline, intervalMeans } from '../../curves/fit.js';
import { type Curve, confine, refine } from '../../curves/spline.js';
import type { Inputs } from '../../inputs/by-target.js';
import { MM3_PER_M3S_MS, type Plan, TOLERANCE, TOLERANCE_MM3, unitPlan } from '../../plan/plan.js';
import type { Transit } from '../../plan/transit.js';
import { capOver, spanOf } from '../../scenario/outages.js';
import type { Scenario } from '../../scenario/scenario.js';
import { isRunOfRiver, WATERWAYS } from '../../scenario/system.js';
import { clamp } from '../../support/numbers.js';
import { MINUTE, SAMPLE } from '../../support/time.js';
import type { Grid } from './grid.js';
import { initialOpening, MM3_PER_M3S_HOUR, type Problem } from './problem.js';
import { openingAt, type Standing, type Stores, tangentAt } from './seam.js';

/**
 * A forecast is surest of the samples that will be executed, and the rest will be planned again, so those count this
 * many times in the fit. Far more makes curves that the units cannot follow.
 */
const EXECUTED_WEIGHT = 10;

type Samples = Inputs<readonly number[]>;

/** The grid with knots added. A step has no knots but its own. */
function withKnots(grid: Grid, more: readonly number[]): Grid {
  const inside = more.filter(
    (knot) => grid.degree === 3 && knot > grid.knots[0] && knot < grid.knots[grid.knots.length - 1],
  );
  return { ...grid, knots: [...new Set([...grid.knots, ...inside])].sort((a, b) => a - b) };
}

/** The curve on the usual knots for the samples of an area or a farm. `of` reads that curve off a plan. */
type Fit = (samples: readonly number[], of: (plan: Plan) => Curve) => Curve;

/** Load and availability are fitted on the usual knots, so neither `extraKnots` nor an outage's ends change them. */
function problemOn(
  scenario: Scenario,
  usual: Grid,
  extraKnots: readonly number[],
  samples: Samples,
  curveFor: Fit,
): Omit<Problem, 'opening'> {
  const { system, hydroContinuity, outages = [] } = scenario;
  const grid = withKnots(usual, [
    ...extraKnots,
    ...outages
      .map(spanOf)
      .filter(([from, to]) => from < to)
      .flat(),
  ]);
  const { knots } = grid;
  return {
    system,
    grid,
    hydroContinuity,
    outages,
    loadMw: system.areas.map(({ id }, a) =>
      refine(
        usual.knots,
        curveFor(samples.load[a], (plan) => plan.areas[id].loadMw),
        knots,
      ),
    ),
    inflowM3s: samples.inflow.map((inflow) => intervalMeans(knots, inflow)),
    availableMw: system.renewables.map((farm, r) => {
      const fitted = curveFor(
        samples.renewable[r],
        (plan) => unitPlan(plan, 'renewables', farm.id).availableMw,
      );
      const possible = grid.degree === 3 ? confine(usual.knots, fitted, 0, farm.maxMw) : fitted;
      return refine(usual.knots, possible, knots).map((piece, h) => {
        const cap = capOver(outages, 'renewables', farm, knots[h], knots[h + 1]);
        return piece.map((mw) => clamp(mw, 0, cap));
      });
    }),
  };
}

/** A problem that opens in the system's initial state. The samples begin at the first knot. */
export function openingProblem(scenario: Scenario, grid: Grid, samples: Samples): Problem {
  const { knots, degree } = grid;
  const curveFor: Fit = (own) =>
    degree === 3
      ? fitSpline(knots, own, undefined, scenario.fit)
      : intervalMeans(knots, own).map((mw) => [mw]);
  return {
    ...problemOn(scenario, grid, [], samples, curveFor),
    opening: initialOpening(scenario.system, knots[0]),
  };
}

/**
 * Where inflow comes from a series, twice the water to go on as planned if it dries up until the next plan can act: half
 * an hour beyond the replanning. The reservoir below gets the same, since it may count on an overflow,
 * or on all that passes a plant with no storage.
 */
export function reservesFor(scenario: Scenario, samples: Samples): number[] {
  const { system, series, replanMinutes } = scenario;
  const own = system.hydro.map(({ id }, m) =>
    series.some((spec) => spec.kind === 'inflow' && spec.id === id) ? Math.max(...samples.inflow[m]) : 0,
  );
  const uncertainInto = (m: number): number =>
    system.hydro.reduce((sum, other, i) => {
      const ways = WATERWAYS.filter(({ to }) => other[to] === system.hydro[m].id);
      if (isRunOfRiver(other)) return sum + (ways.length > 0 ? uncertainInto(i) : 0);
      return sum + (ways.some(({ name }) => name === 'spill') ? own[i] : 0);
    }, own[m]);
  return system.hydro.map((plant, m) => {
    const m3s = uncertainInto(m);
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
 * A problem that continues the plan in force. Its load curves leave the seam as that plan's did. `extraKnots` split
 * the usual intervals, which lets gates and plants react sooner but leaves the load curves as they are.
 */
export function continuingProblem(
  scenario: Scenario,
  usual: Grid,
  extraKnots: readonly number[],
  samples: Samples,
  standing: Standing,
  stores: Stores,
): Problem {
  const { plan } = standing;
  const stress = (sample: number): number =>
    scenario.forecast !== 'perfect' && sample * SAMPLE < scenario.replanMinutes * MINUTE
      ? EXECUTED_WEIGHT
      : 1;
  const [now] = usual.knots;
  const curveFor: Fit = (own, of) =>
    fitSpline(usual.knots, own, tangentAt(plan.knots, of(plan), now), scenario.fit, stress);
  return {
    ...problemOn(scenario, usual, extraKnots, samples, curveFor),
    opening: openingAt(standing, scenario.system, now, stores),
    continues: true,
  };
}

/** The problem with no promise that an empty reservoir goes on passing what it did. */
export function withDryGates(problem: Problem): Problem {
  const hydro = problem.opening.hydro.map((plant) => ({ ...plant, dry: plant.volumeMm3 <= TOLERANCE_MM3 }));
  return { ...problem, opening: { ...problem.opening, hydro } };
}

/** The ends of each sample in which water that is now in transit arrives unevenly. */
export function arrivalKnots(transit: Transit, now: number): number[] {
  return transit
    .flatMap((ways) => Object.values(ways))
    .flatMap((pieces) =>
      pieces.flatMap((piece, i) => {
        const steady = [...piece, ...(pieces[i - 1] ?? [])].every(
          (m3s) => Math.abs(m3s - piece[0]) < TOLERANCE,
        );
        return steady ? [] : [now + i * SAMPLE, now + (i + 1) * SAMPLE];
      }),
    );
}
