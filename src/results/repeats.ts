import { total } from '../support/numbers.js';
import type { RollingSummary } from './summary.js';
import { counted } from './warnings.js';

function byName<Value, Result>(
  record: Readonly<Record<string, Value>>,
  map: (value: Value, name: string) => Result,
): Record<string, Result> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));
}

/** A run's summary with what the same run gave under other variations of the search. No margin stays below a measured spread. */
export function withRepeats(summary: RollingSummary, others: readonly RollingSummary[]): RollingSummary {
  const runs = [summary, ...others];
  const totalCost = byName(summary.schedules, (_, name) => runs.map((run) => run.schedules[name].totalCost));
  const net = byName(summary.savings, (_, name) => runs.map((run) => run.savings[name].net));
  const spread = byName(net, (nets) => Math.max(...nets) - Math.min(...nets));
  const troubled = others.filter(({ schedules }) =>
    Object.values(schedules).some(({ fallbacks, timeouts }) => fallbacks + timeouts > 0),
  ).length;
  return {
    ...summary,
    seconds: total(runs.map(({ seconds }) => seconds)),
    savings: byName(summary.savings, (saving, name) => ({
      ...saving,
      searchTolerance: Math.max(saving.searchTolerance, spread[name]),
    })),
    repeats: { totalCost, net, spread },
    warnings: [
      ...summary.warnings,
      ...counted(
        troubled,
        `${troubled} of the repeats had a fallback or met the time limit, which the spread includes.`,
      ),
    ],
  };
}
