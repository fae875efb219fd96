// The findings of every schedule, in words.

import { localTime } from '../scenario/local-time.js';
import type { Scenario } from '../scenario/scenario.js';
import { rounded, total } from '../support/numbers.js';
import { plural } from '../support/plural.js';
import type { Breach } from './breaches.js';
import { curveWarning } from './curve-error.js';
import type { Findings } from './findings.js';
import { firstWarnings } from './foremost.js';
import { type TradeMiss, undeliveredTrades } from './undelivered.js';

/** The worst stretch of each soft limit that was broken. */
export function breachWarnings({ timezone }: Scenario, breaches: readonly Breach[]): string[] {
  const at = (time: number): string => localTime(time, timezone);
  const limits = new Set(breaches.map(({ subject, limit }) => `${subject} misses its ${limit}`));
  const warnings = [...limits].map((missed) => {
    const own = breaches.filter(({ subject, limit }) => `${subject} misses its ${limit}` === missed);
    const { from, to, worst } = own.reduce((most, breach) => (breach.worst > most.worst ? breach : most));
    const rest = own.length > 1 ? `, and ${plural(own.length - 1, 'more time')} that --json lists` : '';
    return `${missed} by up to ${Number(worst.toPrecision(4))} from ${at(from)} to ${at(to)}${rest}.`;
  });
  return firstWarnings(warnings, '--json lists each breach');
}

/** Per market: the whole of it, and the worst stretch. */
function tradeWarnings({ system, timezone }: Scenario, misses: readonly TradeMiss[]): string[] {
  return system.markets.flatMap(({ id }) => {
    const own = undeliveredTrades(misses).filter(({ market }) => market === id);
    if (own.length === 0) return [];
    const worst = own.reduce((most, miss) => (miss.mwh > most.mwh ? miss : most));
    const span = `from ${localTime(worst.from, timezone)} to ${localTime(worst.to, timezone)}`;
    const when = own.length > 1 ? `${rounded(worst.mwh, 2)} MWh of it ${span}` : span;
    return `${rounded(total(own.map(({ mwh }) => mwh)), 2)} MWh of the trades made in market "${id}" were not delivered, ${when}. That is settled as imbalance.`;
  });
}

/** The main schedule comes first. Each other one is named. */
export function findingsWarnings(scenario: Scenario, all: ReadonlyMap<string, Findings>): string[] {
  return [...all].flatMap(([name, { breaches, tradeMisses, curveError }], n) =>
    [
      ...curveWarning(curveError),
      ...breachWarnings(scenario, breaches),
      ...tradeWarnings(scenario, tradeMisses),
    ].map((warning) => (n === 0 ? warning : `Under ${name}: ${warning}`)),
  );
}
