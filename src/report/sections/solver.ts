// How the plans were found, and what their cost is made of.
import type { ModelSummary, RollingSummary, SolveSummary } from '../../results/summary.js';
import { columns, note, table } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import type { Series } from '../page/chart-data.js';
import { ALARM } from '../page/colors.js';
import { clockTime, figure, NONE } from '../page/format.js';
import type { Content } from '../page/html.js';
import type { Section } from '../page/page.js';
import { anyIn, samplesFrom } from '../page/samples.js';
import { listing } from './layout.js';
import { type Costs, currencyOf, type Run, schedulesOf, titleOf } from './run.js';

function models(run: Run, summary: SolveSummary): Content {
  const schedules = schedulesOf(run);
  const head = ['Model', ...schedules.map(titleOf)];
  const row = (label: string, cell: (model: ModelSummary, costs: Costs) => string): string[] => [
    label,
    ...schedules.map((schedule) => {
      const [model, costs] = [summary.models[schedule], run.costs.get(schedule)];
      return model && costs ? cell(model, costs) : NONE;
    }),
  ];
  const rest = row('Penalties and other terms', ({ objective }, { operating, future }) =>
    figure(objective - operating - future),
  );
  return [
    columns([
      table({
        caption: `Cost, ${currencyOf(run)}`,
        head,
        rows: [
          row('Operating cost', (_, { operating }) => figure(operating)),
          row('Future cost of water', (_, { future }) => figure(future)),
          ...(rest.slice(1).some((cell) => /[1-9]/.test(cell)) ? [rest] : []),
        ],
        foot: [
          row('Objective', ({ objective }) => figure(objective)),
          row('Proven bound', ({ bound }) => figure(bound)),
        ],
      }),
      table({
        caption: 'Search',
        head,
        rows: [
          row('Proven gap, %', ({ gap }) => figure(gap && 100 * gap, 3)),
          row('Seconds', ({ seconds }) => figure(seconds, 1)),
          row('Stopped by the time limit', ({ timedOut }) => (timedOut ? 'yes' : 'no')),
          row('Shortfall, MWh', ({ shortfallMwh }) => figure(shortfallMwh, 2)),
          row('Binary variables', ({ binaries }) => figure(binaries)),
          row('Continuous variables', ({ continuous }) => figure(continuous)),
          row('Constraints', ({ constraints }) => figure(constraints)),
        ],
      }),
    ]),
    note(
      'A plan can lower its operating cost by using more water, so compare the models by their objective.',
    ),
  ];
}

function steps(run: Run, summary: RollingSummary): Content {
  const { scenario, grid, replannings } = run;
  const costs = run.costs.get(summary.mainSchedule);
  const fallbacks = replannings.filter(({ fallback }) => fallback !== undefined);
  const troubles = [
    { label: 'Fallback', color: ALARM, found: fallbacks },
    { label: 'Time limit', color: '#e69f00', found: replannings.filter(({ timedOut }) => timedOut) },
  ]
    .map(({ found, ...lane }) => ({ ...lane, values: samplesFrom(grid, found, () => 1, 0) }))
    .filter(({ values }) => anyIn(values))
    .map((lane): Series => ({ ...lane, shape: 'lane' }));
  const seconds = samplesFrom(grid, replannings, (replanning) => replanning.seconds);
  return [
    columns([
      table({
        head: ['Plans', ''],
        rows: [
          ['Attempts to plan', figure(summary.steps)],
          ['Fallbacks to the previous plan', figure(summary.fallbacks)],
          ['Stopped by the time limit', figure(summary.timeouts)],
          ['Worst gap of a revision, %', figure(summary.worstGap && 100 * summary.worstGap, 3)],
          ['Slowest, seconds', figure(summary.slowestStepSeconds, 2)],
          ['Violations in the dispatch', figure(summary.violations)],
        ],
      }),
      costs &&
        table({
          head: ['Cost', currencyOf(run)],
          rows: [
            ['Operating cost', figure(costs.operating)],
            ['Future cost of water', figure(costs.future)],
          ],
          foot: [['Together', figure(summary.cost)]],
        }),
    ]),
    chart({
      ...grid,
      title: 'Time to plan',
      unit: 'seconds',
      height: 170,
      series: [{ label: 'Each attempt', shape: 'stack', values: seconds }],
    }),
    chart({ ...grid, title: 'Troubled attempts', unit: '1 where it applies', digits: 0, series: troubles }),
    listing(
      { caption: 'Fallbacks', head: ['At', 'Why'], textColumns: 2 },
      fallbacks,
      ({ time, fallback }) => [clockTime(time, scenario.timezone), fallback],
    ),
  ];
}

export function solverSection(run: Run): Section {
  const { summary } = run;
  return { title: 'Solver', content: 'models' in summary ? models(run, summary) : steps(run, summary) };
}
