import { subdivide } from '../../curves/bernstein.js';
import { intervalAt } from '../../curves/spline.js';
import { reservoirsOf, travelTime, WATERWAYS, type Waterway } from '../../scenario/system.js';
import { combine, constant, type Expression, type Term, weighted } from '../../solver/expression.js';
import { mean } from '../../support/numbers.js';
import { HOUR, SAMPLE } from '../../support/time.js';
import { type Context, type ModelCurve, mapped, valuesOf } from './context.js';
import type { Waterways } from './waterways.js';

interface Spline {
  readonly knots: readonly number[];
  readonly curve: ModelCurve;
}

/** The net flow into one reservoir. Its pieces lie between the grid's knots and those of water that comes late. */
export interface NetFlow {
  readonly knots: readonly number[];
  /** Per piece: the grid's interval that it lies in. */
  readonly intervals: readonly number[];
  /** Inflow, creek, turbines, pumps, tunnels and bypass gates, which all have limits. */
  readonly bounded: ModelCurve;
  /** Spill from upstream less the plant's own. */
  readonly spilled: ModelCurve;
  /** What is still on its way here at the window's end, in m³/s over one hour. */
  readonly finalTransit: Expression;
}

/** The exact piece over [from, to], which lies between two of the spline's knots. */
export function partOver({ knots, curve }: Spline, from: number, to: number): readonly Expression[] {
  const i = intervalAt(knots, from);
  const length = knots[i + 1] - knots[i];
  if (to - from === length) return curve[i];
  return mapped(curve[i], (piece) => subdivide(piece, (from - knots[i]) / length, (to - knots[i]) / length));
}

/** A waterway's flow as it arrives: first what was in transit at the window's edge, then the plan's own. */
function arrival({ system, grid, opening }: Context, m: number, way: Waterway, sent: ModelCurve): Spline {
  const travel = travelTime(reservoirsOf(system)[m], way);
  if (travel === 0) return { knots: grid.knots, curve: sent };
  const earlier = (opening.transit[m][way.flow] ?? []).map((piece) =>
    grid.degree === 0 ? [mean(piece)] : piece,
  );
  const goesOn = (i: number): boolean =>
    i > 0 && [...earlier[i - 1], ...earlier[i]].every((m3s) => m3s === earlier[i][0]);
  const changes = [...earlier.keys()].filter((i) => !goesOn(i));
  return {
    knots: [...changes.map((i) => grid.knots[0] + i * SAMPLE), ...grid.knots.map((knot) => knot + travel)],
    curve: [...changes.map((i) => earlier[i].map(constant)), ...sent],
  };
}

/** The terms of a spline's integral from `from` on, with time in hours. */
function beyond(spline: Spline, from: number): Term[] {
  return spline.curve.flatMap((_, i) => {
    const [left, right] = [Math.max(from, spline.knots[i]), spline.knots[i + 1]];
    if (right <= left) return [];
    const piece = partOver(spline, left, right);
    return piece.map((m3s): Term => [(right - left) / HOUR / piece.length, m3s]);
  });
}

/** The paper's net flow into one reservoir, in two parts, with pumps, tunnels and travel times. */
export function netFlow(
  context: Context,
  index: number,
  all: readonly Waterways[],
  pumps: readonly ModelCurve[],
  tunnels: readonly ModelCurve[],
): NetFlow {
  const { system, grid } = context;
  const { id } = reservoirsOf(system)[index];
  const creek = valuesOf(context, 'hydro', index, 'creekInflowM3s') as number[];
  const routes = [
    ...WATERWAYS.flatMap((way) => [
      { spill: way.name === 'spill', weight: -1, knots: grid.knots, curve: all[index][way.flow] },
      ...reservoirsOf(system).flatMap((other, m) =>
        other[way.to] === id
          ? [{ spill: way.name === 'spill', weight: 1, ...arrival(context, m, way, all[m][way.flow]) }]
          : [],
      ),
    ]),
    ...(context.inflowM3s[index].some((m3s) => m3s < 0)
      ? [{ spill: false, weight: 1, knots: grid.knots, curve: all[index].unmet }]
      : []),
    ...system.pumps
      .map(({ from, to, mwPerM3s }, p) => {
        const weight = (Number(to === id) - Number(from === id)) / mwPerM3s;
        return { spill: false, weight, knots: grid.knots, curve: pumps[p] };
      })
      .filter(({ weight }) => weight !== 0),
    ...(system.tunnels ?? [])
      .map(({ from, to }, t) => ({
        spill: false,
        weight: Number(to === id) - Number(from === id),
        knots: grid.knots,
        curve: tunnels[t],
      }))
      .filter(({ weight }) => weight !== 0),
  ];
  const end = grid.knots[grid.knots.length - 1];
  const late = routes.filter((route) => route.knots !== grid.knots);
  const knots = [...new Set([...grid.knots, ...late.flatMap((route) => route.knots)])]
    .filter((knot) => knot <= end)
    .sort((a, b) => a - b);
  const intervals = knots.slice(0, -1).map((knot, i) => (late.length > 0 ? intervalAt(grid.knots, knot) : i));
  function sumOf(spill: boolean): ModelCurve {
    const own = routes.filter((route) => route.spill === spill);
    const weights = own.map(({ weight }) => weight);
    return intervals.map((h, i) => {
      const natural = spill ? 0 : context.inflowM3s[index][h] + creek[h];
      const pieces = own.map((route) =>
        late.length > 0 ? partOver(route, knots[i], knots[i + 1]) : route.curve[i],
      );
      return pieces[0].map((_, k) => weighted(natural, weights, pieces, k));
    });
  }
  const finalTransit = combine(late.flatMap((route) => beyond(route, end)));
  return { knots, intervals, bounded: sumOf(false), spilled: sumOf(true), finalTransit };
}
