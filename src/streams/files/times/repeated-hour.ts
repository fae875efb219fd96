// Which of its two instants a stamp means in the hour that the clocks repeat.
import { DAY, floorTo } from '../../../support/time.js';

export type RepeatedHour = 'earlierFirst' | 'laterFirst' | 'skip';

/** The pass of each entry, by its position: 0 for the earlier instant, 1 for the later, and nothing to leave it out. */
export type Passes = Map<number, 0 | 1 | undefined>;

/** 1 or −1 if the file runs forward or backward through these entries and past them, and else 0. */
function directionAround(walls: readonly number[], members: readonly number[]): number {
  const [first, last] = [members[0], members[members.length - 1]];
  const own = new Set(members);
  const inside = walls.slice(first, last + 1).every((_, k) => own.has(first + k));
  const [low, high] = [Math.min(...members.map((i) => walls[i])), Math.max(...members.map((i) => walls[i]))];
  const around = [...walls.slice(Math.max(0, first - 3), first), low, ...walls.slice(last + 1, last + 4)];
  const sorted = (sign: number): boolean =>
    around.every(
      (wall, k) =>
        k === 0 || (sign * (wall - around[k - 1]) >= 0 && (wall === low || wall < low || wall > high)),
    );
  if (!inside) return 0;
  return sorted(1) ? 1 : sorted(-1) ? -1 : 0;
}

/** By how often each time has stood, with a different value each time. Nothing if one stands with three. */
function byOccurrence(
  walls: readonly number[],
  values: readonly unknown[],
  members: readonly number[],
): number[] | undefined {
  const seen = new Map<number, unknown[]>();
  const passes = members.map((i) => {
    const earlier = seen.get(walls[i]) ?? [];
    const known = earlier.indexOf(values[i]);
    const pass = earlier.length < 2 ? earlier.length : known;
    seen.set(walls[i], earlier.length < 2 ? [...earlier, values[i]] : earlier);
    return pass;
  });
  return passes.includes(-1) ? undefined : passes;
}

/** The passes of one repeated hour in a file that runs in this direction, counted in the file's own order. */
function inOrder(
  walls: readonly number[],
  values: readonly unknown[],
  members: readonly number[],
  direction: number,
): number[] | undefined {
  const turns = members.flatMap((i, k) =>
    k > 0 && direction * (walls[i] - walls[members[k - 1]]) < 0 ? [k] : [],
  );
  if (turns.length === 1) return members.map((_, k) => Number(k >= turns[0]));
  return turns.length === 0 ? byOccurrence(walls, values, members) : undefined;
}

/**
 * Tells the two passes apart by the order of the file. `repeated` are the positions of the unmarked entries in such
 * hours. Returns the position of one that neither the order nor the rule settles, if there is any.
 */
export function resolveRepeats(
  walls: readonly number[],
  values: readonly unknown[],
  repeated: readonly number[],
  rule?: RepeatedHour,
): Passes | number {
  const hours = new Map<number, number[]>();
  // An hour that repeats around midnight stays together, since no two such hours lie within a month.
  let opened = -Infinity;
  for (const i of repeated.toSorted((a, b) => walls[a] - walls[b])) {
    if (walls[i] > opened + 2 * DAY) opened = floorTo(walls[i], DAY);
    hours
      .set(opened, hours.get(opened) ?? [])
      .get(opened)
      ?.push(i);
  }
  const passes: Passes = new Map();
  for (const members of [...hours.values()].map((hour) => hour.sort((a, b) => a - b))) {
    const doubled = members.find((i) =>
      members.some((other) => other < i && walls[other] === walls[i] && values[other] !== values[i]),
    );
    const twice = new Set(members.map((i) => walls[i])).size < members.length;
    const direction = rule ? Number(rule !== 'laterFirst') || -1 : directionAround(walls, members);
    const ordered = direction !== 0 && !rule ? inOrder(walls, values, members, direction) : undefined;
    const found =
      ordered ?? (rule || doubled === undefined ? byOccurrence(walls, values, members) : undefined);
    if (!found && rule !== 'skip') return doubled ?? members[0];
    const flipped = twice && direction < 0;
    for (const [k, i] of members.entries())
      passes.set(
        i,
        rule === 'skip' ? undefined : ((flipped ? 1 - (found as number[])[k] : found?.[k]) as 0 | 1),
      );
  }
  return passes;
}
