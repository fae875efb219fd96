import { type Expression, minus, ONE, sum } from '../../solver/expression.js';
import { MINUTE } from '../../support/time.js';
import type { Context, Transition } from './context.js';
import type { Cell } from './zones.js';

/** A plant that started within its least time on is on, and likewise off. What the opening holds is in its cells' ranges. */
export function minimumTimes(
  { builder, system, grid: { knots } }: Context,
  index: number,
  cells: readonly Cell[],
  changes: readonly (Transition | undefined)[],
): void {
  const { minUpMinutes = 0, minDownMinutes = 0 } = system.hydro[index];
  const within = (minutes: number, h: number, change: keyof Transition): Expression[] =>
    changes.flatMap((own, i) => (own && i <= h && knots[h] - knots[i] < minutes * MINUTE ? own[change] : []));
  for (const [h, { on }] of cells.entries()) {
    if (!on) continue;
    const [starts, stops] = [within(minUpMinutes, h, 'start'), within(minDownMinutes, h, 'stop')];
    if (starts.length > 0) builder.atMost(sum(starts), on);
    if (stops.length > 0) builder.atMost(sum(stops), minus(ONE, on));
  }
}
