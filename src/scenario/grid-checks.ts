// What is wrong with the cables, lines and synchronous areas of a system.
import type { Fault } from './faults.js';
import { positionIn } from './positions.js';
import type { SeriesSpec } from './series-schema.js';
import { type System, TIE_LISTS } from './system.js';
import { islandsOf, topologyOf } from './topology.js';
import { unknownId } from './unknown-id.js';

/** In an error. */
const SHOWN = 8;

function listed(items: readonly { readonly id: string }[]): string {
  const names = items.slice(0, SHOWN).map(({ id }) => `"${id}"`);
  return names.join(', ') + (items.length > SHOWN ? ` and ${items.length - SHOWN} more` : '');
}

function* endFaults(system: System): Generator<Fault> {
  for (const list of TIE_LISTS) {
    for (const [i, { id, from, to }] of system[list].entries()) {
      yield* unknownId([list, i, 'from'], from, 'area', system.areas);
      yield* unknownId([list, i, 'to'], to, 'area', system.areas);
      if (from === to)
        yield { path: [list, i, 'to'], message: `"${id}" ends where it begins; name another area` };
    }
  }
}

function* costFaults({ cables }: System): Generator<Fault> {
  for (const [
    i,
    { costPerMwh = 0, reverseCostPerMwh = costPerMwh, maxReverseMw, varying },
  ] of cables.entries())
    if (costPerMwh + reverseCostPerMwh < 0 && maxReverseMw !== 0 && !varying)
      yield {
        path: ['cables', i, 'costPerMwh'],
        message:
          'must not be negative when reverseCostPerMwh is added, or going there and back would earn money',
      };
}

function* groupFaults({ cableGroups = [], cables }: System): Generator<Fault> {
  const groups = new Map<string, string>();
  for (const [g, group] of cableGroups.entries()) {
    if (positionIn(cableGroups, group.id) < g)
      yield { path: ['cableGroups', g, 'id'], message: `"${group.id}" is used twice; rename one` };
    for (const [n, id] of group.cables.entries()) {
      const path = ['cableGroups', g, 'cables', n];
      yield* unknownId(path, id, 'cable', cables);
      if (groups.has(id))
        yield {
          path,
          message: `"${id}" is already in the group "${groups.get(id)}"; a cable shares one ramp at most`,
        };
      groups.set(id, group.id);
    }
  }
}

/** If any loop mixes lines with and without a reactance, one of the topology's own loops does. */
function* loopFaults(system: System): Generator<Fault> {
  const reported = new Set<number>();
  for (const loop of topologyOf(system).loops) {
    const positions = loop.map(([l]) => l).sort((a, b) => a - b);
    const given = positions.map((l) => system.lines[l]).filter(({ reactance }) => reactance !== undefined);
    for (const l of given.length > 0 ? positions : []) {
      if (system.lines[l].reactance !== undefined || reported.has(l)) continue;
      reported.add(l);
      yield {
        path: ['lines', l, 'reactance'],
        message: `is missing, but "${system.lines[l].id}" lies on a loop with ${listed(given)}; give every line of a loop a reactance, or none`,
      };
    }
  }
}

function* frequencyFaults(system: System): Generator<Fault> {
  const named = new Map<number, string>();
  for (const [i, { area }] of (system.frequency ?? []).entries()) {
    const path = ['frequency', i, 'area'];
    yield* unknownId(path, area, 'area', system.areas);
    const root = topologyOf(system).roots[positionIn(system.areas, area)];
    if (named.has(root))
      yield {
        path,
        message: `"${area}" is in the same synchronous area as "${named.get(root)}", which has one frequency; join the two entries`,
      };
    if (root !== undefined) named.set(root, area);
  }
}

export function* gridFaults(system: System): Generator<Fault> {
  yield* groupFaults(system);
  yield* costFaults(system);
  let hasBadEnds = false;
  for (const fault of endFaults(system)) {
    hasBadEnds = true;
    yield fault;
  }
  if (hasBadEnds) return;
  yield* loopFaults(system);
  yield* frequencyFaults(system);
}

/** In a system with lines, a load that no line or cable joins to any supply is most likely a line left out. */
export function* islandFaults(system: System, series: readonly SeriesSpec[]): Generator<Fault> {
  if (system.lines.length === 0) return;
  const { thermal, hydro, renewables, batteries, markets } = system;
  const supplied = new Set(
    [...thermal, ...hydro, ...renewables, ...batteries, ...markets].flatMap(({ area, maxMw }) =>
      maxMw > 0 ? area : [],
    ),
  );
  const loaded = new Set(series.flatMap(({ kind, id }) => (kind === 'load' ? id : [])));
  for (const island of islandsOf(system)) {
    const areas = island.map((a) => system.areas[a]);
    const first = areas.find(({ id }) => loaded.has(id));
    if (first && !areas.some(({ id }) => supplied.has(id)))
      yield {
        path: ['load', first.id],
        message: `lies on an island with no supply: no line or cable leads from ${listed(areas)} to any unit; add one, or a unit there`,
      };
  }
}
