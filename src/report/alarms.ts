// What in a live run's power system needs an operator's eye.
import type { Plan } from '../plan/plan.js';
import { type Shortfall, ShortfallLog } from '../results/shortfall.js';
import type { Summary } from '../results/summary.js';
import { isAlarming } from '../results/warnings.js';
import type { Scenario } from '../scenario/scenario.js';
import { clockTime, figure } from './page/format.js';

function missText({ area, peakMw }: Pick<Shortfall, 'area' | 'peakMw'>): string {
  return `up to ${figure(Math.abs(peakMw), 1)} MW ${peakMw > 0 ? 'unserved' : 'of surplus'} in ${area}`;
}

/** The areas whose load the main schedule misses at `now`, and then the next miss of each other area in the plan in force. */
export function alarmsOf(
  scenario: Scenario,
  now: number,
  shortfalls: Summary['shortfalls'],
  plan?: Plan,
): string[] {
  const when = (time: number): string => clockTime(time, scenario.timezone);
  const present = shortfalls.filter((miss) => Date.parse(miss.to) >= now && isAlarming(scenario, miss));
  const planned = new ShortfallLog();
  if (plan) planned.add(plan);
  const coming = planned.episodes.filter((miss) => miss.to > now && isAlarming(scenario, miss));
  const all = [...present, ...coming];
  return [
    ...present.map((miss) => `${missText(miss)} since ${when(Date.parse(miss.from))}`),
    ...coming
      .filter((miss) => all.find(({ area }) => area === miss.area) === miss)
      .map((miss) => `the plan leaves ${missText(miss)} from ${when(Math.max(now, miss.from))}`),
  ];
}
