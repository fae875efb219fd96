// A weir spills only while its reservoir is full. That is not convex, so most models leave it out, and their solutions are checked.

import { transitMm3 } from '../../plan/transit.js';
import type { Reservoir } from '../../scenario/hydro-schema.js';
import { mostDrawnM3s } from '../../scenario/plants.js';
import { isRunOfRiver, reservoirsOf } from '../../scenario/system.js';
import {
  constant,
  type Expression,
  evaluate,
  minus,
  ONE,
  sum,
  times,
  ZERO,
} from '../../solver/expression.js';
import { total } from '../../support/numbers.js';
import { HOUR } from '../../support/time.js';
import { MM3_PER_M3S_HOUR } from '../problem/problem.js';
import type { Context, ModelCurve } from './context.js';
import { shareOf } from './context.js';
import type { NetFlow } from './net-flow.js';
import type { ReservoirModel } from './volumes.js';

/** One coefficient of the spill. Where late water cuts an interval into pieces that no cubic can follow, it is the whole interval. */
interface Spell {
  /** In m³/s over one hour, like the rest. */
  readonly spilled: Expression;
  /** The position, among the coefficients of the net flow, of the one that it ends with. */
  readonly end: number;
  /** How far below full it may end, which is what the reservoir can lose in a cut interval. */
  readonly drawdown: number;
  /** The most that can come to spill. */
  readonly most: number;
}

export interface Weir {
  readonly spells: readonly Spell[];
  /** Per spell, where the model chooses or is told: 1 if the reservoir is full, and 0 if nothing spills. */
  readonly overflows?: readonly Expression[];
}

export function hasWeir(reservoir: Reservoir): boolean {
  return Boolean(reservoir.weir) && !isRunOfRiver(reservoir);
}

/** All the water that a window has, which bounds any spill. */
function allWater({ system, grid, inflowM3s, opening }: Context): number {
  const hours = (grid.knots[grid.knots.length - 1] - grid.knots[0]) / HOUR;
  const stored = total([
    ...reservoirsOf(system).map(({ maxMm3 }) => maxMm3),
    ...transitMm3(system, opening.transit),
  ]);
  return stored / MM3_PER_M3S_HOUR + 2 * hours * total(inflowM3s.map((own) => Math.max(0, ...own)));
}

function spellsOf(context: Context, m: number, net: NetFlow, spill: ModelCurve): Spell[] {
  const { builder, system, grid, opening } = context;
  const [plant, size] = [reservoirsOf(system)[m], grid.degree + 1];
  const mostGained = net.bounded.flatMap((piece, i) =>
    piece.map(
      (m3s, k) =>
        ((builder.reach(m3s, 1) + builder.reach(net.spilled[i][k], 1)) * (net.knots[i + 1] - net.knots[i])) /
        HOUR /
        size,
    ),
  );
  let [room, begun] = [(plant.maxMm3 - opening.reservoirs[m].volumeMm3) / MM3_PER_M3S_HOUR, 0];
  const mostOfAll = allWater(context);
  function spell(spilled: Expression, end: number, drawdown: number): Spell {
    const gained = total(mostGained.slice(begun, end + 1).map((own) => Math.max(0, own)));
    [room, begun] = [room - gained, end + 1];
    return { spilled, end, drawdown, most: room > 0 ? 0 : Math.min(gained, mostOfAll) };
  }
  return spill.flatMap((piece, h) => {
    const [first, last] = [net.intervals.indexOf(h), net.intervals.lastIndexOf(h)];
    const parts = piece.map((m3s) => times(shareOf(context, h), m3s));
    if (first === last) return parts.map((part, k) => spell(part, first * size + k, 0));
    const outM3s = mostDrawnM3s(system, m) + Math.max(0, -context.inflowM3s[m][h]);
    return spell(sum(parts), (last + 1) * size - 1, outM3s * size * shareOf(context, h));
  });
}

/** Nothing spills where the reservoir cannot have filled. The rest of the rule needs the domain's overflows, or binaries. */
export function weir(
  context: Context,
  m: number,
  { net, track }: ReservoirModel,
  spill: ModelCurve,
  chooses: boolean,
): Weir {
  const { builder, system, domain, opening } = context;
  const [spells, given] = [spellsOf(context, m, net, spill), domain.overflows?.[m]];
  const size = reservoirsOf(system)[m].maxMm3 / MM3_PER_M3S_HOUR;
  const full = size - opening.reservoirs[m].volumeMm3 / MM3_PER_M3S_HOUR;
  builder.part('weir', m);
  const overflows = spells.map(({ spilled, end, drawdown, most }, n) => {
    builder.at(net.intervals[Math.floor(end / spill[0].length)]);
    if (most === 0 || given?.[n] === 0) builder.within(0, spilled, 0);
    if (most === 0 || !track || !(given || chooses)) return ZERO;
    const isFull = given ? constant(given[n]) : builder.variable(0, 1, true);
    if (!given) builder.atMost(spilled, times(most, isFull));
    builder.atMost(minus(constant(full - drawdown), track[end]), times(size, minus(ONE, isFull)));
    return isFull;
  });
  return { spells, ...((given || chooses) && { overflows }) };
}

/** Less than this is the solver's rounding, in Mm³. */
const ROUNDING_MM3 = 2e-7;

/** Whether a solution spills over a weir that it has not filled. `volumesMm3` are its coefficients, the opening one first. */
export function spillsEarly(
  { spells }: Weir,
  maxMm3: number,
  volumesMm3: readonly number[],
  values: Float64Array,
): boolean {
  return spells.some(
    ({ spilled, end, drawdown }) =>
      evaluate(spilled, values) > 1e-7 &&
      volumesMm3[end + 1] + drawdown * MM3_PER_M3S_HOUR < maxMm3 - ROUNDING_MM3,
  );
}

/** Per spell: 1 where the reservoir would really overflow, if all its other flows were the solution's. */
export function trueOverflows(
  { spells }: Weir,
  maxMm3: number,
  volumesMm3: readonly number[],
  values: Float64Array,
): number[] {
  let keptMm3 = 0;
  return spells.map(({ spilled, end, drawdown }) => {
    keptMm3 += evaluate(spilled, values) * MM3_PER_M3S_HOUR;
    const overMm3 = volumesMm3[end + 1] + keptMm3 - maxMm3;
    keptMm3 -= Math.max(0, overMm3);
    return Number(overMm3 + drawdown * MM3_PER_M3S_HOUR > 1e-12);
  });
}
