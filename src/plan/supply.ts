import { type Curve, combineCurves } from '../curves/spline.js';
import { total } from '../numbers.js';
import type { System } from '../scenario/system.js';
import type { Plan } from './plan.js';

export interface Supplier {
  readonly list: 'thermal' | 'hydro' | 'cables';
  readonly index: number;
  /** −1 for a cable that leaves the area. */
  readonly sign: number;
}

export function suppliersOf(system: System, area: string): Supplier[] {
  const generators = (['thermal', 'hydro'] as const).flatMap((list) =>
    system[list].map((unit, index) => ({ list, index, sign: Number(unit.area === area) })),
  );
  const cables = system.cables.map(
    ({ from, to }, index): Supplier => ({
      list: 'cables',
      index,
      sign: Number(to === area) - Number(from === area),
    }),
  );
  return [...generators, ...cables].filter(({ sign }) => sign !== 0);
}

/** An area's generation plus net import. */
export function supplyCurve(system: System, plan: Plan, area: string): Curve {
  const terms = suppliersOf(system, area).map(
    ({ list, index, sign }) => [sign, plan[list][system[list][index].id].mw] as const,
  );
  return combineCurves(plan.areas[area].loadMw, terms);
}

/** The most that an area's generators and cables could bring it. */
export function capacityMw(system: System, area: string): number {
  return total(suppliersOf(system, area).map(({ list, index }) => system[list][index].maxMw));
}
