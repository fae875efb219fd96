// A dispatch holds set-points, and beside them how far each machine was from its own.

import { addCurves } from '../curves/spline.js';
import type { UnitList } from '../scenario/system.js';
import type { Stretches } from './net-flow.js';
import { deliveredOf, type Plan, type UnitPlan, unitPlan } from './plan.js';

/** The kinds of unit that may need time to reach a set-point. */
export const MACHINE_LISTS = ['thermal', 'hydro', 'cables'] as const;
export type MachineList = (typeof MACHINE_LISTS)[number];

/** Those whose dispatch tells a schedule's own ramps from its steps. */
export const RAMPED_LISTS: readonly UnitList[] = [...MACHINE_LISTS, 'lines'];

/** By the key of a unit, such as `thermal.coal`: its output within one sample, of which the dispatch has only the mean. */
export type Paths = Readonly<Record<string, Stretches>>;

/** Whether a machine was between two set-points in the interval at `index`. */
export function isMoving({ rampMw, deliveryMw }: UnitPlan, index: number): boolean {
  return Boolean(rampMw?.[index].some(Boolean) || deliveryMw?.[index].some(Boolean));
}

function withMachines(plan: Plan, change: (curves: UnitPlan) => Partial<UnitPlan> | undefined): Plan {
  let result = plan;
  for (const list of RAMPED_LISTS) {
    const changed = Object.entries<UnitPlan>(plan[list] ?? {}).flatMap(([id, curves]) => {
      const entries = change(curves);
      return entries ? [[id, { ...curves, ...entries }]] : [];
    });
    if (changed.length > 0) result = { ...result, [list]: { ...plan[list], ...Object.fromEntries(changed) } };
  }
  return result;
}

/** The dispatch with each machine's delivered output as its `mw`. */
export function asDelivered(dispatch: Plan): Plan {
  return withMachines(
    dispatch,
    (curves) => curves.deliveryMw && { mw: deliveredOf(curves), deliveryMw: undefined },
  );
}

/** The dispatch with the flat steps that its plans chose, and no call of reserve on a machine that was between two. */
export function asPlanned(dispatch: Plan): Plan {
  return withMachines(dispatch, (curves) => {
    const { mw, rampMw, deliveryMw, calledMw } = curves;
    if (!rampMw && !deliveryMw) return undefined;
    return {
      mw: rampMw ? addCurves(mw, -1, rampMw) : mw,
      calledMw: calledMw?.map((piece, i) => (isMoving(curves, i) ? piece.map(() => 0) : piece)),
    };
  });
}

/** The plan with some entries of one unit replaced. */
export function withUnit(plan: Plan, list: UnitList, id: string, entries: object): Plan {
  return { ...plan, [list]: { ...plan[list], [id]: { ...unitPlan(plan, list, id), ...entries } } };
}
