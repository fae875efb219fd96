import { columns, folded, list, note, notice, table, tiles } from '../report/page/blocks.js';
import { chart } from '../report/page/chart.js';
import { nthColor } from '../report/page/colors.js';
import { change, figure, NONE } from '../report/page/format.js';
import { type Content, html } from '../report/page/html.js';
import { page } from '../report/page/page.js';
import type { RollingSummary } from '../results/summary.js';
import { scheduleLabel } from '../scenario/schedules.js';
import { DAY, isoTime, timesBetween } from '../support/time.js';
import { areaTotals, changeAgainst, finishedDays } from './compare.js';
import { measuresOf, SPREAD_HEAD, savingsOf, schedulesIn, setupNotes } from './measures.js';
import type { BacktestSummary } from './summary.js';
import { valueText } from './variants.js';

function headline(summary: BacktestSummary): Content {
  const { variants, comparedDays, jobs, results, warnings } = summary;
  const { notes, ...savings } = savingsOf(summary);
  const count = comparedDays.length;
  const missing = [
    jobs.failed > 0 && `${jobs.failed} of ${results.length} replays failed, and are listed below. `,
    jobs.pending > 0 && `The backtest was interrupted with ${jobs.pending} replays to go.`,
  ];
  const figures = variants.map(({ name, perDay }, v) => ({
    label: name,
    value: figure(perDay?.imbalanceMwh[perDay.mainSchedule].mean, 1),
    unit: 'MWh a day',
    color: nthColor(v),
    details: Object.entries(perDay?.against ?? {}).map(([rival, against]) => {
      const better = `better on ${against?.daysBetter} of ${count} days`;
      return against && `${change(against.overall)} against ${scheduleLabel(rival)}, and ${better}`;
    }),
  }));
  return [
    missing.some(Boolean) && notice(missing, 'error'),
    savings.rows.length > 0 && [
      table(savings),
      note([
        'Every cost is counted, and a saving below zero is a loss. The last two columns split the imbalance saved. ',
        notes.join(' '),
      ]),
    ],
    html`<p>The main schedule's imbalance in all areas, over the ${count} days that are compared. The changes are those of its sum.</p>`,
    tiles(figures),
    warnings.length > 0 && notice(list(warnings)),
  ];
}

function spread(summary: BacktestSummary): Content {
  const measures = measuresOf(summary);
  const several = summary.variants.length > 1;
  const rows = measures.flatMap(({ title, rows }) =>
    rows.map((row, v) => (several ? [v === 0 && title, ...row] : row.with(0, title))),
  );
  const words = several ? ['Per day', 'Variant'] : ['Per day'];
  return [
    table({ head: [...words, ...SPREAD_HEAD], rows, textColumns: words.length }),
    note(
      'SD is the standard deviation over days. Cost includes the future cost of the water that a day leaves, and total cost adds the energy left to others and its balancing.',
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
  function daily(
    title: string,
    unit: string,
    pick: (day: RollingSummary) => number | undefined,
    zero?: string,
  ): Content {
    const series = finished.map((days, v) => ({
      label: variants[v].name,
      color: nthColor(v),
      shape: 'steps' as const,
      values: dates.map((date) => days.get(date)).map((day) => (day && pick(day)) ?? null),
    }));
    if (series.every(({ values }) => values.every((value) => value === null))) return false;
    const limits = zero === undefined ? [] : [{ label: zero, value: 0 }];
    return chart({ title, unit, from: Date.parse(from), step: DAY, series, limits, digits: 1 });
  }
  return columns([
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
    daily('Imbalance of the main schedule', 'MWh', (day) => areaTotals(day.imbalanceMwh)[day.mainSchedule]),
    daily('Its balancing cost', currency, (day) => areaTotals(day.balancingCost)[day.mainSchedule]),
    daily('Cost', currency, (day) => day.cost),
  ]);
}

function daysOf(summary: BacktestSummary, variant: string): Content {
  const { results } = summary;
  const schedules = schedulesIn(summary, 'imbalanceMwh');
  const figures = [
    'Hours',
    ...schedules.map((schedule) => `${schedule}, MWh`),
    'Cost',
    'Shortfall, MWh',
    'Fallbacks',
  ];
  const rows = results
    .filter((result) => result.variant === variant)
    .map((result): Content[] => {
      if (result.status !== 'finished') return [result.day, result.status, ...figures.map(() => NONE)];
      const { imbalanceMwh, cost, shortfallMwh, fallbacks } = result.summary;
      const mwh = areaTotals(imbalanceMwh);
      return [
        result.day,
        html`<a href="${result.folder}/">files</a>`,
        result.hours,
        ...schedules.map((schedule) => figure(mwh[schedule], 1)),
        figure(cost),
        figure(shortfallMwh, 2),
        fallbacks,
      ];
    });
  return folded(
    `Each day of ${variant}`,
    table({ head: ['Day', 'Result', ...figures], rows, textColumns: 2 }),
  );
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
  const { scenario, from, to, timezone, run, variants, results, jobs, comparedDays } = summary;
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
      comparedDays.length > 0 && { title: 'Spread over days', content: spread(summary) },
      jobs.finished > 0 && {
        title: 'Day by day',
        content: [charts(summary), variants.map(({ name }) => daysOf(summary, name))],
      },
      { title: 'Setup', content: setup(summary) },
    ],
    footer: run,
  });
}
