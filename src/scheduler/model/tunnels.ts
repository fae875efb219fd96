// Tunnels between reservoirs. Each carries a steady flow through an interval, in proportion to the drop between its mouths.

import type { Mouth } from '../../scenario/levels.js';
import { dropAt, flowUnder, mouthsOf } from '../../scenario/levels.js';
import { combine, constant, type Expression, minus, plus, times, ZERO } from '../../solver/expression.js';
import { clamp } from '../../support/numbers.js';
import { HOUR } from '../../support/time.js';
import { conductance, expectedVolume } from '../problem/expected.js';
import { lengths } from '../problem/grid.js';
import { pricelessWater } from '../problem/penalties.js';
import { MM3_PER_M3S_HOUR } from '../problem/problem.js';
import { type Context, curveOf, type ModelCurve, softMiss } from './context.js';
import type { ReservoirModel } from './volumes.js';

/** A line through the origin overstates a flow beyond the one that it was drawn to, so the columns leave room for that. */
const ROOM = 2;

export function tunnelFlows(context: Context): ModelCurve[] {
  const { builder, system, grid } = context;
  return (system.tunnels ?? []).map((tunnel, t) => {
    const mouths = mouthsOf(system, tunnel);
    const [fromMm3, toMm3] = mouths.map(({ reservoir }) => reservoir.maxMm3);
    const [least, most] = [
      [0, toMm3],
      [fromMm3, 0],
    ].map((volumes) => ROOM * flowUnder(tunnel, dropAt(mouths, volumes)));
    builder.part('tunnel', t);
    const flows = grid.knots.slice(1).map((_, h) => {
      builder.at(h);
      return builder.variable(least, most);
    });
    return curveOf(context, (h) => flows[h]);
  });
}

/** The level at a mouth, that `share` of the way through an interval, on the tangent at the expected volume. */
function levelIn(
  context: Context,
  mouth: Mouth,
  { net, track = [] }: ReservoirModel,
  h: number,
  share: number,
): Expression {
  const closing = (i: number): Expression =>
    track[(net.intervals.lastIndexOf(i) + 1) * (context.grid.degree + 1) - 1] ?? ZERO;
  const expectedMm3 = clamp(expectedVolume(context, mouth.m, h, share), 0, mouth.reservoir.maxMm3);
  const slope = mouth.slopeAt(expectedMm3);
  const atOpening =
    mouth.levelAt(expectedMm3) + slope * (context.opening.reservoirs[mouth.m].volumeMm3 - expectedMm3);
  const gained = combine([
    [1 - share, closing(h - 1)],
    [share, closing(h)],
  ]);
  return plus(constant(atOpening), slope * MM3_PER_M3S_HOUR, gained);
}

/**
 * Ties each flow to the levels, or with a gate keeps it between that and zero. A tangent can ask water of an empty reservoir
 * until the levels have settled, so a flow may be off at a price that no plan would choose to pay.
 */
export function tunnelLaws(
  context: Context,
  flows: readonly ModelCurve[],
  reservoirs: readonly ReservoirModel[],
): void {
  const { builder, system, grid } = context;
  for (const [t, tunnel] of (system.tunnels ?? []).entries()) {
    const mouths = mouthsOf(system, tunnel);
    builder.part('tunnel law', t);
    for (const [h, hours] of lengths(grid, HOUR).entries()) {
      builder.at(h);
      const { m3sPerM, share, dropM } = conductance(context, t, h);
      const [from, to] = mouths.map((mouth) => levelIn(context, mouth, reservoirs[mouth.m], h, share));
      const [[m3s], driven] = [flows[t][h], times(m3sPerM, minus(from, to))];
      const off = (): Expression => softMiss(context, pricelessWater(system) * hours);
      if (tunnel.gated) {
        // Which way it may flow is taken from the expected levels. Where they are even, the gate stays shut.
        const sign = Math.sign(dropM);
        builder.within(sign < 0 ? -Infinity : 0, m3s, sign > 0 ? Infinity : 0);
        builder.atMost(times(sign, minus(m3s, driven)), off());
      } else builder.equal(m3s, plus(driven, 1, minus(off(), off())));
    }
  }
}
