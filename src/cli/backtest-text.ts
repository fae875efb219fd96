import { measuresOf, SPREAD_HEAD, savingsOf, setupNotes } from '../backtest/measures.js';
import type { BacktestSummary } from '../backtest/summary.js';
import { figure } from '../report/page/format.js';
import { reportLine, table } from './tables.js';

const SHOWN_FAILURES = 20;

function spreadTable(summary: BacktestSummary): string[] {
  const measures = measuresOf(summary);
  if (measures.length === 0) return ['There is no day to compare.'];
  const lines = measures.flatMap(({ title, rows }) =>
    rows.length === 1
      ? [rows[0].with(0, title)]
      : [[title, ...SPREAD_HEAD.map(() => '')], ...rows.map((row) => row.with(0, `  ${row[0]}`))],
  );
  const { head, rows, notes } = savingsOf(summary);
  return [
    ...(rows.length > 0 ? [table(head, rows), ...notes] : []),
    table([`Per day, over ${summary.comparedDays.length}`, ...SPREAD_HEAD], lines),
  ];
}

export function backtestText(summary: BacktestSummary): string {
  const { scenario, from, to, seconds, jobs, results } = summary;
  const failures = results.flatMap((result) =>
    result.status === 'failed' ? [`Failed: ${result.day} of "${result.variant}": ${result.error}`] : [],
  );
  return [
    `${scenario}: ${from} to ${to} in ${figure(seconds, 1)} s; ${jobs.finished} of ${results.length} replays finished, ${jobs.reused} of them in an earlier run`,
    ...spreadTable(summary),
    ...setupNotes(summary),
    ...failures.slice(0, SHOWN_FAILURES),
    ...(failures.length > SHOWN_FAILURES ? ['The other failures are listed in backtest.csv.'] : []),
    ...reportLine(summary),
  ].join('\n');
}
