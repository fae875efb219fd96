// What a schedule's plans, as far as they are made, say of the time ahead.

import { intervalAt } from '../../curves/spline.js';
import { flowRange } from '../../plan/known.js';
import { type Plan, unitPlan } from '../../plan/plan.js';
import { capOver } from '../../scenario/outages.js';
import { isTie, rangeOf, type System, type UnitList } from '../../scenario/system.js';

export interface Timetable {
  /** The plan in force, and then those that wait to replace it. */
  readonly plans: readonly Plan[];
  /** Per thermal unit: it was not yet on as the plan in force began. */
  readonly opensOff?: readonly boolean[];
  /** From this time on, the set-points are about to be planned anew, so no unit sets out for them. */
  readonly openFrom: number;
}

/** The plan that will be in force at that time, if there is one yet. */
export function planAt({ plans, openFrom }: Timetable, time: number): Plan | undefined {
  const plan = plans.findLast(({ knots }) => knots[0] <= time);
  return plan && time < Math.min(openFrom, plan.knots[plan.knots.length - 1]) ? plan : undefined;
}

/** The first time after `now` at which a set-point may jump. */
export function nextKnot({ plans }: Timetable, now: number): number {
  return Math.min(...plans.map(({ knots }) => knots.find((knot) => knot > now) ?? Infinity));
}

/** In a plan of steps: a unit's set-point in the step that holds that time. */
export function stepAt(plan: Plan, list: UnitList, id: string, time: number): number {
  return unitPlan(plan, list, id).mw[intervalAt(plan.knots, time)][0];
}

/** The least and the most that a unit should give in the plan's interval at `time`, by its outages and its capacity. */
export function rangeAt(system: System, plan: Plan, list: UnitList, index: number, time: number): number[] {
  const i = intervalAt(plan.knots, time);
  if (isTie(list)) return flowRange(plan, list, system[list][index], time, plan.knots[i + 1]);
  const cap = capOver(plan.outages ?? [], list, system[list][index], time, plan.knots[i + 1]);
  const [least, most] = rangeOf(system, list, index);
  return [Math.max(least, -cap), Math.min(most, cap)];
}
