import { type Curve, combineCurves } from '../curves/spline.js';
import { unitKey } from '../scenario/outages.js';
import { rangeOf, type System, UNIT_LISTS, type UnitList } from '../scenario/system.js';
import { mean, total } from '../support/numbers.js';
import { KINDS } from './kinds.js';
import { deliveredOf, type Plan, unitPlan } from './plan.js';

export interface Supplier {
  readonly list: UnitList;
  readonly index: number;
  /** −1 for a pump, and for a cable or line that leaves the area. */
  readonly sign: number;
}

function findSuppliers(system: System): Map<string, Supplier[]> {
  const suppliers = new Map(system.areas.map(({ id }) => [id, [] as Supplier[]]));
  for (const list of UNIT_LISTS) {
    system[list].forEach((unit, index) => {
      if ('charges' in unit && unit.charges) return;
      if ('area' in unit) suppliers.get(unit.area)?.push({ list, index, sign: KINDS[list].sign });
      else {
        suppliers.get(unit.to)?.push({ list, index, sign: 1 });
        suppliers.get(unit.from)?.push({ list, index, sign: -1 });
      }
    });
  }
  return suppliers;
}

const listed = new WeakMap<System, ReadonlyMap<string, readonly Supplier[]>>();

export function suppliersOf(system: System, area: string): readonly Supplier[] {
  const byArea = listed.get(system) ?? findSuppliers(system);
  listed.set(system, byArea);
  return byArea.get(area) ?? [];
}

/** The share of a supplier's power that is lost on its way into the area. */
export function lossOf(system: System, { list, index }: Supplier): number {
  return list === 'cables' ? (system.cables[index].lossFraction ?? 0) : 0;
}

/** What one supplier brings its area. A cable's flow is counted where it is sent, so the other end gets less. */
export function suppliedBy(system: System, plan: Plan, supplier: Supplier): Curve {
  const { list, index, sign } = supplier;
  const loss = lossOf(system, supplier);
  return unitPlan(plan, list, system[list][index].id).mw.map((piece) =>
    piece.map((mw) => sign * mw - loss * Math.max(0, sign * mw)),
  );
}

/** An area's generation plus net import, less what its pumps and batteries take. */
export function supplyCurve(system: System, plan: Plan, area: string): Curve {
  const terms = suppliersOf(system, area).map((supplier) => [1, suppliedBy(system, plan, supplier)] as const);
  return combineCurves(plan.areas[area].loadMw, terms);
}

/** In one sample of a dispatch: an area's scheduled supply less the delivered. `cutMw` is what was taken off the set-points. */
export function undeliveredMw(
  system: System,
  piece: Plan,
  cutMw: Readonly<Record<string, number>> | undefined,
  area: string,
): number {
  const misses = suppliersOf(system, area).map((supplier) => {
    const { list, index, sign } = supplier;
    const { id } = system[list][index];
    const curves = unitPlan(piece, list, id);
    const brought = (mw: number): number => sign * mw - lossOf(system, supplier) * Math.max(0, sign * mw);
    return (
      brought(mean(curves.mw[0]) + (cutMw?.[unitKey(list, id)] ?? 0)) - brought(mean(deliveredOf(curves)[0]))
    );
  });
  return total(misses);
}

/** The most that one supplier could bring its area. */
export function mostFrom(system: System, supplier: Supplier): number {
  const [least, most] = rangeOf(system, supplier.list, supplier.index);
  return (supplier.sign > 0 ? most : Math.abs(least)) * (1 - lossOf(system, supplier));
}

/** The most that an area's generators, cables and lines could bring it. */
export function capacityMw(system: System, area: string): number {
  return total(suppliersOf(system, area).map((supplier) => mostFrom(system, supplier)));
}
