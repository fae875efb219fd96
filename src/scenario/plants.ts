// Which machines draw on which reservoir. `m` is the position of a reservoir, and `g` that of a machine in `system.hydro`.

import { total } from '../support/numbers.js';
import { alone, dischargesFor, levelAt, type Site } from './head.js';
import { positionIn } from './positions.js';
import { operatingZones } from './pq-curve.js';
import type { System, UnitList } from './system.js';
import { reservoirsOf } from './system.js';

interface Family {
  /** Per machine: the position of its reservoir. */
  readonly owners: readonly number[];
  readonly generators: readonly (readonly number[])[];
}

const families = new WeakMap<System['hydro'], Family>();

function familyOf({ hydro }: System): Family {
  let family = families.get(hydro);
  if (!family) {
    const owners = hydro.map(({ owner }, m) => (owner ? positionIn(hydro, owner.id) : m));
    const generators = hydro.map((): number[] => []);
    for (const [g, m] of owners.entries()) if (m !== g) generators[m].push(g);
    family = { owners, generators };
    families.set(hydro, family);
  }
  return family;
}

/** The position of a machine's reservoir. */
export function ownerOf(system: System, g: number): number {
  return familyOf(system).owners[g];
}

/** The positions of a module's generators. */
export function generatorsOf(system: System, m: number): readonly number[] {
  return familyOf(system).generators[m];
}

/** Those that turn the module's water into power: its generators, or else itself. */
export function machinesOf(system: System, m: number): readonly number[] {
  const generators = generatorsOf(system, m);
  return generators.length > 0 ? generators : [m];
}

/** The most that a module's turbines take. */
export function turbineM3s(system: System, m: number): number {
  return total(machinesOf(system, m).flatMap((g) => system.hydro[g].segments.map(({ maxM3s }) => maxM3s)));
}

/** The most that can leave a reservoir other than over its spillway. */
export function mostDrawnM3s(system: System, m: number): number {
  const { id, maxReleaseM3s = 0, maxBypassM3s } = reservoirsOf(system)[m];
  const pumped = system.pumps.map(({ from, maxMw, mwPerM3s }) => (from === id ? maxMw / mwPerM3s : 0));
  return turbineM3s(system, m) + maxReleaseM3s + maxBypassM3s + total(pumped);
}

export function hasHead({ hydro }: System): boolean {
  return hydro.some(({ turbine }) => turbine);
}

/** The plant at position `m` at the levels that `levelOf` gives, if its output follows its head. */
export function siteOf(
  system: System,
  m: number,
  levelOf: (m: number) => number | undefined,
): Site | undefined {
  const [plant, machines] = [reservoirsOf(system)[m], generatorsOf(system, m).map((g) => system.hydro[g])];
  if (!machines[0]?.turbine) return undefined;
  const below = reservoirsOf(system).findIndex(({ id, levels }) => levels && id === plant.dischargeTo);
  return { plant, machines, levelM: levelOf(m) as number, belowM: below < 0 ? undefined : levelOf(below) };
}

/** The same at these volumes. */
export function siteAt(system: System, m: number, volumesMm3: readonly number[]): Site | undefined {
  return siteOf(system, m, (own) => levelAt(reservoirsOf(system)[own], volumesMm3[own]));
}

/** By how much a machine's discharge jumps as it starts or stops. That follows the head, so it is taken at the lowest. */
export function jumpM3s(system: System, g: number): number {
  const m = ownerOf(system, g);
  const { minM3s = 0, minMw = 0 } = operatingZones(system.hydro[g])[0] ?? {};
  const site = siteAt(
    system,
    m,
    reservoirsOf(system).map(({ maxMm3 }, i) => (i === m ? 0 : maxMm3)),
  );
  const n = generatorsOf(system, m).indexOf(g);
  return site ? Math.min(2 * minM3s, dischargesFor(site, alone(site, n, minMw))[n]) : minM3s;
}

/** By how much a plant's discharge may jump at any knot, since its curves are taken at another head from there on. */
export function curveJumpM3s(system: System, m: number): number {
  return system.hydro[machinesOf(system, m)[0]].turbine ? 0.01 * turbineM3s(system, m) : 0;
}

/** Whether a unit is a plant whose output is all its generators', and so has none of its own to show. */
export function hasGenerators(system: System, list: UnitList, index: number): boolean {
  return list === 'hydro' && generatorsOf(system, index).length > 0;
}
