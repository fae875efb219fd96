// What wind and solar farms really give.
import { meanOver } from '../curves/spline.js';
import { type Plan, TOLERANCE, unitPlan } from '../plan/plan.js';
import { suppliersOf } from '../plan/supply.js';
import { capOver } from '../scenario/outages.js';
import type { System } from '../scenario/system.js';
import { SAMPLE } from '../support/time.js';

/** One farm over one sample. */
export interface Order {
  readonly scheduledMw: number;
  readonly curtailed: boolean;
  /** What it gives when that much is available: all of it, but no more than its schedule while it is curtailed. */
  readonly gives: (availableMw: number) => number;
}

/** Per farm: what a plan tells it for the sample from `time`. */
export function ordersAt(system: System, plan: Plan, time: number): Order[] {
  return system.renewables.map((farm) => {
    const { mw, availableMw } = unitPlan(plan, 'renewables', farm.id);
    const [scheduledMw, expectedMw] = [mw, availableMw].map((curve) =>
      meanOver(plan.knots, curve, time, time + SAMPLE),
    );
    const curtailed = scheduledMw < expectedMw - TOLERANCE;
    const most = curtailed
      ? scheduledMw
      : capOver(plan.outages ?? [], 'renewables', farm, time, time + SAMPLE);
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
