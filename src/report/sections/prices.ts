import { addCurves, type Curve } from '../../curves/spline.js';
import { type Plan, TOLERANCE } from '../../plan/plan.js';
import { foremost } from '../../results/foremost.js';
import { schedulesOf } from '../../scenario/schedules.js';
import { LEAST_SHORTFALL_PER_MWH } from '../../scenario/system-schema.js';
import { mean } from '../../support/numbers.js';
import { plural } from '../../support/plural.js';
import { note } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import type { Chart, Series } from '../page/chart-data.js';
import { nthColor } from '../page/colors.js';
import { clockTime, figure } from '../page/format.js';
import type { Html } from '../page/html.js';
import type { Section } from '../page/page.js';
import { meansOf } from '../page/samples.js';
import { leftOut } from './layout.js';
import { currencyOf, type Run } from './run.js';

/** Of the prices, this share is taken to be ordinary, and one that is so many times dearer is not. */
const ORDINARY_SHARE = 0.8;
const EXTREME_FACTOR = 10;

/** A price that a penalty sets would flatten all others, so the axis stops short of it, and says so. */
function withoutExtremes(series: readonly Series[]): Pick<Chart, 'reach' | 'note'> {
  const sizes = series.map(({ values }) =>
    Float64Array.from(
      values.filter((price) => price !== null),
      Math.abs,
    ).sort(),
  );
  const ordinary = Math.max(...sizes.map((own) => own[Math.floor(ORDINARY_SHARE * own.length)] ?? 0));
  const all = Float64Array.from(sizes.flatMap((own) => [...own])).sort();
  const first = all.findIndex((size) => size > EXTREME_FACTOR * ordinary);
  if (first < 0 || ordinary === 0) return {};
  return {
    reach: all[first - 1],
    note: `Values that run off the axis: ${figure(all.length - first)}, of up to ${figure(all.at(-1))}. Such a price comes of a penalty, as for shortfall, or of a tight limit.`,
  };
}

function linesOf(
  { grid }: Run,
  plan: Plan,
  items: readonly { id: string }[],
  curveOf: (id: string) => Curve | undefined,
): Series[] {
  return items.flatMap(({ id }, i) => {
    const curve = curveOf(id);
    return curve ? { label: id, color: nthColor(i), values: meansOf(grid, plan, curve) } : [];
  });
}

/** Per sample: whether the plan misses the load of some area, and pays the penalty for that. */
function penalisedSamples({ scenario, grid }: Run, plan: Plan): boolean[] {
  const misses = Object.values(plan.areas).map(({ shortfallMw, blockMissMw }) =>
    meansOf(grid, plan, blockMissMw ? addCurves(shortfallMw, -1, blockMissMw) : shortfallMw),
  );
  const isExact = schedulesOf(scenario)[0].tracking === 'exact';
  return Array.from(
    { length: grid.count },
    (_, i) => isExact && misses.some((mw) => Math.abs(mw[i] ?? 0) > TOLERANCE),
  );
}

/** Marks the prices that the penalty for missing the load sets, in the area that misses it and in those tied to it. */
function withPenalties(
  run: Run,
  plan: Plan,
  series: readonly Series[],
): Pick<Chart, 'series' | 'reach' | 'note'> {
  const { scenario, grid } = run;
  const penalised = penalisedSamples(run, plan);
  // A price curve is smooth, so it passes through lower values where a miss begins and ends.
  const least = (scenario.system.penalties.shortfallPerMwh ?? LEAST_SHORTFALL_PER_MWH) / 2;
  const isPenalty = (price: number | null, i: number): boolean =>
    penalised[i] && Math.abs(price ?? 0) >= least;
  const places = series.map(({ values }) => values.flatMap((price, i) => (isPenalty(price, i) ? i : [])));
  const samples = [...new Set(places.flat())].sort((a, b) => a - b);
  if (samples.length === 0) return { series, ...withoutExtremes(series) };
  const others = series.map((own) => ({
    ...own,
    values: own.values.filter((price, i) => !isPenalty(price, i)),
  }));
  const largest = others
    .flatMap(({ values }) => values)
    .reduce((most: number, price) => Math.max(most, Math.abs(price ?? 0)), 0);
  const first = clockTime(grid.from + samples[0] * grid.step, scenario.timezone);
  return {
    series: series.map((own, n) => ({ ...own, remark: { text: 'penalty', at: places[n] } })),
    reach: withoutExtremes(others).reach ?? (largest || undefined),
    note: `In ${plural(samples.length, 'sample')}, from ${first}, supply misses the load. The price is then the penalty for that, and not a cost of power.`,
  };
}

export function powerPriceChart(run: Run, plan: Plan, title = 'Price of power'): Html {
  const { areas } = run.scenario.system;
  const meanOf = ({ id }: { id: string }): number => mean(plan.areas[id].pricePerMwh?.flat() ?? [0]);
  const usual = mean(areas.map(meanOf));
  const sides = [1, -1].map((sign) => foremost(areas, (area) => sign * (meanOf(area) - usual)));
  const shown = sides[0].length < areas.length ? sides.flatMap((own) => own.slice(0, own.length / 2)) : areas;
  const series = linesOf(run, plan, shown, (id) => plan.areas[id].pricePerMwh);
  const prices = withPenalties(run, plan, series);
  return chart({
    ...run.grid,
    ...prices,
    note: [leftOut(shown, areas, 'dearest and cheapest', 'areas'), prices.note].join(' ').trim() || undefined,
    title,
    unit: `${currencyOf(run)} per MWh`,
  });
}

export function priceSection(run: Run): Section | false {
  const { scenario, grid } = run;
  const plan = run.plans.get(run.summary.mainSchedule);
  if (!plan) return false;
  const power = powerPriceChart(run, plan);
  const water = linesOf(run, plan, scenario.system.hydro, (id) => plan.hydro[id].waterValuePerMm3);
  if (!power.markup && water.length === 0) return false;
  return {
    title: 'Prices',
    content: [
      note("The model's own marginal values, with the commitment fixed. They are not market prices."),
      power,
      chart({
        ...grid,
        ...withoutExtremes(water),
        title: 'Water value',
        unit: `${currencyOf(run)} per Mm³`,
        digits: 0,
        series: water,
      }),
    ],
  };
}
