// The synchronous areas and the loops that a system's lines make.
import { positionIn } from './positions.js';
import type { System } from './system.js';

/** Lines by their position, each with 1 where the path follows it from `from` to `to`, and −1 where it goes against. */
export type Path = readonly (readonly [line: number, sign: number])[];

export interface Topology {
  /** Per line: it is out of service. */
  readonly isOpen: readonly boolean[];
  /** Per area: the position of the first area of its synchronous area. */
  readonly roots: readonly number[];
  /** Per area: one way from it to that first area. */
  readonly toRoot: readonly Path[];
  /** Every closed path is a sum of these. */
  readonly loops: readonly Path[];
}

type Network = Pick<System, 'areas' | 'lines'>;

/** Without the end that they share, two ways to a root and the line between their beginnings are a loop. */
function loopThrough(line: number, fromRoot: Path, toRoot: Path): Path {
  let shared = 0;
  while (shared < fromRoot.length && fromRoot.at(-1 - shared)?.[0] === toRoot.at(-1 - shared)?.[0]) shared++;
  const own = (path: Path): Path => path.slice(0, path.length - shared);
  return [[line, 1], ...own(toRoot), ...own(fromRoot).map(([l, sign]) => [l, -sign] as const)];
}

/** Searches breadth first, which keeps the loops short. */
function search({ areas, lines }: Network, isOpen: readonly boolean[]): Topology {
  const ends = lines.map(({ from, to }) => [positionIn(areas, from), positionIn(areas, to)]);
  const linesAt = areas.map((): number[] => []);
  for (const [l, own] of ends.entries()) for (const a of isOpen[l] ? [] : own) linesAt[a].push(l);
  const [roots, toRoot, loops]: [number[], Path[], Path[]] = [[], [], []];
  const passed = new Set<number>();
  for (const root of areas.keys()) {
    if (toRoot[root]) continue;
    [roots[root], toRoot[root]] = [root, []];
    const reached = [root];
    for (const a of reached) {
      for (const l of linesAt[a].filter((own) => !passed.has(own))) {
        passed.add(l);
        const [from, to] = ends[l];
        const next = from === a ? to : from;
        if (toRoot[next]) {
          loops.push(loopThrough(l, toRoot[from], toRoot[to]));
          continue;
        }
        [roots[next], toRoot[next]] = [root, [[l, next === from ? 1 : -1], ...toRoot[a]]];
        reached.push(next);
      }
    }
  }
  return { isOpen, roots, toRoot, loops };
}

/** A run meets few sets of open lines, and each of them in many samples. */
const KEPT = 64;
const known = new WeakMap<System['lines'], Map<string, Topology>>();

/** The same lines with the same ones open give the same object, so that others can keep what they derive from it. */
export function topologyOf(system: Network, isOpen: readonly boolean[] = []): Topology {
  const own = known.get(system.lines) ?? new Map<string, Topology>();
  known.set(system.lines, own);
  const key = isOpen.flatMap((open, l) => (open ? l : [])).join();
  const topology = own.get(key) ?? search(system, isOpen);
  if (own.size >= KEPT) own.clear();
  own.set(key, topology);
  return topology;
}

/** A line that may carry nothing either way is out of service. `range` is its least and its most flow. */
export function isOpenAt([least, most]: readonly number[]): boolean {
  return least >= 0 && most <= 0;
}

/** Whether Kirchhoff's voltage law holds on a loop. Its lines all have a reactance, or none has. */
export function hasReactances({ lines }: Network, [[first]]: Path): boolean {
  return lines[first].reactance !== undefined;
}

/** Per area: the position of the first area that it is joined to by lines with a reactance. */
export function meshesOf(system: Network, { isOpen }: Topology): readonly number[] {
  return topologyOf(
    system,
    system.lines.map(({ reactance }, l) => isOpen[l] || reactance === undefined),
  ).roots;
}

/** The positions of the areas in each synchronous area. */
export function synchronousAreas({ roots }: Topology): number[][] {
  const members = new Map<number, number[]>();
  for (const [a, root] of roots.entries()) {
    if (!members.has(root)) members.set(root, []);
    members.get(root)?.push(a);
  }
  return [...members.values()];
}

/** The same for areas that are joined by lines or cables. */
export function islandsOf({ areas, lines, cables }: System): number[][] {
  return synchronousAreas(search({ areas, lines: [...lines, ...cables] }, []));
}
