import { z } from 'zod';
import { total } from '../support/numbers.js';
import { suggestion } from './faults.js';
import { amount, name, optional, preset, required } from './fields.js';
import type { Lasting } from './notices.js';
import { spanOf } from './notices.js';
import { type HydroMachine, type System, type ThermalUnit, UNIT_LISTS, type UnitList } from './system.js';

/** A limit on one unit or cable for a while. */
export interface Outage extends Lasting {
  /** What is left, in either direction. */
  readonly maxMw: number;
}

export const outageKeys = z.strictObject({
  unit: required(name, 'Its id, or its list and id where two lists share it, such as `thermal.coal`.'),
  from: required(z.string(), 'When the outage begins.'),
  to: optional(z.string(), 'When it ends.', 'until further notice'),
  maxMw: preset(amount, 0, 'What is left of the capacity, in either direction.'),
  announced: optional(z.string(), 'When the rolling twin learns of it.', 'always known'),
  sudden: optional(z.boolean(), 'The twin learns of it only as it begins.', false),
});

export function unitKey(list: UnitList, id: string): string {
  return `${list}.${id}`;
}

/** The key of the unit that an id, or a key, names. */
export function findUnit(system: System, text: string): { unit: string } | { fault: string } {
  const all = UNIT_LISTS.flatMap((list) => system[list].map(({ id }) => ({ id, unit: unitKey(list, id) })));
  const exact = all.find(({ unit }) => unit === text);
  const found = exact ? [exact] : all.filter(({ id }) => id === text);
  if (found.length === 1) return { unit: found[0].unit };
  if (found.length > 1)
    return { fault: `"${text}" is ambiguous; write ${found.map(({ unit }) => unit).join(' or ')}` };
  return {
    fault: `unknown unit or cable "${text}"; ${suggestion(
      text,
      all.map(({ id }) => id),
    )}`,
  };
}

/** The thermal unit or plant that an outage is of, if it is of one. */
export function generatorOf(system: System, { unit }: Lasting): ThermalUnit | HydroMachine | undefined {
  const named =
    (list: UnitList) =>
    ({ id }: { id: string }): boolean =>
      unitKey(list, id) === unit;
  return system.thermal.find(named('thermal')) ?? system.hydro.find(named('hydro'));
}

/** What each generator may give when its plant is left `maxMw`: the fewest that can give all of it share it. */
function sharesOf(generators: readonly HydroMachine[], maxMw: number): number[] {
  const chosen: HydroMachine[] = [];
  const sum = (key: 'minMw' | 'maxMw'): number => total(chosen.map((one) => one[key]));
  for (const one of generators.toSorted((a, b) => b.maxMw - a.maxMw))
    if (sum('maxMw') < maxMw && sum('minMw') + one.minMw <= maxMw) chosen.push(one);
  const share = sum('maxMw') <= maxMw ? 1 : (maxMw - sum('minMw')) / (sum('maxMw') - sum('minMw'));
  return generators.map((one) => (chosen.includes(one) ? one.minMw + share * (one.maxMw - one.minMw) : 0));
}

/** The outages with each of a plant that has generators put on those. */
export function onGenerators(system: System, outages: readonly Outage[]): Outage[] {
  return outages.flatMap((outage) => {
    const generators = system.hydro.filter(
      ({ owner }) => owner && unitKey('hydro', owner.id) === outage.unit,
    );
    if (generators.length === 0) return outage;
    return sharesOf(generators, outage.maxMw).flatMap((maxMw, n) =>
      maxMw < generators[n].maxMw ? { ...outage, unit: unitKey('hydro', generators[n].id), maxMw } : [],
    );
  });
}

/** Lists of outages as one, in which the latest word on each notice counts. */
export function mergeOutages(lists: readonly (readonly Outage[])[]): Outage[] {
  const keyOf = ({ unit, from, to, maxMw, announced }: Outage): string =>
    JSON.stringify([unit, from, to, maxMw, announced]);
  return [...new Map(lists.flat().map((outage) => [keyOf(outage), outage])).values()];
}

/** The outages whose limit holds at any time of [from, to). */
export function outagesOver(outages: readonly Outage[], unit: string, from: number, to: number): Outage[] {
  return outages.filter((outage) => {
    const [begins, ends] = spanOf(outage);
    return outage.unit === unit && Math.max(begins, from) < Math.min(ends, to);
  });
}

/** The lowest limit on a unit over [from, to), or Infinity. One below `minMw` leaves it nothing. */
export function capOver(
  outages: readonly Outage[],
  list: UnitList,
  { id, minMw = 0 }: { readonly id: string; readonly minMw?: number },
  from: number,
  to: number,
): number {
  if (outages.length === 0) return Infinity;
  const cap = Math.min(...outagesOver(outages, unitKey(list, id), from, to).map(({ maxMw }) => maxMw));
  return cap < minMw ? 0 : cap;
}
