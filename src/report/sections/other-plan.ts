// Another tool's plan beside the schedules.

import { intervalAt } from '../../curves/spline.js';
import type { Plan } from '../../plan/plan.js';
import type { OtherPlanComparison, PlanFigures } from '../../results/other-plan.js';
import { compareWithOther, plantOutput } from '../../results/other-plan.js';
import { interpolate } from '../../scenario/head.js';
import type { OtherPlan } from '../../scenario/other-plan.js';
import { rounded, total } from '../../support/numbers.js';
import { note, table } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import { INK } from '../page/colors.js';
import { clockTime, figure } from '../page/format.js';
import type { Html } from '../page/html.js';
import type { Section } from '../page/page.js';
import type { Samples } from '../page/samples.js';
import { eachSample, meansOf } from '../page/samples.js';
import { firstFew } from './layout.js';
import { colorOf, currencyOf, type Run, titleOf } from './run.js';

type Row = readonly [label: string, digits: number, read: (figures: PlanFigures) => number | undefined];

function rowsOf(run: Run, { productionMwh, volumeMm3 }: PlanFigures): Row[] {
  const currency = currencyOf(run);
  return [
    ['All production, MWh', 0, (own) => total(Object.values(own.productionMwh))],
    [`Income, ${currency}`, 0, ({ income }) => income],
    [
      `Income less the water used, ${currency}`,
      0,
      ({ income, waterCost }) =>
        income === undefined || waterCost === undefined ? undefined : income - waterCost,
    ],
    ...Object.keys(productionMwh).map(
      (id): Row => [`Production of ${id}, MWh`, 0, (own) => own.productionMwh[id]],
    ),
    ...Object.keys(volumeMm3).map((id): Row => [`Final volume of ${id}, Mm³`, 2, (own) => own.volumeMm3[id]]),
  ];
}

function figuresTable(run: Run, name: string, { from, to, theirs, schedules }: OtherPlanComparison): Html {
  const { timezone } = run.scenario;
  const rows = rowsOf(run, theirs).flatMap(([label, digits, read]) => {
    const base = read(theirs);
    if (base === undefined) return [];
    const cells = [...schedules.values()].map((figures) => {
      const own = read(figures) as number;
      const percent = (100 * (own - base)) / Math.abs(base);
      // A share of what shows as zero would say nothing.
      return rounded(base, digits) === 0
        ? figure(own, digits)
        : `${figure(own, digits)} (${percent >= 0.05 ? '+' : ''}${figure(percent, 1)}%)`;
    });
    return [[label, figure(base, digits), ...cells]];
  });
  const caption = `From ${clockTime(from, timezone)} to ${clockTime(to, timezone)}`;
  return table({ caption, head: ['', name, ...[...schedules.keys()].map(titleOf)], rows });
}

function charts(run: Run, other: OtherPlan, plan: Plan): Html[] {
  const { grid, scenario, summary } = run;
  const { knots } = other;
  const ours = { label: titleOf(summary.mainSchedule), color: colorOf(run, summary.mainSchedule) };
  const theirs = { label: other.name, color: INK, dashed: true };
  const within = (own: readonly number[], valueAt: (time: number) => number): Samples =>
    eachSample(grid, (time) => (time >= own[0] && time < own[own.length - 1] ? valueAt(time) : null));
  const outputs = Object.entries(other.mw).map(([id, mw]) =>
    chart({
      ...{ ...grid, title: `Output of ${id}`, unit: 'MW', height: 180 },
      series: [
        { ...ours, values: meansOf(grid, plan, plantOutput(scenario.system, plan, id)) },
        { ...theirs, shape: 'steps', values: within(knots, (time) => mw[intervalAt(knots, time)]) },
      ],
    }),
  );
  const volumes = Object.entries(other.volumeMm3).map(([id, mm3]) =>
    chart({
      ...{ ...grid, title: `Volume of ${id}`, unit: 'Mm³', height: 180 },
      series: [
        {
          ...ours,
          values: within(plan.knots, (time) => interpolate(plan.knots, plan.hydro[id].volumeMm3, time)),
        },
        { ...theirs, values: within(knots, (time) => interpolate(knots, mm3, time)) },
      ],
    }),
  );
  return [...outputs, ...volumes];
}

export function otherPlanSection(run: Run): Section | false {
  const { scenario, plans, summary } = run;
  const [other, plan] = [scenario.compareWith, plans.get(summary.mainSchedule)];
  if (!other || !plan) return false;
  const comparison = compareWithOther(scenario.system, other, plans);
  const title = `Beside ${other.name}`;
  if (!comparison)
    return { title, content: [note(`${other.name}'s plan is for another time than this run.`)] };
  const isPart = comparison.to < other.knots[other.knots.length - 1];
  return {
    title,
    content: [
      isPart &&
        note(
          `${other.name} planned for a longer time, so it may have saved water for hours that this run does not reach.`,
        ),
      figuresTable(run, other.name, comparison),
      firstFew(charts(run, other, plan), 'plants and reservoirs'),
    ],
  };
}
