// Soft limits on how fast a plant's output, and a reservoir's level or volume, may change.
import { fillLimits, hasLevelRamps } from '../../scenario/levels.js';
import { machinesOf } from '../../scenario/plants.js';
import { hasOutputRamps, operatingZones } from '../../scenario/pq-curve.js';
import { reservoirsOf } from '../../scenario/system.js';
import { constant, type Expression, minus, plus, sum, times } from '../../solver/expression.js';
import { HOUR, MINUTE } from '../../support/time.js';
import { expectedSlope } from '../problem/expected.js';
import { lengths } from '../problem/grid.js';
import { outputRampPrice, riverPenalties } from '../problem/penalties.js';
import { type Context, softMiss } from './context.js';
import type { NetFlow } from './net-flow.js';
import type { Production } from './production.js';

/**
 * A machine has no choice in how it gets to its minimum, so the limits are on the output above that. A step has its own
 * length to change in. A loose cell does not know whether it runs, and is left free, which keeps the model a relaxation.
 */
export function outputRampLimits(context: Context, m: number, all: readonly Production[]): void {
  const { builder, system, grid, opening } = context;
  const plant = reservoirsOf(system)[m];
  if (!hasOutputRamps(plant)) return;
  const { rampUpMwPerMin = Infinity, rampDownMwPerMin = Infinity } = plant;
  const machines = machinesOf(system, m).map((g) => ({
    ...all[g],
    leastMw: operatingZones(system.hydro[g])[0].minMw,
  }));
  const { aboveMinimumMw } = opening.reservoirs[m];
  let before: Expression | undefined = aboveMinimumMw === undefined ? undefined : constant(aboveMinimumMw);
  builder.part('output ramp', m);
  for (const [h, minutes] of lengths(grid, MINUTE).entries()) {
    const isKnown = machines.every(({ cells }) => cells[h].on);
    for (let k = 0; k <= grid.degree; k++) {
      builder.at(h, k);
      const above = isKnown
        ? sum(machines.map(({ mw, envelope, leastMw }) => plus(mw[h][k], -leastMw, envelope[h][k])))
        : undefined;
      const time = grid.degree === 0 ? minutes : (Number(k > 0) * minutes) / 3;
      for (const [sign, limit] of [
        [1, rampUpMwPerMin],
        [-1, rampDownMwPerMin],
      ])
        if (before && above && limit < Infinity)
          builder.within(
            -Infinity,
            minus(times(sign, minus(above, before)), softMiss(context, outputRampPrice(system))),
            limit * time,
          );
      before = above;
    }
  }
}

/** Limits on the change of a reservoir's level or volume are limits on its net flow. */
export function fillRamps(context: Context, m: number, net: NetFlow): void {
  const { builder, system } = context;
  const reservoir = reservoirsOf(system)[m];
  if (!hasLevelRamps(reservoir) && fillLimits(reservoir, 0).length === 0) return;
  builder.part('fill ramp', m);
  for (const [i, h] of net.intervals.entries()) {
    for (const { sign, m3s } of fillLimits(
      reservoir,
      hasLevelRamps(reservoir) ? expectedSlope(context, m, h) : 0,
    )) {
      const price =
        (riverPenalties(system).flow * (net.knots[i + 1] - net.knots[i])) / HOUR / net.bounded[i].length;
      for (const [k, flow] of net.bounded[i].entries()) {
        builder.at(h, k);
        builder.within(
          -Infinity,
          minus(times(sign, plus(flow, 1, net.spilled[i][k])), softMiss(context, price)),
          m3s,
        );
      }
    }
  }
}
