// Generators whose output follows their head, and the plants that they make up.
import { generatorsOf, ownerOf } from '../../scenario/plants.js';
import {
  combine,
  constant,
  type Expression,
  ONE,
  plus,
  sum,
  type Term,
  times,
  ZERO,
} from '../../solver/expression.js';
import { total } from '../../support/numbers.js';
import type { LevelRange } from '../problem/domain.js';
import { type Convex, type MachineCurve, plantCurves } from '../problem/turbine-curves.js';
import { type Context, curveOf, type ModelCurve } from './context.js';
import type { Cell } from './zones.js';

/** From a cubic's coefficients to its values at the ends and the thirds of its interval, and back. */
const TO_VALUES = [
  [27, 0, 0, 0],
  [8, 12, 6, 1],
  [1, 6, 12, 8],
  [0, 0, 0, 27],
].map((row) => row.map((weight) => weight / 27));
const FROM_VALUES = [
  [6, 0, 0, 0],
  [-5, 18, -9, 2],
  [2, -9, 18, -5],
  [0, 0, 0, 6],
].map((row) => row.map((weight) => weight / 6));

function converted(
  matrix: readonly (readonly number[])[],
  piece: readonly Expression[],
): readonly Expression[] {
  if (piece.length === 1) return piece;
  return matrix.map((row) =>
    combine(row.flatMap((weight, k): Term[] => (weight === 0 ? [] : [[weight, piece[k]]]))),
  );
}

/**
 * The cubic that equals a convex function of `piece` at four instants. Its stretches fill in order wherever water is
 * worth anything, so they need no binaries. `on` scales the function's range.
 */
function through(
  { builder }: Context,
  h: number,
  { first, stretches }: Convex,
  piece: readonly Expression[],
  on: Expression,
): readonly Expression[] {
  if (stretches.length <= 1) return piece.map((x) => plus(times(first, on), stretches[0]?.slope ?? 0, x));
  const values = converted(TO_VALUES, piece).map((x, k) => {
    builder.at(h, k);
    const parts = stretches.map(({ width }) => {
      const part = builder.variable(0, width);
      if (on !== ONE) builder.atMost(part, times(width, on));
      return part;
    });
    builder.equal(x, sum(parts));
    return combine([[first, on], ...parts.map((part, n): Term => [stretches[n].slope, part])]);
  });
  return converted(FROM_VALUES, values);
}

export function machineCurve(context: Context, g: number, h: number): MachineCurve {
  const m = ownerOf(context.system, g);
  return plantCurves(context, m, h).machines[generatorsOf(context.system, m).indexOf(g)];
}

/** One generator in one interval. It has one zone, in which it moves freely. */
export function turbineCell(
  context: Context,
  g: number,
  h: number,
  range: LevelRange,
  inherited?: Expression,
): Cell {
  const { builder, grid, system } = context;
  const coefficients = [0, 1, 2, 3].slice(0, grid.degree + 1);
  const none = coefficients.map(() => ZERO);
  if (range.highest === 0) return { mw: none, discharge: none, on: ZERO, level: ZERO, inside: [] };
  const { minMw } = system.hydro[g];
  const { discharge: curve, topMw } = machineCurve(context, g, h);
  builder.at(h);
  const on = range.lowest > 0 ? ONE : builder.variable(0, 1, range.form === 'integer');
  if (topMw < minMw) builder.atMost(on, ZERO);
  const mw = coefficients.map((k) => {
    builder.at(h, k);
    const own = k === 0 && inherited && on === ONE ? inherited : builder.variable(0, Math.max(minMw, topMw));
    const held = curve.stretches.length > 1 && on !== ONE && (k === 0 || k === 3);
    if (!held) builder.sandwich(times(minMw, on), own, times(Math.max(minMw, topMw), on));
    return own;
  });
  const discharge = through(
    context,
    h,
    curve,
    mw.map((own) => plus(own, -minMw, on)),
    on,
  );
  // Near no flow at all, a cubic through four values may dip below it.
  if (minMw < topMw / 5) for (const m3s of discharge.slice(1, 3)) builder.within(0, m3s, Infinity);
  return { mw, discharge, on, level: on, inside: [[0, on]], topMw };
}

type Machine = Readonly<Record<'mw' | 'discharge', ModelCurve>>;

/** Where the others' flow takes head from a generator at its most discharge, that gives less. */
function sharedTops(context: Context, m: number, machines: readonly Machine[]): void {
  curveOf(context, (h, k) => {
    const tops = plantCurves(context, m, h).machines;
    for (const [n, { topMw, sharedTopMw }] of h + k > 0 || !context.continues ? tops.entries() : []) {
      const others = total(tops.map((other) => other.topMw)) - topMw;
      if (topMw - sharedTopMw < 1e-6 || others <= 0) continue;
      const terms = machines.map(
        ({ mw }, i): Term => [i === n ? 1 : (topMw - sharedTopMw) / others, mw[h][k]],
      );
      context.builder.within(-Infinity, combine(terms), topMw);
    }
  });
}

/** The discharge of a plant with generators: theirs, and what their shared losses take. It also limits their sum. */
export function plantDischarge(context: Context, m: number, machines: readonly Machine[]): ModelCurve {
  const { builder, system } = context;
  const { totalMaxMw } = system.hydro[m];
  const followsHead = system.hydro[generatorsOf(system, m)[0]].turbine !== undefined;
  const sumOf = (key: keyof Machine, members: readonly number[], h: number): Expression[] =>
    machines[0][key][h].map((_, k) => sum(members.map((n) => machines[n][key][h][k])));
  const all = [...machines.keys()];
  builder.part('plant', m);
  if (totalMaxMw !== undefined)
    curveOf(context, (h, k) => builder.atMost(sumOf('mw', all, h)[k], constant(totalMaxMw)));
  if (followsHead && machines.length > 1) sharedTops(context, m, machines);
  return machines[0].mw.map((_, h) => {
    const extras = (followsHead ? plantCurves(context, m, h).shared : []).map(({ members, extra }) =>
      through(context, h, extra, sumOf('discharge', members, h), ONE),
    );
    return sumOf('discharge', all, h).map((m3s, k) => {
      const whole = sum([m3s, ...extras.map((extra) => extra[k])]);
      if (extras.length > 0 && (k === 1 || k === 2)) builder.within(0, whole, Infinity);
      return whole;
    });
  });
}
