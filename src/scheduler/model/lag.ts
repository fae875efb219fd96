// How far an area's plants can be from a trade that jumps, because they cannot jump with it.
import { constant, type Expression, minus, sum, times } from '../../solver/expression.js';
import { total } from '../../support/numbers.js';
import { MINUTE } from '../../support/time.js';
import { joinedAreas, moversIn } from '../problem/movers.js';
import type { Context } from './context.js';
import type { ThermalModel } from './thermal.js';
import { steadyIn } from './thermal-commitment.js';

/** In MW: how far the area's supply may be below its trade, and how far above. Nothing stands for no limit. */
export type Lag = readonly [short: Expression | undefined, over: Expression | undefined];

/**
 * For a step, or a coefficient of a cubic: how far the plants that serve an area can be from a jump at one of the `edges`.
 * That is what their ramps cannot cover in the time to the nearest edge, and the least output of a unit that is starting or
 * stopping. At an edge itself a cubic has no limit, since it cannot jump.
 */
export function lagBehind(
  { system, grid }: Context,
  area: string,
  edges: readonly number[],
  thermal: readonly ThermalModel[],
): (h: number, k: number) => Lag {
  const areas = joinedAreas(system, area);
  const movers = moversIn(system, areas);
  const minutesToEdge = (time: number): number =>
    Math.min(...edges.map((edge) => Math.abs(edge - time))) / MINUTE;
  return (h, k) => {
    const [from, to] = grid.knots.slice(h, h + 2);
    const [near, length] = [Math.min(minutesToEdge(from), minutesToEdge(to)), (to - from) / MINUTE];
    // A step has its whole length for its change.
    const minutes = grid.degree === 0 ? near + length : minutesToEdge(from + (k * (to - from)) / 3);
    if (minutes === 0) return [undefined, undefined];
    const nearest = grid.degree === 0 ? minutes : near;
    const left = movers.map(({ mw, mwPerMin, switchMinutes = 0 }) => {
      if (nearest < switchMinutes) return mw;
      return minutes < mw / mwPerMin ? mw - mwPerMin * minutes : 0;
    });
    const forced = system.thermal.flatMap(({ area: own, minMw }, j) =>
      areas.has(own) && minMw > 0
        ? times(minMw, minus(thermal[j].envelope[h][k], steadyIn(thermal[j], h)))
        : [],
    );
    const ramping = constant(total(left));
    return [ramping, sum([ramping, ...forced])];
  };
}
