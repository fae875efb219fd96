// The report's table of one variant's days.
import { table } from '../report/page/blocks.js';
import { figure, NONE } from '../report/page/format.js';
import { type Content, html } from '../report/page/html.js';
import type { RollingSummary } from '../results/summary.js';
import { scheduleLabel } from '../scenario/schedules.js';
import { pairSavings } from './answer.js';
import { areaTotals, type DayResult, finishedDays } from './compare.js';
import { moneyUnit } from './measures.js';
import { savingOn, variantSavingOn } from './savings.js';
import type { BacktestSummary, VariantSummary } from './summary.js';

/** A figure that each finished day may have. */
export interface DayFigure {
  readonly title: string;
  of(summary: RollingSummary, day: string): number | undefined;
}

/** What a day of any variant saves against the same day of the first, if there is more than one. */
export function savingAgainstFirst({ variants, results }: BacktestSummary): DayFigure[] {
  const [first, ...others] = variants.filter(({ perDay }) => perDay);
  if (others.length === 0) return [];
  const days = finishedDays(results, first.name);
  function of(summary: RollingSummary, day: string): number | undefined {
    const other = days.get(day);
    return other && variantSavingOn(summary, other).net;
  }
  return [{ title: `Saving against "${first.name}"`, of }];
}

function savingsOf(summary: BacktestSummary, { perDay }: VariantSummary): DayFigure[] {
  if (!perDay) return [];
  const pairs = pairSavings(perDay).map((pair): DayFigure => {
    const own = pair.schedule === perDay.mainSchedule ? '' : ` of ${scheduleLabel(pair.schedule)}`;
    return {
      title: `Saving${own} against ${scheduleLabel(pair.against)}`,
      of: (day) => savingOn(day, pair).net,
    };
  });
  return [...(perDay.againstFirst ? savingAgainstFirst(summary) : []), ...pairs];
}

function resultCell(result: DayResult): Content {
  if (result.status !== 'finished') return result.status === 'failed' ? 'Failed' : 'Not run';
  return result.report
    ? html`<a href="${result.report}">Report</a>`
    : html`<a href="${result.folder}/">Files</a>`;
}

export function dayTable(summary: BacktestSummary, variant: VariantSummary): Content {
  const results = summary.results.filter((result) => result.variant === variant.name);
  const columns: (DayFigure & { readonly digits?: number })[] = [
    ...savingsOf(summary, variant).map((own) => ({ ...own, title: own.title + moneyUnit(summary) })),
    ...Object.keys(variant.perDay?.imbalanceMwh ?? {}).map((schedule) => ({
      title: `Imbalance of ${scheduleLabel(schedule)}, MWh`,
      digits: 1,
      of: (day: RollingSummary) => areaTotals(day.imbalanceMwh)[schedule],
    })),
    { title: 'Shortfall, MWh', digits: 2, of: (day) => day.shortfallMwh },
    { title: 'Failed plans', of: (day) => day.fallbacks },
  ];
  const rows = results.map((result) => [
    html`<span style="white-space: nowrap">${result.day}</span>${result.hours !== 24 && ` (${result.hours} hours)`}`,
    resultCell(result),
    ...columns.map(({ of, digits }) =>
      result.status === 'finished' ? figure(of(result.summary, result.day), digits) : NONE,
    ),
  ]);
  return table({ head: ['Day', 'Result', ...columns.map(({ title }) => title)], rows, textColumns: 2 });
}
