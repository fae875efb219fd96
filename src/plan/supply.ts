import { type Curve, combineCurves } from '../curves/spline.js';
import { rangeOf, type System, UNIT_LISTS, type UnitList } from '../scenario/system.js';
import { total } from '../support/numbers.js';
import { KINDS } from './kinds.js';
import { type Plan, unitPlan } from './plan.js';

export interface Supplier {
  readonly list: UnitList;
  readonly index: number;
  /** −1 for a pump, and for a cable that leaves the area. */
  readonly sign: number;
}

export function suppliersOf(system: System, area: string): Supplier[] {
  const suppliers: Supplier[] = [];
  for (const list of UNIT_LISTS) {
    system[list].forEach((unit, index) => {
      const sign =
        'area' in unit
          ? Number(unit.area === area) * KINDS[list].sign
          : Number(unit.to === area) - Number(unit.from === area);
      if (sign !== 0 && !('charges' in unit && unit.charges)) suppliers.push({ list, index, sign });
    });
  }
  return suppliers;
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

/** The most that one supplier could bring its area. */
export function mostFrom(system: System, supplier: Supplier): number {
  const [least, most] = rangeOf(system, supplier.list, supplier.index);
  return (supplier.sign > 0 ? most : Math.abs(least)) * (1 - lossOf(system, supplier));
}

/** The most that an area's generators and cables could bring it. */
export function capacityMw(system: System, area: string): number {
  return total(suppliersOf(system, area).map((supplier) => mostFrom(system, supplier)));
}
