// What was traded, and at what price.
import { meanAbove } from '../../curves/bernstein.js';
import { areaUnder } from '../../curves/spline.js';
import { type Plan, unitPlan } from '../../plan/plan.js';
import type { Market } from '../../scenario/system.js';
import { total } from '../../support/numbers.js';
import { HOUR } from '../../support/time.js';
import { table } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import type { Series } from '../page/chart-data.js';
import { figure } from '../page/format.js';
import type { Html } from '../page/html.js';
import type { Section } from '../page/page.js';
import { meansOf } from '../page/samples.js';
import { currencyOf, type Run, titleOf } from './run.js';

function marketRow(plan: Plan, schedule: string, { id }: Market): string[] {
  const { mw, cost = [] } = unitPlan(plan, 'markets', id);
  const bought = areaUnder(
    plan.knots,
    mw.map((piece) => [meanAbove(piece, 0)]),
    HOUR,
  );
  const sold = bought - areaUnder(plan.knots, mw, HOUR);
  return [id, titleOf(schedule), figure(sold, 1), figure(bought, 1), figure(0 - total(cost))];
}

function lines({ scenario, grid }: Run, plan: Plan, key: 'mw' | 'pricePerMwh'): Series[] {
  return scenario.system.markets.map(({ id, stepMinutes }) => ({
    label: id,
    shape: key === 'mw' && !stepMinutes ? 'line' : 'steps',
    values: meansOf(grid, plan, unitPlan(plan, 'markets', id)[key] ?? []),
  }));
}

export function marketPriceChart(run: Run, plan: Plan, title = 'Market price'): Html {
  const unit = `${currencyOf(run)} per MWh`;
  return chart({ ...run.grid, title, unit, height: 200, series: lines(run, plan, 'pricePerMwh') });
}

export function marketSection(run: Run): Section | false {
  const { markets } = run.scenario.system;
  const plan = run.plans.get(run.summary.mainSchedule);
  if (!plan || markets.length === 0) return false;
  const note = 'Above zero it is bought, and below zero sold.';
  return {
    title: 'Markets',
    content: [
      marketPriceChart(run, plan),
      chart({ ...run.grid, title: 'Trade', unit: 'MW', note, height: 200, series: lines(run, plan, 'mw') }),
      table({
        head: ['Market', 'Schedule', 'Sold, MWh', 'Bought, MWh', `Net income, ${currencyOf(run)}`],
        textColumns: 2,
        rows: markets.flatMap((market) => [...run.plans].map(([name, own]) => marketRow(own, name, market))),
      }),
    ],
  };
}
