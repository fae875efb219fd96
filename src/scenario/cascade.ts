import { type Reservoir, WATERWAYS } from './system.js';

export type Cascade =
  | { readonly status: 'ordered'; readonly upstreamFirst: readonly Reservoir[] }
  | { readonly status: 'cycle'; readonly ids: readonly string[]; readonly closedBy: string };

/** Orders the plants so that each comes after all that feed it, or finds the cycle that prevents it. */
export function sortCascade(plants: readonly Reservoir[]): Cascade {
  const byId = new Map(plants.map((plant) => [plant.id, plant]));
  const finished = new Set<Reservoir>();

  function visit(plant: Reservoir, trail: readonly string[]): Cascade | undefined {
    if (finished.has(plant)) return undefined;
    for (const { to } of WATERWAYS) {
      const next = byId.get(plant[to] ?? '');
      if (!next) continue;
      const path = [...trail, next.id];
      if (trail.includes(next.id)) {
        return { status: 'cycle', ids: path.slice(trail.indexOf(next.id)), closedBy: to };
      }
      const cycle = visit(next, path);
      if (cycle) return cycle;
    }
    finished.add(plant);
    return undefined;
  }

  for (const plant of plants) {
    const cycle = visit(plant, [plant.id]);
    if (cycle) return cycle;
  }
  return { status: 'ordered', upstreamFirst: [...finished].reverse() };
}

/** The plants of a checked system, each after all that feed it. */
export function upstreamFirst(plants: readonly Reservoir[]): readonly Reservoir[] {
  const cascade = sortCascade(plants);
  if (cascade.status === 'cycle') throw new Error(`waterway cycle: ${cascade.ids.join(' → ')}`);
  return cascade.upstreamFirst;
}
