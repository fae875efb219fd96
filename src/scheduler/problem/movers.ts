// How fast the machines that serve an area can follow a trade that jumps.
import { operatingZones, outputRamps } from '../../scenario/pq-curve.js';
import { CHANGES, givenTime, isTimed, wholeSamples } from '../../scenario/start-times.js';
import { plannedRamps, rangeOf, type System } from '../../scenario/system.js';
import { islandsOf } from '../../scenario/topology.js';
import { MINUTE } from '../../support/time.js';

/** A machine's largest change, and its slower ramp. */
interface Mover {
  readonly mw: number;
  readonly mwPerMin: number;
  /** The time that a plant's start or stop is given. It takes whole intervals. */
  readonly switchMinutes?: number;
}

/** The area, and all that cables and lines join it to. */
export function joinedAreas(system: System, area: string): Set<string | undefined> {
  const islands = islandsOf(system).map((island) => island.map((a) => system.areas[a].id));
  return new Set(islands.find((ids) => ids.includes(area)));
}

/** The thermal units, cables and hydro plants of these areas. Batteries, pumps and farms have no ramp limits. */
export function moversIn(system: System, areas: ReadonlySet<string | undefined>): Mover[] {
  const thermal = system.thermal
    .filter(({ area }) => areas.has(area))
    .map((unit) => ({ mw: unit.maxMw, mwPerMin: Math.min(unit.rampUpMwPerMin, unit.rampDownMwPerMin) }));
  const cables = system.cables.flatMap((cable, l) => {
    const [least, most] = rangeOf(system, 'cables', l);
    const { up, down } = plannedRamps(cable);
    const mwPerMin = Math.min(up, down);
    return areas.has(cable.from) ? { mw: most - least, mwPerMin } : [];
  });
  const hydro = system.hydro.flatMap((plant) => {
    const zones = operatingZones(plant);
    if (!areas.has(plant.area) || zones.length === 0) return [];
    const { up, down } = outputRamps(plant, Math.min(...zones.map(({ mwPerM3s }) => mwPerM3s)));
    const given = CHANGES.map((change) => (isTimed(plant) ? wholeSamples(givenTime(plant, change) ?? 0) : 0));
    return {
      mw: zones[zones.length - 1].maxMw,
      mwPerMin: Math.min(up, down),
      switchMinutes: Math.max(...given) / MINUTE,
    };
  });
  return [...thermal, ...cables, ...hydro];
}
