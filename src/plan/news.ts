import { spanOf } from '../scenario/notices.js';
import type { Order } from '../scenario/orders.js';
import type { Outage } from '../scenario/outages.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Plan } from './plan.js';

/** The outages that have begun by `now` since a plan's own beginning, or that it did not know of. */
export function outageNews(outages: readonly Outage[], plan: Plan | undefined, now: number): Outage[] {
  const known = new Set(plan?.outages?.map((outage) => JSON.stringify(outage)));
  return outages.filter((outage) => {
    const [begins] = spanOf(outage);
    return !plan || !known.has(JSON.stringify(outage)) || (begins > plan.knots[0] && begins <= now);
  });
}

/** The orders, or changes to them, that a plan did not know of although they fall into its time. */
export function orderNews(orders: readonly Order[], plan: Plan): Order[] {
  const known = new Set(plan.orders?.map((order) => JSON.stringify(order)));
  const [begins, ends] = [plan.knots[0], plan.knots[plan.knots.length - 1]];
  return orders.filter(
    (order) => order.from < ends && (order.to ?? Infinity) > begins && !known.has(JSON.stringify(order)),
  );
}

/** Whether an outage or an order calls for a new plan at once. */
export function hasNews({ outages = [], orders = [] }: Scenario, plan: Plan, now: number): boolean {
  return outageNews(outages, plan, now).length > 0 || orderNews(orders, plan).length > 0;
}
