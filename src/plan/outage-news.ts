import { type Outage, spanOf } from '../scenario/outages.js';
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

export function hasOutageNews({ outages = [] }: Scenario, plan: Plan, now: number): boolean {
  return outageNews(outages, plan, now).length > 0;
}
