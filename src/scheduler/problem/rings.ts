// Rings of cables. Power that goes round one with losses is burnt, which no operator would schedule to be rid of a surplus.
// Two cables between the same areas are the smallest ring. A way is a cable in one direction, numbered as in `ClosedWays`.
import type { System } from '../../scenario/system.js';
import { total } from '../../support/numbers.js';

/** Less than this is the solver's rounding. */
const SOME_MW = 1e-6;

/** The way forward and the way back of each of these cables. */
export function waysOf(cables: readonly number[]): number[] {
  return cables.flatMap((l) => [2 * l, 2 * l + 1]);
}

/** The areas that a way leads from and to. */
export function endsOf({ cables }: System, way: number): [string, string] {
  const { from, to } = cables[way >> 1];
  return way % 2 === 0 ? [from, to] : [to, from];
}

export function isLossy({ cables }: System, way: number): boolean {
  return Boolean(cables[way >> 1].lossFraction);
}

/** The areas that the ways lead to from `start`, or with `side` 1 those that they lead from. `start` is among them. */
function reached(system: System, ways: readonly number[], start: string, side = 0): Set<string> {
  const ends = ways.map((way) => endsOf(system, way));
  const areas = new Set([start]);
  for (const area of areas) for (const pair of ends) if (pair[side] === area) areas.add(pair[1 - side]);
  return areas;
}

const rings = new WeakMap<System, number[]>();

/** The cables that lie on some ring, or none if no ring has losses. */
export function ringCables(system: System): number[] {
  let found = rings.get(system);
  if (!found) {
    const cables = [...system.cables.keys()];
    const ways = waysOf(cables);
    const isOnRing = (l: number): boolean => {
      const others = ways.filter((way) => way >> 1 !== l);
      return reached(system, others, system.cables[l].from).has(system.cables[l].to);
    };
    found = cables.some((l) => isLossy(system, 2 * l) && isOnRing(l)) ? cables.filter(isOnRing) : [];
    rings.set(system, found);
  }
  return found;
}

/** How much of each cable's flow, given as its coefficients in one interval, takes a way. */
function flowOn(flows: readonly (readonly number[])[], way: number, coefficients = Infinity): number {
  const along = flows[way >> 1].slice(0, coefficients).map((mw) => (way % 2 === 0 ? mw : -mw));
  return total(along.filter((mw) => mw > SOME_MW));
}

/** Whether the flows of one interval go round a ring with losses. */
export function goesRound(system: System, flows: readonly (readonly number[])[]): boolean {
  // A cable with losses will be given one direction, so only its main one counts.
  const used = waysOf(ringCables(system)).filter(
    (way) => flowOn(flows, way) > (isLossy(system, way) ? flowOn(flows, way ^ 1) : 0),
  );
  return used.some((way) => {
    const [from, to] = endsOf(system, way);
    return isLossy(system, way) && reached(system, used, to).has(from);
  });
}

/**
 * Opens the ways in the order of their flow, and returns those that would have completed a ring with losses. With `inherits`,
 * the value and slope that the interval opens with cannot be changed, so their ways come first.
 */
export function waysToClose(
  system: System,
  flows: readonly (readonly number[])[],
  inherits: boolean,
): number[] {
  const inherited = (way: number): number => (inherits ? flowOn(flows, way, 2) : 0);
  const ways = waysOf(ringCables(system)).sort(
    (a, b) => inherited(b) - inherited(a) || flowOn(flows, b) - flowOn(flows, a),
  );
  const open: number[] = [];
  for (const way of ways) {
    const [from, to] = endsOf(system, way);
    const widened = [...open, way];
    const [after, before] = [reached(system, widened, to), reached(system, widened, from, 1)];
    const burns = widened.some((other) => {
      const [start, end] = endsOf(system, other);
      return isLossy(system, other) && after.has(start) && before.has(end);
    });
    if (!after.has(from) || !burns) open.push(way);
  }
  return ways.filter((way) => !open.includes(way));
}
