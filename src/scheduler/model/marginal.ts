// What the duals of an LP say of power and water.
import { type Curve, intervalAt } from '../../curves/spline.js';
import { total } from '../../support/numbers.js';
import { HOUR } from '../../support/time.js';
import { lengths } from '../problem/grid.js';
import { MM3_PER_M3S_HOUR } from '../problem/problem.js';
import type { Model } from './model.js';
import type { Reservoir } from './volumes.js';

export function dualOf(duals: Float64Array, row: number | undefined): number {
  return row === undefined ? 0 : duals[row];
}

/** What one more m³/s over an hour would add to the cost if it reached a reservoir at that time. It is mostly negative. */
export function waterDual(
  { net: { knots, intervals }, rows }: Reservoir,
  duals: Float64Array,
  time: number,
): number {
  const size = rows.length / intervals.length;
  const i = intervalAt(knots, Math.min(time, knots[knots.length - 1]));
  const k = Math.min(size - 1, Math.floor((size * (time - knots[i])) / (knots[i + 1] - knots[i])));
  return total(rows[i * size + k].map((row) => dualOf(duals, row)));
}

/** Per interval: what one more Mm³ of inflow, spread over it, would save. */
export function waterValues({ problem, reservoirs }: Model, index: number, duals: Float64Array): number[] {
  const { net, rows } = reservoirs[index];
  const spans = lengths(problem.grid, 1);
  const size = problem.grid.degree + 1;
  const values = spans.map(() => 0);
  for (const [n, own] of rows.entries()) {
    const i = Math.floor(n / size);
    const share = (net.knots[i + 1] - net.knots[i]) / spans[net.intervals[i]] / size;
    values[net.intervals[i]] -= (share * total(own.map((row) => dualOf(duals, row)))) / MM3_PER_M3S_HOUR;
  }
  return values;
}

/**
 * An area's marginal price per MWh. The dual of one coefficient means nothing alone, since no smooth load moves one
 * alone. So each inner coefficient of the price is the cost per MWh of the smallest C¹ bump of load there, and the
 * curve is the C¹ spline through them. Load that an opening has fixed takes the price of the first that is free.
 */
export function areaPrice({ problem, balances }: Model, area: number, duals: Float64Array): Curve {
  const { grid, opening, continues } = problem;
  const hours = lengths(grid, HOUR);
  const own = balances[area].rows.map((piece) => piece.map((row) => dualOf(duals, row)));
  if (grid.degree === 0) return own.map(([dual], h) => [dual / hours[h]]);
  const last = hours.length - 1;
  /** The weight that an inner coefficient of interval h has at the knot that it shares with `other`. */
  const weight = (h: number, other: number): number => hours[other] / (hours[h] + hours[other]);
  const bump = (h: number, k: 1 | 2): number => {
    const [other, edge] = k === 1 ? [h - 1, 0] : [h + 1, 3];
    if (other < 0 || other > last) return (4 * own[h][k]) / hours[h];
    const cost = own[h][k] + weight(h, other) * (own[h][edge] + own[other][3 - edge]);
    return (4 * cost) / (hours[h] + hours[other]);
  };
  const inner = hours.map((_, h) => [bump(h, h === 0 && continues ? 2 : 1), bump(h, 2)]);
  const fixed = continues || opening.thermal.some(({ value }) => value) || opening.hydro.some(({ mw }) => mw);
  const ends = hours.map((length, h) =>
    h === last
      ? (4 * own[h][3]) / length
      : weight(h, h + 1) * inner[h][1] + weight(h + 1, h) * inner[h + 1][0],
  );
  const first = fixed ? inner[0][0] : (4 * own[0][0]) / hours[0];
  return hours.map((_, h) => [ends[h - 1] ?? first, ...inner[h], ends[h]]);
}
