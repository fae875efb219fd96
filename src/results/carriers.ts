// The energy that each schedule's units gave, by what they run on.
import { areaUnder, type Curve } from '../curves/spline.js';
import { AREA_KINDS, KINDS } from '../plan/kinds.js';
import { outputOf, type Plan, unitPlan } from '../plan/plan.js';
import { hasGenerators } from '../scenario/plants.js';
import type { System, UnitList } from '../scenario/system.js';
import { total } from '../support/numbers.js';
import { HOUR } from '../support/time.js';
import type { Operation } from './results.js';

/** By schedule and carrier. It is part of the checkpoint's format. */
export type CarrierSums = Record<string, Record<string, number>>;

export interface CarrierSummary {
  /** Where any unit names its carrier, by schedule and carrier: the energy given, less that taken. */
  readonly carrierMwh?: CarrierSums;
}

interface Member {
  readonly list: UnitList;
  readonly index: number;
}

const grouped = new WeakMap<System, ReadonlyMap<string, readonly Member[]>>();

function group(system: System): Map<string, Member[]> {
  const groups = new Map<string, Member[]>();
  if (!AREA_KINDS.some((list) => system[list].some((unit) => 'carrier' in unit))) return groups;
  for (const list of AREA_KINDS)
    for (const [index, unit] of system[list].entries()) {
      if (('charges' in unit && unit.charges) || hasGenerators(system, list, index)) continue;
      const carrier = ('carrier' in unit && unit.carrier) || list;
      if (!groups.has(carrier)) groups.set(carrier, []);
      groups.get(carrier)?.push({ list, index });
    }
  return groups;
}

/** The units that supply the areas. One that names no carrier counts under its list. Empty if none names one. */
export function carriersOf(system: System): ReadonlyMap<string, readonly Member[]> {
  const groups = grouped.get(system) ?? group(system);
  grouped.set(system, groups);
  return groups;
}

/** What one unit brings its area. */
export function broughtBy(system: System, plan: Plan, { list, index }: Member): Curve {
  const mw = outputOf(unitPlan(plan, list, system[list][index].id));
  return KINDS[list].sign > 0 ? mw : mw.map((piece) => piece.map((own) => -own));
}

/** In one sample of a dispatch, `farms` has what those really gave. */
export function addCarriers(
  all: CarrierSums,
  system: System,
  schedule: string,
  { piece, farms }: Pick<Operation, 'piece' | 'farms'>,
): void {
  const sums = new Map(Object.entries(Object.hasOwn(all, schedule) ? all[schedule] : {}));
  for (const [carrier, members] of carriersOf(system)) {
    const mwh = members.map((member) => {
      const real = member.list === 'renewables' && farms?.[member.index];
      return areaUnder(piece.knots, real ? [[real.mw]] : broughtBy(system, piece, member), HOUR);
    });
    sums.set(carrier, (sums.get(carrier) ?? 0) + total(mwh));
  }
  if (sums.size > 0) all[schedule] = Object.fromEntries(sums);
}

export function carrierSummary(all: CarrierSums, schedules: readonly string[]): CarrierSummary {
  const shown = Object.entries(all).filter(([name]) => schedules.includes(name));
  return shown.length > 0 ? { carrierMwh: structuredClone(Object.fromEntries(shown)) } : {};
}

/** The carriers of the main schedule, the largest first. */
export function largestCarriers(carrierMwh: CarrierSums, mainSchedule: string): string[] {
  return Object.entries(carrierMwh[mainSchedule] ?? {})
    .sort(([, a], [, b]) => b - a)
    .map(([carrier]) => carrier);
}
