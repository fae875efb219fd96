import { capOver } from '../../../scenario/outages.js';
import { ownerOf } from '../../../scenario/plants.js';
import { forbiddenBelow, operatingZones } from '../../../scenario/pq-curve.js';
import { type Change, isTimed } from '../../../scenario/start-times.js';
import { capFalls, type Problem, type Span } from '../../problem/problem.js';
import { plantSpans, reachedAt } from '../../problem/timeline.js';

/** What the level search must know of a plant that ramps to and from its minimum. */
export interface Ramps {
  /** Per knot: the most output at which it may enter, or leave, its lowest zone there. */
  readonly topMw: Readonly<Record<Change, readonly number[]>>;
  /** Per level: the forbidden output below it, which the plant may jump across. */
  readonly forbiddenMw: readonly number[];
  /** Whether it can enter the interval `h` at that level. `levelAt` gives its earlier levels, and is asked backwards. */
  allows(h: number, level: number, levelAt: (h: number) => number): boolean;
}

export function rampsFor(problem: Problem, m: number): Ramps | undefined {
  const { system, grid, opening, outages, hydroContinuity } = problem;
  const plant = system.hydro[m];
  if (!isTimed(plant)) return undefined;
  const zones = operatingZones(plant);
  const { ongoing, wasOn, mw } = opening.hydro[m];
  const { dry } = opening.reservoirs[ownerOf(system, m)];
  const { start, stop } = plantSpans(plant, grid, ongoing);
  const isClear = (span?: Span): boolean =>
    span !== undefined && capOver(outages, 'hydro', plant, span.from, span.to) > 0;
  const [mayStart, mayStop] = [start, stop].map((spans) => spans.map(isClear));
  const inherited = ongoing?.change === 'start' ? grid.knots.indexOf(reachedAt(grid, ongoing.to)) : -1;
  const [startMw, stopMw] = [start, stop].map((spans) => spans.map((span) => span?.topMw ?? 0));
  if (ongoing && inherited >= 0) startMw[inherited] = ongoing.topMw;
  const stopsAtOnce = mw === undefined || dry || capFalls(problem, m, 0);
  const lowEnough = !hydroContinuity || grid.degree === 0 || (mw ?? 0) <= stopMw[0] + 1e-7;
  const stopped = (h: number): number => reachedAt(grid, stop[h]?.to ?? -Infinity);
  return {
    topMw: { start: startMw, stop: stopMw },
    forbiddenMw: [0, ...zones.map(({ minMw }) => forbiddenBelow(zones, minMw))],
    allows(h, level, levelAt) {
      const ran = h === 0 ? wasOn : levelAt(h - 1) > 0;
      if (ran === undefined || ran === level > 0 || h === inherited) return true;
      if (ran) return h === 0 ? stopsAtOnce || lowEnough : mayStop[h];
      if (!mayStart[h]) return false;
      const from = start[h]?.from ?? 0;
      for (let knot = h - 1; knot >= 0 && stopped(knot) > from; knot--)
        if (knot === 0 ? wasOn && !stopsAtOnce : levelAt(knot - 1) > 0) return false;
      return true;
    },
  };
}
