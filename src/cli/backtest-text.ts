import Table from 'cli-table3';
import { measuresOf, SPREAD_HEAD, setupNotes } from '../backtest/measures.js';
import type { BacktestSummary } from '../backtest/summary.js';
import { figure } from '../report/format.js';

const SHOWN_FAILURES = 20;

function spreadTable(summary: BacktestSummary): string[] {
  const measures = measuresOf(summary);
  if (measures.length === 0) return ['There is no day to compare.'];
  const table = new Table({
    head: [`Per day, over ${summary.comparedDays.length}`, ...SPREAD_HEAD],
    colAligns: ['left', ...SPREAD_HEAD.map(() => 'right' as const)],
    style: { head: [], border: [], compact: true },
  });
  for (const { title, rows } of measures) {
    if (rows.length === 1) table.push(rows[0].with(0, title));
    else table.push([title, ...SPREAD_HEAD.map(() => '')], ...rows.map((row) => row.with(0, `  ${row[0]}`)));
  }
  return [table.toString()];
}

export function backtestText(summary: BacktestSummary): string {
  const { scenario, from, to, seconds, jobs, results, report } = summary;
  const failures = results.flatMap((result) =>
    result.status === 'failed' ? [`Failed: ${result.day} of "${result.variant}": ${result.error}`] : [],
  );
  return [
    `${scenario}: ${from} to ${to} in ${figure(seconds, 1)} s; ${jobs.finished} of ${results.length} replays finished, ${jobs.reused} of them in an earlier run`,
    ...spreadTable(summary),
    ...setupNotes(summary),
    ...failures.slice(0, SHOWN_FAILURES),
    ...(failures.length > SHOWN_FAILURES ? ['The other failures are listed in backtest.csv.'] : []),
    ...(report === undefined ? [] : [`Report: ${report}`]),
  ].join('\n');
}
