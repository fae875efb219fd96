import { columns, folded, list, note, notice, table, tiles } from '../report/page/blocks.js';
import { chart } from '../report/page/chart.js';
import { nthColor } from '../report/page/colors.js';
import { change, figure } from '../report/page/format.js';
import { type Content, html } from '../report/page/html.js';
import { page } from '../report/page/page.js';
import type { RollingSummary } from '../results/summary.js';
import { scheduleLabel } from '../scenario/schedules.js';
import { plural } from '../support/plural.js';
import { DAY, isoTime, timesBetween } from '../support/time.js';
import { answerOf } from './answer.js';
import { areaTotals, changeAgainst, finishedDays } from './compare.js';
import { type DayFigure, dayTable, savingAgainstFirst } from './day-table.js';
import {
  gapNotes,
  measuresOf,
  type Naming,
  SPREAD_HEAD,
  savingsTables,
  schedulesIn,
  setupNotes,
} from './measures.js';
import { totalCostOf } from './savings.js';
import type { BacktestSummary } from './summary.js';
import { valueText } from './variants.js';

/** A name that the user gave stays as it is. */
function titleOf(schedule: string): string {
  const label = scheduleLabel(schedule);
  return label === schedule ? label : label[0].toUpperCase() + label.slice(1);
}

const IN_WORDS: Naming = { first: titleOf, within: scheduleLabel };
/** With more rows than this in all, the tables of days are folded. */
const OPEN_DAY_ROWS = 62;

function headline(summary: BacktestSummary): Content {
  const { jobs, results, warnings } = summary;
  const missing = [
    jobs.failed > 0 &&
      `${jobs.failed} of ${plural(results.length, 'replay')} failed; the reasons are below. `,
    jobs.pending > 0 && `The backtest was interrupted with ${plural(jobs.pending, 'replay')} to go.`,
  ];
  const savings = savingsTables(summary, IN_WORDS);
  return [
    answerOf(summary).map((sentence) => html`<p class="lead">${sentence}</p>`),
    missing.some(Boolean) && notice(missing, 'error'),
    savings.length > 0 && [
      savings.map(table),
      note([
        'Every cost is counted, imbalance too, and a saving below zero is a loss. The ± is half of the 95% interval. ',
        schedulesIn(summary, 'savings').length > 0 &&
          'The imbalance that a schedule saves is split into what it owes to its shape and to a fresher forecast. ',
        gapNotes(summary).join(' '),
      ]),
    ],
    warnings.length > 0 && notice(list(warnings)),
  ];
}

function imbalanceTiles({ variants, comparedDays }: BacktestSummary): Content {
  const days = plural(comparedDays.length, 'day');
  const figures = variants.map(({ name, perDay }, v) => ({
    label: variants.length > 1 || !perDay ? name : titleOf(perDay.mainSchedule),
    value: figure(perDay?.imbalanceMwh[perDay.mainSchedule].mean, 1),
    unit: 'MWh of imbalance a day',
    color: nthColor(v),
    details: Object.entries(perDay?.against ?? {}).map(
      ([rival, against]) =>
        against &&
        `${change(against.overall)} against ${scheduleLabel(rival)}, and better on ${against.daysBetter} of ${days}`,
    ),
  }));
  return tiles(figures);
}

function spread(summary: BacktestSummary): Content {
  const measures = measuresOf(summary, IN_WORDS);
  const several = summary.variants.length > 1;
  const rows = measures.flatMap(({ title, rows }) =>
    rows.map((row, v) => (several ? [v === 0 && title, ...row] : row.with(0, title))),
  );
  const words = several ? ['Per day', 'Variant'] : ['Per day'];
  return [
    imbalanceTiles(summary),
    table({ head: [...words, ...SPREAD_HEAD], rows, textColumns: words.length }),
    note(
      'SD is the standard deviation over days. Each cost includes the future cost of the water that a day leaves. Total cost also has the energy left to others, its balancing, stored energy and broken limits.',
    ),
  ];
}

function charts(summary: BacktestSummary): Content {
  const { from, to, variants, results, currency = '' } = summary;
  const rivals = schedulesIn(summary, 'savings');
  const dates = timesBetween(Date.parse(from), Date.parse(to) + DAY, DAY).map((time) =>
    isoTime(time).slice(0, 10),
  );
  const finished = variants.map(({ name }) => finishedDays(results, name));
  function daily(title: string, unit: string, pick: DayFigure['of'], zero?: string): Content {
    const series = finished.map((days, v) => ({
      label: variants[v].name,
      color: nthColor(v),
      shape: 'steps' as const,
      values: dates.map((date) => {
        const day = days.get(date);
        return (day && pick(day, date)) ?? null;
      }),
    }));
    if (series.every(({ values }) => values.every((value) => value === null))) return false;
    const limits = zero === undefined ? [] : [{ label: zero, value: 0 }];
    return chart({ title, unit, from: Date.parse(from), step: DAY, series, limits, digits: 1 });
  }
  return columns([
    ...savingAgainstFirst(summary).map(({ title, of }) => daily(title, currency, of)),
    ...rivals.map((rival) =>
      daily(
        `Net saving against ${scheduleLabel(rival)}`,
        currency,
        (day) => day.savings[rival]?.net,
        scheduleLabel(rival),
      ),
    ),
    ...rivals.map((rival) => {
      const percent = (day: RollingSummary): number | undefined => {
        const fraction = changeAgainst(rival, day);
        return fraction && 100 * fraction;
      };
      return daily(`Imbalance against ${scheduleLabel(rival)}`, '%', percent, scheduleLabel(rival));
    }),
    daily('Imbalance', 'MWh', (day) => areaTotals(day.imbalanceMwh)[day.mainSchedule]),
    daily('Balancing cost', currency, (day) => areaTotals(day.balancingCost)[day.mainSchedule]),
    daily('Total cost', currency, totalCostOf),
  ]);
}

function dayTables(summary: BacktestSummary): Content {
  const { variants, results } = summary;
  return variants.map((variant) => {
    const title = variants.length > 1 ? `Each day of "${variant.name}"` : 'Each day';
    const days = dayTable(summary, variant);
    return results.length > OPEN_DAY_ROWS
      ? folded(title, days)
      : [variants.length > 1 && html`<h3>${title}</h3>`, days];
  });
}

function setup(summary: BacktestSummary): Content {
  const rows = summary.variants.map(({ name, changes }) => [
    name,
    Object.entries(changes)
      .map(([key, value]) => `${key}: ${valueText(value)}`)
      .join('; ') || 'none',
  ]);
  return [
    list(setupNotes(summary)),
    table({ head: ['Variant', 'Changes to the scenario'], rows, textColumns: 2 }),
  ];
}

export function backtestReport(summary: BacktestSummary): string {
  const { scenario, from, to, timezone, run, results, jobs, comparedDays } = summary;
  const failures = results.flatMap((result) =>
    result.status === 'failed' ? [[result.day, result.variant, result.error]] : [],
  );
  return page({
    title: scenario,
    subtitle: `Backtest from ${from} through ${to}, in ${timezone}`,
    // The charts count dates, which in UTC are all of one length.
    timezone: 'UTC',
    sections: [
      { title: 'Result', content: headline(summary) },
      failures.length > 0 && {
        title: 'Failed days',
        content: table({ head: ['Day', 'Variant', 'Reason'], rows: failures, textColumns: 3 }),
      },
      jobs.finished > 0 && {
        title: 'Day by day',
        content: [dayTables(summary), charts(summary)],
      },
      comparedDays.length > 0 && { title: 'Spread over days', content: spread(summary) },
      { title: 'Setup', content: setup(summary) },
    ],
    footer: run,
  });
}
