import { stringify } from 'csv-stringify/sync';
import { asText, type OutputFolder } from '../metrics/files.js';
import { areaTotals, type DayResult } from './compare.js';
import { backtestReport } from './report.js';
import type { BacktestSummary } from './summary.js';

type Row = Record<string, string | number | undefined>;

function columnsOf(prefix: string, bySchedule: Record<string, number>): Row {
  return Object.fromEntries(
    Object.entries(bySchedule).map(([schedule, value]) => [`${prefix}.${schedule}`, value]),
  );
}

function each<Item>(
  items: Readonly<Record<string, Item>>,
  pick: (item: Item) => number,
): Record<string, number> {
  return Object.fromEntries(Object.entries(items).map(([schedule, item]) => [schedule, pick(item)]));
}

function rowOf(result: DayResult): Row {
  const { variant, day, hours, status } = result;
  if (status !== 'finished')
    return { variant, day, hours, status, ...(status === 'failed' && { error: result.error }) };
  const { imbalanceMwh, balancingCost, cost, shortfallMwh, fallbacks, timeouts, violations, seconds } =
    result.summary;
  return {
    ...{ variant, day, hours, status },
    ...columnsOf('imbalanceMwh', areaTotals(imbalanceMwh)),
    ...columnsOf('balancingCost', areaTotals(balancingCost)),
    ...{ cost, shortfallMwh, fallbacks, timeouts, violations, seconds, folder: result.folder },
    ...columnsOf(
      'totalCost',
      each(result.summary.schedules, ({ totalCost }) => totalCost),
    ),
    ...columnsOf(
      'netSaving',
      each(result.summary.savings, ({ net }) => net),
    ),
  };
}

function daysCsv(results: readonly DayResult[]): string {
  const rows = results.map(rowOf);
  const widestFirst = rows.map(Object.keys).sort((a, b) => b.length - a.length);
  return stringify(rows, {
    header: true,
    columns: [...new Set([...widestFirst.flat(), 'error'])],
    cast: { string: asText },
  });
}

/** Returns the summary with the path of its report. */
export async function writeResults(folder: OutputFolder, given: BacktestSummary): Promise<BacktestSummary> {
  await folder.writeText('backtest.csv', daysCsv(given.results));
  const summary = { ...given, report: await folder.writeText('report.html', backtestReport(given)) };
  await folder.writeText('backtest.json', `${JSON.stringify(summary, null, 2)}\n`);
  return summary;
}
