import { constant, isConstant, minus, sum, ZERO } from '../../solver/expression.js';
import { MINUTE } from '../../support/time.js';
import { reachedAt, type Timeline } from '../problem/timeline.js';
import type { Context, Transition } from './context.js';

/**
 * What a start costs beyond a hot one. Each of `startupSteps` adds its rise in cost, unless a stop ended within its time.
 * A stop within the least time off leaves no start, so it excuses none.
 */
export function coldStarts(
  { builder, system, grid, opening }: Context,
  index: number,
  timeline: Timeline,
  changes: readonly Transition[],
): void {
  const { startupCost, startupSteps = [], minDownMinutes } = system.thermal[index];
  const { settled, since } = opening.thermal[index];
  const { nodes } = timeline;
  const stoppedAt = settled.at(-1) === 0 ? since : -Infinity;
  const ends = changes.map((_, q) => reachedAt(grid, timeline.stop[q]?.to ?? nodes[q + 1]));
  for (const [n, step] of startupSteps.entries()) {
    const rise = step.startupCost - (startupSteps[n - 1]?.startupCost ?? startupCost);
    builder.part(`start after step ${n}`, index);
    for (const [p, { start }] of changes.entries()) {
      const isWithin = (end: number, minutes: number): boolean => nodes[p] - end < minutes * MINUTE;
      if (rise === 0 || nodes[p] < grid.knots[0] || isWithin(stoppedAt, step.afterMinutes)) continue;
      const stops = changes.flatMap(({ stop }, q) =>
        q < p && isWithin(ends[q], step.afterMinutes) && !isWithin(ends[q], minDownMinutes) ? stop : [],
      );
      const excused = sum(stops);
      const cold = minus(start, excused);
      if (isConstant(cold)) builder.addCost(rise, constant(Math.max(0, cold.constant)));
      else if (isConstant(excused)) builder.addCost(rise, excused.constant > 0 ? ZERO : start);
      else {
        builder.at(grid.knots.indexOf(nodes[p]));
        const charged = builder.variable(0, 1);
        builder.atMost(cold, charged);
        builder.addCost(rise, charged);
      }
    }
  }
}
