// What wind and solar farms really give.

import { meanOver } from '../curves/spline.js';
import { type Plan, TOLERANCE, unitPlan } from '../plan/plan.js';
import { suppliersOf } from '../plan/supply.js';
import { demandsOf, prevailing, rangeUnder } from '../scenario/orders.js';
import { capOver, unitKey } from '../scenario/outages.js';
import type { System } from '../scenario/system.js';
import { SAMPLE } from '../support/time.js';

/** One farm over one sample. */
export interface FarmOrder {
  readonly scheduledMw: number;
  readonly curtailed: boolean;
  /** What it gives when that much is available: all of it, but no more than its schedule while it is curtailed. */
  readonly gives: (availableMw: number) => number;
}

/** The most that an operator's orders allow a farm at that time. */
function orderedMost({ orders = [] }: Plan, id: string, time: number): number {
  const demands = orders.filter(({ unit }) => unit === unitKey('renewables', id)).flatMap(demandsOf);
  return rangeUnder(
    prevailing(
      demands.filter(({ from, to }) => from <= time && time < to),
      0,
    ),
    0,
  )[1];
}

/** Per farm: what a plan tells it for the sample from `time`. */
export function ordersAt(system: System, plan: Plan, time: number): FarmOrder[] {
  return system.renewables.map((farm) => {
    const { mw, availableMw } = unitPlan(plan, 'renewables', farm.id);
    const [scheduledMw, expectedMw] = [mw, availableMw].map((curve) =>
      meanOver(plan.knots, curve, time, time + SAMPLE),
    );
    const curtailed = scheduledMw < expectedMw - TOLERANCE;
    const most = curtailed
      ? scheduledMw
      : Math.min(
          capOver(plan.outages ?? [], 'renewables', farm, time, time + SAMPLE),
          orderedMost(plan, farm.id, time),
        );
    return { scheduledMw, curtailed, gives: (mw) => Math.min(mw, most) };
  });
}

/** Sums a figure over the farms that supply an area. */
export function overFarms(system: System, area: string, figure: (farm: number) => number): number {
  return suppliersOf(system, area).reduce(
    (sum, { list, index }) => (list === 'renewables' ? sum + figure(index) : sum),
    0,
  );
}
