import { answerOf } from '../backtest/answer.js';
import { gapNotes, measuresOf, SPREAD_HEAD, savingsTables, setupNotes } from '../backtest/measures.js';
import type { BacktestSummary } from '../backtest/summary.js';
import { figure } from '../report/page/format.js';
import { plural } from '../support/plural.js';
import { reportLine, table } from './tables.js';

const SHOWN_FAILURES = 20;

function tables(summary: BacktestSummary): string[] {
  const measures = measuresOf(summary);
  if (measures.length === 0) return [];
  const lines = measures.flatMap(({ title, rows }) =>
    rows.length === 1
      ? [rows[0].with(0, title)]
      : [[title, ...SPREAD_HEAD.map(() => '')], ...rows.map((row) => row.with(0, `  ${row[0]}`))],
  );
  return [
    ...savingsTables(summary).map(({ head, rows }) => table(head, rows)),
    ...gapNotes(summary),
    table([`Per day, over ${summary.comparedDays.length}`, ...SPREAD_HEAD], lines),
  ];
}

export function backtestText(summary: BacktestSummary): string {
  const { scenario, from, to, seconds, jobs, results } = summary;
  const failures = results.flatMap((result) =>
    result.status === 'failed' ? [`Failed: ${result.day} of "${result.variant}": ${result.error}`] : [],
  );
  return [
    `${scenario}: ${from} to ${to} in ${figure(seconds, 1)} s; ${jobs.finished} of ${plural(results.length, 'replay')} finished, ${jobs.reused} of them in an earlier run`,
    ...answerOf(summary),
    ...tables(summary),
    ...setupNotes(summary),
    ...failures.slice(0, SHOWN_FAILURES),
    ...(failures.length > SHOWN_FAILURES ? ['The other failures are listed in backtest.csv.'] : []),
    ...reportLine(summary),
  ].join('\n');
}
