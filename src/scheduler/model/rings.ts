import { rangeOf } from '../../scenario/system.js';
import { type Expression, minus, plus, times, ZERO } from '../../solver/expression.js';
import { shortfallPerMwh } from '../problem/penalties.js';
import { endsOf, isLossy, ringCables, waysOf } from '../problem/rings.js';
import type { CableModel } from './cables.js';
import { type Context, lastingMiss } from './context.js';

/**
 * Per way, for one interval: a binary that is 1 if power may take it. Each area gets a rank. No open way leads to a higher
 * rank, and one with losses leads to a lower, so the open ways hold no ring with losses.
 */
function chosenWays(
  { builder, system }: Context,
  ways: readonly number[],
  h: number,
): Map<number, Expression> {
  const top = system.areas.length;
  const ranks = new Map(
    system.areas.map(({ id }, a) => {
      builder.part('rank', a);
      builder.at(h);
      return [id, builder.variable(0, top - 1)];
    }),
  );
  return new Map(
    ways.map((way) => {
      builder.part(way % 2 === 0 ? 'open forward' : 'open back', way >> 1);
      builder.at(h);
      const open = builder.variable(0, 1, true);
      const [from, to] = endsOf(system, way).map((area) => ranks.get(area) as Expression);
      builder.within(Number(isLossy(system, way)) - top, plus(minus(from, to), -top, open), Infinity);
      return [way, open];
    }),
  );
}

/**
 * Keeps power off the closed ways, or with `choosesWays` lets the solver close them. A cable may inherit a flow that it cannot
 * ramp out of in time, so the limit is soft, at a price far above that of any surplus it could burn.
 */
export function ringLimits(context: Context, cables: readonly CableModel[], choosesWays: boolean): void {
  const { builder, system, grid, domain } = context;
  if (!choosesWays && !domain.closedWays) return;
  const ways = waysOf(ringCables(system));
  for (let h = 0; ways.length > 0 && h < grid.knots.length - 1; h++) {
    const limited = choosesWays
      ? chosenWays(context, ways, h)
      : new Map(domain.closedWays?.[h]?.map((way) => [way, ZERO]));
    for (const [way, open] of limited) {
      const [sign, l] = [way % 2 === 0 ? 1 : -1, way >> 1];
      const most = sign * rangeOf(system, 'cables', l)[Number(sign > 0)];
      builder.part(sign > 0 ? 'ring forward' : 'ring back', l);
      for (const [k, mw] of cables[l].mw[h].entries()) {
        builder.at(h, k);
        const miss = lastingMiss(context, h, 10 * shortfallPerMwh(system));
        builder.atMost(minus(times(sign, mw), miss), times(most, open));
      }
    }
  }
}
