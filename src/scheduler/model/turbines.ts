// Generators whose output follows their head, and the plants that they make up.

import { generatorsOf, ownerOf } from '../../scenario/plants.js';
import { reservoirsOf } from '../../scenario/system.js';
import {
  combine,
  constant,
  type Expression,
  isConstant,
  ONE,
  plus,
  sum,
  type Term,
  times,
  ZERO,
} from '../../solver/expression.js';
import { total } from '../../support/numbers.js';
import type { LevelRange } from '../problem/domain.js';
import {
  inheritsOutput,
  type Line,
  type MachineCurve,
  plantCurves,
  type SharedLoss,
  topsOf,
} from '../problem/turbine-curves.js';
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

function onLine({ slope, base }: Line, mw: Expression, on: Expression): Expression {
  return plus(times(slope, mw), base, on);
}

/**
 * The cubic that has the curve's values at four instants. Each lies on the highest line wherever water is worth anything, so
 * that takes no binaries.
 */
function dischargeOn(
  { builder }: Context,
  h: number,
  { lines, chord, topMw }: MachineCurve,
  mw: readonly Expression[],
  on: Expression,
): readonly Expression[] {
  if (lines.length === 1) return mw.map((own) => onLine(chord, own, on));
  const values = converted(TO_VALUES, mw).map((own, k) => {
    builder.at(h, k);
    const m3s = builder.variable(0, chord.slope * topMw + chord.base + 1e-6);
    for (const line of lines) builder.atMost(onLine(line, own, on), m3s);
    builder.atMost(m3s, onLine(chord, own, on));
    return m3s;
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
  const curve = machineCurve(context, g, h);
  const { topMw } = curve;
  const tops = topsOf(context, g, h, curve);
  builder.at(h);
  const on = range.lowest > 0 ? ONE : builder.variable(0, 1, range.form === 'integer');
  if (topMw < minMw) builder.atMost(on, ZERO);
  // What its water would give at the head in the middle of the interval.
  const nominal = coefficients.map((k) => {
    builder.at(h, k);
    const own =
      k === 0 && inherited && on === ONE && tops[0] === topMw
        ? inherited
        : builder.variable(0, Math.max(minMw, topMw));
    // At its ends, the lines and the chord hold it within its range.
    const held = curve.lines.length > 1 && on !== ONE && (k === 0 || k === 3);
    if (!held) builder.sandwich(times(minMw, on), own, times(Math.max(minMw, topMw), on));
    return own;
  });
  const discharge = dischargeOn(context, h, curve, nominal, on);
  const mw = nominal.map((own, k) => {
    const stretch = tops[k] === topMw ? 1 : (tops[k] - minMw) / (topMw - minMw);
    return stretch === 1 ? own : plus(times(stretch, own), (1 - stretch) * minMw, on);
  });
  // Near no flow at all, a cubic through four values may dip below it.
  if (minMw < topMw / 5) for (const m3s of discharge.slice(1, 3)) builder.within(0, m3s, Infinity);
  return {
    mw,
    discharge,
    on,
    level: on,
    inside: [[0, on]],
    topsMw: tops,
  };
}

type Machine = Readonly<Record<'mw' | 'discharge' | 'envelope', ModelCurve>>;

/** For the corners between those that a loss was worked out at. */
const LOSS_MARGIN = 1.05;

/** At four instants: the water that a shared loss takes, when `running` of its machines take `flow` without it. */
function lossValues(
  { builder }: Context,
  h: number,
  { planes, mostShare }: SharedLoss,
  flow: readonly Expression[],
  running: readonly Expression[],
): Expression[] {
  const counts = converted(TO_VALUES, running);
  return converted(TO_VALUES, flow).map((whole, k) => {
    if (isConstant(whole) && whole.constant === 0) return ZERO;
    builder.at(h, k);
    const most = builder.reach(whole, 1);
    const [m3s, loss] = [1, LOSS_MARGIN * mostShare].map((share) => builder.variable(0, share * most));
    builder.equal(m3s, whole);
    for (const { slope, base, perMachine } of planes)
      builder.within(
        base,
        combine([
          [1, loss],
          [-slope, m3s],
          [-perMachine, counts[k]],
        ]),
        Infinity,
      );
    builder.atMost(loss, times(LOSS_MARGIN * mostShare, m3s));
    return loss;
  });
}

/** Where the others' flow takes head from a generator at its most discharge, that gives less. */
function sharedTops(context: Context, m: number, machines: readonly Machine[]): void {
  const generators = generatorsOf(context.system, m);
  let moving: number[][] = [];
  curveOf(context, (h, k) => {
    const tops = plantCurves(context, m, h).machines;
    if (k === 0) moving = tops.map((own, n) => topsOf(context, generators[n], h, own));
    if (h + k === 0 && context.continues && inheritsOutput(context)) return;
    for (const [n, { topMw, sharedTopMw }] of tops.entries()) {
      const others = tops.filter((_, i) => i !== n);
      const [alone, together] = (['topMw', 'sharedTopMw'] as const).map((key) =>
        total(others.map((other) => other[key])),
      );
      if (topMw - sharedTopMw < 1e-6 || together <= 0) continue;
      const lostPerMw = (topMw - sharedTopMw) / together;
      const terms = machines.map(({ mw }, i): Term => [i === n ? 1 : lostPerMw, mw[h][k]]);
      // Written by how far it runs, so that a fraction of it has that fraction of the limit.
      context.builder.within(
        -Infinity,
        combine([...terms, [lostPerMw * alone - moving[n][k], machines[n].envelope[h][k]]]),
        lostPerMw * alone,
      );
    }
  });
}

/** The further water that a tunnel or penstock takes in one interval, and the positions in the plant of the machines on it. */
interface LossWater {
  readonly members: readonly number[];
  readonly m3s: readonly Expression[];
}

export interface PlantDischarge {
  readonly m3s: ModelCurve;
  lossesIn(h: number): readonly LossWater[];
}

/** The discharge of a plant with generators: theirs, and what their shared losses take. It also limits their sum. */
export function plantDischarge(context: Context, m: number, machines: readonly Machine[]): PlantDischarge {
  const { builder, system } = context;
  const { totalMaxMw } = reservoirsOf(system)[m];
  const followsHead = system.hydro[generatorsOf(system, m)[0]].turbine !== undefined;
  const sumOf = (key: keyof Machine, members: readonly number[], h: number): Expression[] =>
    machines[0][key][h].map((_, k) => sum(members.map((n) => machines[n][key][h][k])));
  const all = [...machines.keys()];
  builder.part('plant', m);
  if (totalMaxMw !== undefined)
    curveOf(context, (h, k) => builder.atMost(sumOf('mw', all, h)[k], constant(totalMaxMw)));
  if (followsHead && machines.length > 1) sharedTops(context, m, machines);
  const lossesIn: (() => LossWater[])[] = [];
  const m3s = machines[0].mw.map((_, h) => {
    const shared = followsHead ? plantCurves(context, m, h).shared : [];
    const losses = shared.map((loss, n) => {
      builder.part(`shared loss ${n}`, m);
      return lossValues(
        context,
        h,
        loss,
        sumOf('discharge', loss.members, h),
        sumOf('envelope', loss.members, h),
      );
    });
    lossesIn.push(() =>
      shared.map(({ members }, n) => ({ members, m3s: converted(FROM_VALUES, losses[n]) })),
    );
    const values = losses[0]?.map((_, k) => sum(losses.map((own) => own[k]))) ?? [];
    const extra = values.length > 0 ? converted(FROM_VALUES, values) : undefined;
    return sumOf('discharge', all, h).map((m3s, k) => {
      const whole = extra ? plus(m3s, 1, extra[k]) : m3s;
      if (extra && (k === 1 || k === 2)) builder.within(0, whole, Infinity);
      return whole;
    });
  });
  return { m3s, lossesIn: (h) => lossesIn[h]() };
}
