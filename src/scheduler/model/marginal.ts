// What the duals of an LP say of power and water.

import { subdivide } from '../../curves/bernstein.js';
import { type Curve, intervalAt } from '../../curves/spline.js';
import { TOLERANCE } from '../../plan/plan.js';
import { ownerOf } from '../../scenario/plants.js';
import { reservoirsOf, travelTime, WATERWAYS } from '../../scenario/system.js';
import { evaluate } from '../../solver/expression.js';
import type { Solution } from '../../solver/solve.js';
import { mean, total } from '../../support/numbers.js';
import { HOUR } from '../../support/time.js';
import { lengths } from '../problem/grid.js';
import { MM3_PER_M3S_HOUR, type Problem } from '../problem/problem.js';
import { curveOf, shareOf } from './context.js';
import type { Model } from './model.js';
import type { Reserves } from './reserves.js';
import type { ReservoirModel } from './volumes.js';

export function dualOf(duals: Float64Array, row: number | undefined): number {
  return row === undefined ? 0 : duals[row];
}

function summedDuals(duals: Float64Array, rows: readonly (number | undefined)[]): number {
  let sum = 0;
  for (const row of rows) sum += dualOf(duals, row);
  return sum;
}

/** What one more m³/s over an hour would add to the cost if it reached a reservoir at that time. It is mostly negative. */
function waterDual(
  { net: { knots, intervals }, rows }: ReservoirModel,
  duals: Float64Array,
  time: number,
): number {
  const size = rows.length / intervals.length;
  const i = intervalAt(knots, Math.min(time, knots[knots.length - 1]));
  const k = Math.min(size - 1, Math.floor((size * (time - knots[i])) / (knots[i + 1] - knots[i])));
  return summedDuals(duals, rows[i * size + k]);
}

/** Per coefficient: what one more m³/s through a machine costs, which is the water's value above its plant less that below. */
export function dischargePrices({ problem, reservoirs }: Model, g: number, duals: Float64Array): Curve {
  const { system, grid } = problem;
  const m = ownerOf(system, g);
  const below =
    reservoirs[reservoirsOf(system).findIndex(({ id }) => id === reservoirsOf(system)[m].dischargeTo)];
  const travel = travelTime(reservoirsOf(system)[m], WATERWAYS[0]);
  return curveOf(problem, (h, k) => {
    const time = grid.knots[h] + (k + 0.5) * shareOf(problem, h) * HOUR;
    const arriving = below ? waterDual(below, duals, time + travel) : 0;
    return (arriving - waterDual(reservoirs[m], duals, time)) * shareOf(problem, h);
  });
}

/**
 * The dual of one coefficient means nothing alone, since no smooth flow moves one alone. This gives, at the two inner
 * coefficients of each interval, the cost of the smallest C¹ bump there, per unit and hour. Where the opening has fixed
 * the first, it takes the second's.
 */
function bumpPrices({ grid, continues }: Problem, duals: Curve): number[][] {
  const hours = lengths(grid, HOUR);
  if (grid.degree === 0) return duals.map(([dual], h) => [dual / hours[h]]);
  const bump = (h: number, k: 1 | 2): number => {
    const [other, edge] = k === 1 ? [h - 1, 0] : [h + 1, 3];
    if (other < 0 || other >= hours.length) return (4 * duals[h][k]) / hours[h];
    const both = hours[h] + hours[other];
    return (4 * (duals[h][k] + (hours[other] / both) * (duals[h][edge] + duals[other][3 - edge]))) / both;
  };
  return hours.map((_, h) => [bump(h, h === 0 && continues ? 2 : 1), bump(h, 2)]);
}

/** Per interval: what one more Mm³ of inflow around that time would save. */
export function waterValues({ problem, reservoirs }: Model, index: number, duals: Float64Array): number[] {
  const { net, rows } = reservoirs[index];
  const { knots, degree } = problem.grid;
  const own = curveOf(problem, () => 0);
  for (const [i, h] of net.intervals.entries()) {
    const from = (net.knots[i] - knots[h]) / (knots[h + 1] - knots[h]);
    const to = (net.knots[i + 1] - knots[h]) / (knots[h + 1] - knots[h]);
    const hours = (net.knots[i + 1] - net.knots[i]) / HOUR / (degree + 1);
    const saved = own[h].map((_, k) => -hours * summedDuals(duals, rows[i * (degree + 1) + k]));
    if (to - from === 1) own[h] = saved;
    for (let k = 0; to - from < 1 && k < saved.length; k++) {
      const shares = subdivide(
        saved.map((_, other) => Number(other === k)),
        from,
        to,
      );
      own[h][k] += total(shares.map((share, n) => share * saved[n]));
    }
  }
  return bumpPrices(problem, own).map((inner) => mean(inner) / MM3_PER_M3S_HOUR);
}

/** An area's marginal price per MWh: the C¹ spline through the prices of smooth bumps of load. */
export function areaPrice({ problem, balances }: Model, area: number, duals: Float64Array): Curve {
  const { grid, opening, continues } = problem;
  const own = balances[area].rows.map((piece) => piece.map((row) => dualOf(duals, row)));
  const inner = bumpPrices(problem, own);
  if (grid.degree === 0) return inner;
  const hours = lengths(grid, HOUR);
  const ends = hours.map((length, h) =>
    h === hours.length - 1
      ? (4 * own[h][3]) / length
      : (hours[h + 1] * inner[h][1] + length * inner[h + 1][0]) / (length + hours[h + 1]),
  );
  const fixed = continues || opening.thermal.some(({ value }) => value) || opening.hydro.some(({ mw }) => mw);
  const first = fixed ? inner[0][0] : (4 * own[0][0]) / hours[0];
  return hours.map((_, h) => [ends[h - 1] ?? first, ...inner[h], ends[h]]);
}

/** Duals that differ by less than this share are the same. */
const SAME_DUAL = 1e-6;

/**
 * Per interval: what it would cost to hold one more MW of a reserve product for an hour. A curve that makes room for it does so
 * on both sides of a knot, and the duals book that cost to either side at will. So where the price comes of a unit's room, it
 * is the cost of a smooth bump in that room.
 */
export function productPrices(
  { problem, reserves }: Model,
  product: number,
  { values, duals }: Pick<Solution, 'values' | 'duals'>,
): number[] {
  const { products, holdings } = reserves as Reserves;
  const { rows, shares } = products[product];
  const holders = shares.flatMap(({ holder, key, mw, isOff }) => {
    const room = holdings[holder.list]?.[holder.index]?.room?.[key];
    if (!room || isOff) return [];
    const own = room.map((piece) => piece.map((row) => Math.abs(dualOf(duals, row))));
    return { heldMw: mw.map(([held]) => evaluate(held, values)), own, bumps: bumpPrices(problem, own) };
  });
  return lengths(problem.grid, HOUR).map((hours, h) => {
    const dual = dualOf(duals, rows[h]);
    const [marginal] = holders
      .filter(
        ({ heldMw, own }) =>
          heldMw[h] > TOLERANCE && Math.abs(total(own[h]) - dual) <= SAME_DUAL * (1 + dual),
      )
      .sort((a, b) => b.heldMw[h] - a.heldMw[h]);
    return marginal ? mean(marginal.bumps[h]) : dual / hours;
  });
}
