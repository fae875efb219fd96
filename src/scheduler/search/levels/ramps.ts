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
  /** Per knot: when a start that enters the lowest zone there begins, and when a stop that leaves it there has ended. */
  readonly startsFrom: Float64Array;
  readonly stopsBy: Float64Array;
  /** Whether it can go between two levels at the knot `h`, given time enough since its last stop. The first has no level before. */
  allows(h: number, before: number | undefined, after: number): boolean;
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
  return {
    topMw: { start: startMw, stop: stopMw },
    forbiddenMw: [0, ...zones.map(({ minMw }) => forbiddenBelow(zones, minMw))],
    startsFrom: Float64Array.from(start, (span, h) => (span && h !== inherited ? span.from : Infinity)),
    stopsBy: Float64Array.from(stop, (span, h) =>
      span && (h > 0 || (wasOn && !stopsAtOnce)) ? reachedAt(grid, span.to) : -Infinity,
    ),
    allows(h, before, after) {
      const ran = before === undefined ? wasOn : before > 0;
      if (ran === undefined || ran === after > 0 || h === inherited) return true;
      if (!ran) return mayStart[h];
      return h === 0 ? stopsAtOnce || lowEnough : mayStop[h];
    },
  };
}
