import { fitSpline, intervalMeans } from '../../curves/fit.js';
import { fitFromSeam } from '../../curves/rolling-fit.js';
import { type Curve, confine, refine, tangentAt } from '../../curves/spline.js';
import type { Samples } from '../../inputs/by-target.js';
import { MM3_PER_M3S_MS, type Plan, unitPlan } from '../../plan/plan.js';
import { spanOf } from '../../scenario/notices.js';
import { orderedRanges } from '../../scenario/ordered-ranges.js';
import { capOver, generatorOf } from '../../scenario/outages.js';
import { ownerOf, turbineM3s } from '../../scenario/plants.js';
import { recoveriesOf } from '../../scenario/recovery.js';
import { type Scenario, seriesIndex } from '../../scenario/scenario.js';
import type { Ruled } from '../../scenario/schedules.js';
import { CHANGES, givenTime, isTimed, wholeSamples } from '../../scenario/start-times.js';
import { isRunOfRiver, reservoirsOf, WATERWAYS } from '../../scenario/system.js';
import { clamp, total } from '../../support/numbers.js';
import { MINUTE, SAMPLE } from '../../support/time.js';
import { type Grid, withKnots } from './grid.js';
import type { Opening } from './problem.js';
import { initialOpening, MM3_PER_M3S_HOUR, type Problem } from './problem.js';
import { noticeNeeded } from './reach.js';
import { openingAt, type Standing, type Stores } from './seam.js';
import { startKnots } from './timeline.js';
import { begunBlockEnds, edgesInSteps, knownKnots, nominalSystem, withBlockEdges } from './varying.js';

/** The curve for the samples of an area or a farm, on the window's `knots`. `of` reads that curve off a plan. */
type Fit = (samples: readonly number[], knots: readonly number[], of: (plan: Plan) => Curve) => Curve;

/**
 * An outage needs knots at its ends, and so do the stop before it and the start after it if they have their own times,
 * the starts that take over from it, and the end of a reserve product's recovery. A slow unit gets one just before it, since a cubic that comes to rest wastes a third of its interval.
 */
function outageKnots(scenario: Scenario): number[] {
  const { system, horizon, outages = [] } = scenario;
  const recovered = system.reserves.flatMap((product) =>
    recoveriesOf(system, product, outages).map(({ to }) => to),
  );
  const edges = outages.flatMap((outage) => {
    const [from, to] = spanOf(outage);
    const unit = generatorOf(system, outage);
    const [start, stop] = CHANGES.map((change) =>
      unit && isTimed(unit) ? wholeSamples(givenTime(unit, change) ?? 0) : 0,
    );
    const slow = noticeNeeded(scenario, outage) > 2 * horizon.commitmentMinutes * MINUTE;
    return from < to
      ? [from - stop, from - Number(slow) * SAMPLE, from, ...startKnots(system, from), to, to + start]
      : [];
  });
  return [...edges, ...recovered];
}

/**
 * Load and availability are fitted on the usual knots, which `extraKnots` and those of outages only split. Steps take
 * none of those, only the `kept` ones and the edges of blocks and orders.
 */
function problemOn(
  scenario: Scenario,
  usual: Grid,
  extraKnots: readonly number[],
  samples: Samples,
  curveFor: Fit,
  opening: Opening,
  kept: readonly number[] = [],
): Problem {
  const { system, hydroContinuity, outages = [], orders = [], horizon } = scenario;
  const ordered = orderedRanges({
    ...scenario,
    start: scenario.origin ?? scenario.start,
    commitmentMinutes: horizon.commitmentMinutes,
  });
  const [from, to] = [usual.knots[0], usual.knots[usual.knots.length - 1]];
  const added =
    usual.degree === 3
      ? [...extraKnots, ...outageKnots(scenario), ...knownKnots(scenario, samples.known, from, to)]
      : edgesInSteps(scenario, usual.knots);
  const grid = withKnots(usual, [
    ...added,
    ...kept,
    ...ordered.flatMap(({ edges, knots }) =>
      usual.degree === 3 ? [...edges, ...knots] : withBlockEdges(scenario, edges),
    ),
  ]);
  const { knots } = grid;
  return {
    system: nominalSystem(system, samples.known, opening),
    ...(system.markets.length > 0 && { anchor: scenario.anchor }),
    opening,
    grid,
    hydroContinuity,
    outages,
    ...(orders.length > 0 && { orders, ordered }),
    commitmentMinutes: scenario.horizon.commitmentMinutes,
    samples,
    loadMw: system.areas.map(({ id }, a) =>
      curveFor(samples.load[a], knots, (plan) => plan.areas[id].loadMw),
    ),
    inflowM3s: samples.inflow.map((inflow) => intervalMeans(knots, inflow)),
    availableMw: system.renewables.map((farm, r) => {
      const fitted = curveFor(
        samples.renewable[r],
        knots,
        (plan) => unitPlan(plan, 'renewables', farm.id).availableMw,
      );
      return (grid.degree === 3 ? confine(knots, fitted, 0, farm.maxMw) : fitted).map((piece, h) => {
        const cap = capOver(outages, 'renewables', farm, knots[h], knots[h + 1]);
        return piece.map((mw) => clamp(mw, 0, cap));
      });
    }),
  };
}

function flat(knots: readonly number[], samples: readonly number[]): Curve {
  return intervalMeans(knots, samples).map((mw) => [mw]);
}

/** A problem that opens in the system's initial state. The samples begin at the first knot. */
export function openingProblem(scenario: Scenario, grid: Grid, samples: Samples): Problem {
  const { knots, degree } = grid;
  const waiting = scenario.system.thermal.filter(({ initial }) => initial?.on === false);
  const curveFor: Fit = (own, finer) =>
    degree === 3
      ? refine(knots, fitSpline(knots, own, { norm: scenario.fit }), finer)
      : refine(knots, flat(knots, own), finer);
  const starts = startKnots({ ...scenario.system, thermal: waiting }, knots[0]);
  return problemOn(scenario, grid, starts, samples, curveFor, initialOpening(scenario.system, knots[0]));
}

/** The share of a plant's most discharge by which its true curves may differ from a plan's. */
const CURVE_ERROR = 0.01;

/**
 * Where inflow is forecast, twice the water to go on as planned if it dries up until the next plan can act: half
 * an hour beyond the replanning and its lead. The reservoir below gets the same, since it may count on an overflow,
 * or on all that passes a plant with no storage. Plants whose output follows their head add the error of their curves.
 */
export function heldBackFor(scenario: Ruled, samples: Samples): number[] {
  const { system, replanMinutes, rule } = scenario;
  const reservoirs = reservoirsOf(system);
  const own = reservoirs.map(({ id }, m) =>
    scenario.forecast !== 'perfect' && seriesIndex(scenario, 'inflow', id) >= 0
      ? Math.max(0, ...samples.inflow[m])
      : 0,
  );
  const uncertainInto = (m: number): number =>
    reservoirs.reduce((sum, other, i) => {
      const ways = WATERWAYS.filter(({ to }) => other[to] === reservoirs[m].id);
      if (isRunOfRiver(other)) return sum + (ways.length > 0 ? uncertainInto(i) : 0);
      return sum + (ways.some(({ name }) => name === 'spill') ? own[i] : 0);
    }, own[m]);
  return reservoirs.map((plant, m) => {
    const turbines = system.hydro.flatMap(({ owner, turbine }, g) =>
      turbine && [owner?.id, reservoirs[ownerOf(system, g)].dischargeTo].includes(plant.id)
        ? turbineM3s(system, g)
        : [],
    );
    const isDrawnOn = turbineM3s(system, m) + (plant.maxReleaseM3s ?? 0) + plant.maxBypassM3s > 0;
    const m3s = uncertainInto(m) + (isDrawnOn ? CURVE_ERROR * total(turbines) : 0);
    return (
      2 * Math.min(plant.maxMm3 / 4, (m3s * MM3_PER_M3S_HOUR * (30 + replanMinutes + rule.leadMinutes)) / 60)
    );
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
 * A problem that continues the plan in force. It keeps that plan's knots, so that the plan remains one of its solutions,
 * and its load curves leave the seam as that plan's did.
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
  const [now] = usual.knots;
  const opening = openingAt(standing, scenario.system, now, stores);
  const seam = { next: now + scenario.replanMinutes * MINUTE, perfect: scenario.forecast === 'perfect' };
  const curveFor: Fit = (own, knots, of) =>
    usual.degree === 0
      ? flat(knots, own)
      : fitFromSeam(usual.knots, own, scenario.fit, {
          knots,
          inherited: tangentAt(plan.knots, of(plan), now),
          ...seam,
        });
  const ends = opening.hydro.flatMap(({ ongoing }) => ongoing?.to ?? []);
  const problem = problemOn(scenario, usual, [...extraKnots, ...ends], samples, curveFor, opening, [
    ...plan.knots,
    ...begunBlockEnds(scenario, usual.knots),
  ]);
  return { ...problem, continues: true, inForce: plan };
}
