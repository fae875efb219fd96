// An outage that finds its unit above the limit cuts it at once. That is the one break in a unit's continuity.

import { type Curve, type Tangent, tangentAt } from '../../curves/spline.js';
import { outageNews } from '../../plan/news.js';
import { type Plan, TOLERANCE, unitPlan } from '../../plan/plan.js';
import type { Trip } from '../../results/results.js';
import { spanOf } from '../../scenario/notices.js';
import { type Outage, unitKey } from '../../scenario/outages.js';
import { permittedUpTo } from '../../scenario/pq-curve.js';
import { isTimed } from '../../scenario/start-times.js';
import { UNIT_LISTS, type UnitList } from '../../scenario/system.js';
import { clamp } from '../../support/numbers.js';
import { capFalls, capIn, type Opening, type Problem, tripKnots } from './problem.js';
import { valueBefore } from './seam.js';

/** Less than the model takes for rounding. */
const ROUNDING_MW = 5e-7;

/** How a unit would leave the first knot: by the plan in force, or else from its initial state. */
function leaving(
  { system, grid, opening }: Problem,
  plan: Plan | undefined,
  list: UnitList,
  index: number,
): Tangent {
  const unit = system[list][index];
  // A step that is already within its limit, before the knot or after it, needs no trip to get there.
  if (plan?.steps) {
    const { mw } = unitPlan(plan, list, unit.id);
    const sides = [
      valueBefore(plan.knots, mw, grid.knots[0]),
      tangentAt(plan.knots, mw, grid.knots[0]).value,
    ];
    return { value: sides[Number(Math.abs(sides[1]) < Math.abs(sides[0]))], slope: 0 };
  }
  // A plant that ramps to a stop shows a trip that was foreseen only in how it arrives.
  const arrives = list === 'hydro' && isTimed(system.hydro[index]) ? opening.hydro[index].mw : undefined;
  if (arrives !== undefined) return { value: arrives, slope: 0 };
  if (plan) return tangentAt(plan.knots, unitPlan(plan, list, unit.id).mw, grid.knots[0]);
  return { value: 'initial' in unit && unit.initial?.on ? (unit.initial.mw ?? unit.minMw) : 0, slope: 0 };
}

/** The opening with one unit cut from `value` to `cap`, and what it then gives. Its slope is free. */
function cutOpening(
  problem: Problem,
  list: UnitList,
  i: number,
  value: number,
  cap: number,
): [Opening, number] {
  const { system, grid, opening } = problem;
  const mw = clamp(value, -cap, cap);
  if (list === 'cables') return [{ ...opening, cables: opening.cables.with(i, { value: mw }) }, mw];
  if (list === 'pumps') return [{ ...opening, pumpsMw: opening.pumpsMw.with(i, mw) }, mw];
  if (list === 'hydro') {
    const left = cap > 0 ? permittedUpTo(system.hydro[i], mw)?.mw : undefined;
    return [
      {
        ...opening,
        hydro: opening.hydro.with(i, { ...opening.hydro[i], on: undefined, mw: left, ongoing: undefined }),
      },
      left ?? 0,
    ];
  }
  if (list !== 'thermal') return [opening, mw];
  const { settled, since, ongoing } = opening.thermal[i];
  const off = cap === 0 && (system.thermal[i].minMw > 0 || value > TOLERANCE);
  const midPeriod = !isTimed(system.thermal[i]) && grid.nodes[0] < grid.knots[0];
  const unit = off
    ? { value: 0, settled: settled.slice(0, midPeriod ? 2 : 1).map(() => 0), since: grid.knots[0] }
    : { value: mw, settled, since, ongoing };
  return [{ ...opening, thermal: opening.thermal.with(i, unit) }, mw];
}

/** The problem as it opens once the outages that are news to `plan` have tripped what they must. */
export function withTrips(given: Problem, plan?: Plan): [Problem, Trip[]] {
  const [time, next] = given.grid.knots;
  // An outage may begin inside a step, where it has no knot. It trips nothing before then.
  const begun = outageNews(given.outages, plan, time).filter(
    (outage) => !plan?.steps || spanOf(outage)[0] <= time,
  );
  const trips: Trip[] = [];
  let problem = given;
  // A trade is cut to what is left, and is no machine to be tripped.
  for (const list of UNIT_LISTS.filter((own) => own !== 'markets')) {
    for (const [i, { id }] of given.system[list].entries()) {
      const cap = capIn({ ...given, outages: begun }, list, i, 0);
      if (cap === Infinity) continue;
      const { value, slope } = leaving(given, plan, list, i);
      if ([value, value + (slope * (next - time)) / 3].every((mw) => Math.abs(mw) <= cap + ROUNDING_MW))
        continue;
      const [opening, toMw] = cutOpening(problem, list, i, value, cap);
      problem = { ...problem, opening };
      trips.push({ time, unit: unitKey(list, id), fromMw: value, toMw });
    }
  }
  return [problem, trips];
}

/** Each thermal unit's and cable's output, by the key that outages know it by. */
function slowUnits(
  { system }: Problem,
  plan: Plan,
): { list: UnitList; index: number; key: string; mw: Curve }[] {
  return (['thermal', 'cables'] as const).flatMap((list) =>
    system[list].map(({ id }, index) => ({ list, index, key: unitKey(list, id), mw: plan[list][id].mw })),
  );
}

/** The outages that a plan does not keep. */
export function outagesOverrun(problem: Problem, plan: Plan): Outage[] {
  const units = slowUnits(problem, plan);
  return problem.outages.filter((outage) =>
    units.some(({ list, index, mw }) =>
      mw.some(
        (piece, h) =>
          Math.max(...piece.map(Math.abs)) >
          capIn({ ...problem, outages: [outage] }, list, index, h) + TOLERANCE,
      ),
    ),
  );
}

/** The trips inside a plan. */
export function tripsIn(problem: Problem, plan: Plan): Trip[] {
  const slow = slowUnits(problem, plan).map((unit) => ({
    ...unit,
    knots: tripKnots(problem, unit.list, unit.index),
  }));
  const plants = problem.system.hydro.flatMap((plant, m) => {
    const knots = [...plan.knots.keys()].slice(1, -1).filter((h) => capFalls(problem, m, h));
    return isTimed(plant) && problem.hydroContinuity && !plan.steps
      ? { key: unitKey('hydro', plant.id), mw: plan.hydro[plant.id].mw, knots }
      : [];
  });
  return [...slow, ...plants]
    .flatMap(({ key, mw, knots }) =>
      knots.map((h) => ({ time: plan.knots[h], unit: key, fromMw: mw[h - 1][3], toMw: mw[h][0] })),
    )
    .filter(({ fromMw, toMw }) => Math.abs(fromMw - toMw) > TOLERANCE)
    .sort((a, b) => a.time - b.time);
}
