// The reserve that each schedule needed, what calling it left, and what was held of each named product.
import { reserveIncome } from '../../plan/holdings.js';
import { valuesIn } from '../../plan/known.js';
import type { Plan } from '../../plan/plan.js';
import { COVERED_SHARE } from '../../results/size-bands.js';
import { hasReserves, type ReserveProduct } from '../../scenario/system.js';
import { columns, note, table } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import { ALARM, INK } from '../page/colors.js';
import { figure } from '../page/format.js';
import type { Content, Html } from '../page/html.js';
import type { Section } from '../page/page.js';
import { meansOf, samplesFrom } from '../page/samples.js';
import { firstFew, perShownArea, shownAreas } from './layout.js';
import { colorOf, currencyOf, type Run, schedulesOf, titleOf } from './run.js';
import { totalsTable } from './totals.js';

function neededTable(run: Run): Html {
  const { reserveNeededMw = {}, pooledReserveNeededMw } = run.summary;
  const schedules = schedulesOf(run);
  const cell = (values: Readonly<Record<string, number>> | undefined, key: string): string =>
    figure(new Map(Object.entries(values ?? {})).get(key), 1);
  return table({
    caption: `Reserve that covers ${100 * COVERED_SHARE}% of the samples, MW each way`,
    head: ['Area', ...schedules.map(titleOf)],
    rows: shownAreas(run).map(({ id }) => [id, ...schedules.map((name) => cell(reserveNeededMw[name], id))]),
    foot: [['All areas as one', ...schedules.map((name) => cell(pooledReserveNeededMw, name))]],
  });
}

function callChart(run: Run, area: string): Html {
  const { grid, imbalances, summary } = run;
  const rows = imbalances.filter((row) => row.area === area && row.schedule === summary.mainSchedule);
  const series = [
    {
      label: 'Imbalance',
      color: colorOf(run, summary.mainSchedule),
      values: samplesFrom(grid, rows, ({ mw }) => mw),
    },
    {
      label: 'Left uncovered',
      color: ALARM,
      values: samplesFrom(grid, rows, ({ uncoveredMw }) => uncoveredMw ?? null),
    },
  ];
  return chart({ ...grid, title: `Reserve called: ${area}`, unit: 'MW', height: 180, series });
}

function productChart({ grid }: Run, plan: Plan, product: ReserveProduct): Html {
  const required = meansOf(grid, plan, valuesIn(plan, 'reserves', product, 'requiredMw'));
  const { mw = [], calledMw } = plan.reserves?.[product.id] ?? {};
  return chart({
    ...grid,
    title: `Reserve product: ${product.id}`,
    unit: `MW ${product.direction}`,
    height: 160,
    series: [
      { label: 'Held', shape: 'steps', values: meansOf(grid, plan, mw) },
      { label: 'Required', shape: 'steps', color: INK, dashed: true, values: required },
      ...(calledMw ? [{ label: 'Called', color: ALARM, values: meansOf(grid, plan, calledMw) }] : []),
    ],
  });
}

function productTable(run: Run, caption: string, key: 'pricePerMwh' | 'calledMwh'): Html {
  const schedules = schedulesOf(run).filter((name) => name !== 'live');
  return table({
    caption,
    head: ['Product', ...schedules.map(titleOf)],
    rows: Object.entries(run.summary.reserveProducts ?? {}).map(([id, totals]) => [
      id,
      ...schedules.map((name) => figure(new Map(Object.entries(totals)).get(name)?.[key], 2)),
    ]),
  });
}

function incomeTable(run: Run): Content {
  const sold = run.scenario.system.reserves.filter(({ sellPerMwh }) => sellPerMwh !== undefined);
  const plans = [...run.plans];
  return (
    sold.length > 0 &&
    table({
      caption: `Income from reserve that was sold, ${currencyOf(run)}`,
      head: ['Product', ...plans.map(([name]) => titleOf(name))],
      rows: sold.map((product) => [
        product.id,
        ...plans.map(([, plan]) => figure(reserveIncome(plan, product))),
      ]),
    })
  );
}

function called(run: Run): Content {
  return [
    note(
      'Each schedule covers its imbalance from its own reserve, and pays for that in fuel and water. Only what is left is bought.',
    ),
    perShownArea(run, ({ id }) => callChart(run, id)),
  ];
}

export function reserveSection(run: Run): Section | false {
  const { summary, plans, scenario } = run;
  const [plan, { uncoveredMwh }] = [plans.get(summary.mainSchedule), summary];
  if (!plan || !hasReserves(scenario.system)) return false;
  return {
    title: 'Reserve',
    content: [
      columns([neededTable(run), uncoveredMwh && totalsTable(run, 'Left uncovered, MWh', 1, uncoveredMwh)]),
      uncoveredMwh && called(run),
      summary.reserveProducts &&
        columns([
          productTable(run, `Mean price of a MW held for an hour, ${currencyOf(run)}`, 'pricePerMwh'),
          uncoveredMwh && productTable(run, 'Called, MWh', 'calledMwh'),
        ]),
      incomeTable(run),
      firstFew(
        scenario.system.reserves.map((product) => productChart(run, plan, product)),
        'products',
      ),
    ],
  };
}
