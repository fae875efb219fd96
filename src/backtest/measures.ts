// The backtest's tables, as the terminal and the report both show them.
import { figure, NONE } from '../report/page/format.js';
import { gapNotice } from '../results/verdict.js';
import type { Figures, Spread } from './compare.js';
import type { BacktestSummary } from './summary.js';

export const SPREAD_HEAD = ['Mean', 'SD', 'Min', 'Median', 'Max'];

export interface Measure {
  readonly title: string;
  /** For each variant: its name, and a cell under each of `SPREAD_HEAD`. */
  readonly rows: readonly (readonly string[])[];
}

interface Definition {
  readonly title: string;
  readonly digits: number;
  readonly factor?: number;
  pick(figures: Figures): Spread | undefined;
}

/** The keys that any variant has in one of its tables by schedule. */
export function schedulesIn({ variants }: BacktestSummary, key: 'imbalanceMwh' | 'savings'): string[] {
  return [...new Set(variants.flatMap(({ perDay }) => Object.keys(perDay?.[key] ?? {})))];
}

function own<Value>(table: Readonly<Record<string, Value>> | undefined, key: string): Value | undefined {
  return table && Object.hasOwn(table, key) ? table[key] : undefined;
}

/** The net saving of each variant's main schedule, and what has to be said with it. */
export function savingsOf({ variants, currency }: BacktestSummary): {
  head: string[];
  rows: string[][];
  notes: string[];
} {
  const named = (name: string, text: string): string => (variants.length > 1 ? `${name}: ${text}` : text);
  const rows = variants.flatMap(({ name, perDay }) =>
    Object.entries(perDay?.savings ?? {}).map(
      ([rival, { net, interval, daysBetter, shapeMwh, forecastMwh }]) => [
        named(name, `${perDay?.mainSchedule} against ${rival}`),
        figure(net),
        interval?.map((end) => figure(end)).join(' to ') ?? NONE,
        figure(daysBetter),
        ...[shapeMwh, forecastMwh].map((mwh) => figure(mwh, 1)),
      ],
    ),
  );
  const head = [
    `Net saving per day${currency === undefined ? '' : `, ${currency}`}`,
    ...['Mean', '95% interval', 'Days better', 'MWh by shape', 'MWh by forecast'],
  ];
  const notes = variants.flatMap(({ name, perDay }) =>
    gapNotice(perDay?.savings ?? {}).map((text) => named(name, text)),
  );
  return { head, rows, notes };
}

function definitions(summary: BacktestSummary): Definition[] {
  const { currency, variants } = summary;
  const money = currency === undefined ? '' : `, ${currency}`;
  const schedules = schedulesIn(summary, 'imbalanceMwh');
  const compared = variants.filter(({ perDay }) => perDay);
  const extraCost = {
    title: `Cost above the first variant${money}`,
    digits: 0,
    pick: (figures: Figures) => figures.extraCost,
  };
  const main = compared.every(({ perDay }) => perDay?.mainSchedule === 'continuous')
    ? 'Continuous'
    : 'Main schedule';
  return [
    ...schedules.map((schedule) => ({
      title: `Total cost of ${schedule}${money}`,
      digits: 0,
      pick: (figures: Figures) => own(figures.totalCost, schedule),
    })),
    ...schedules.map((schedule) => ({
      title: `Imbalance of ${schedule}, MWh`,
      digits: 1,
      pick: (figures: Figures) => own(figures.imbalanceMwh, schedule),
    })),
    ...schedulesIn(summary, 'savings').map((rival) => ({
      title: `${main} against ${rival}, %`,
      digits: 1,
      factor: 100,
      pick: (figures: Figures) => own(figures.against, rival)?.daily,
    })),
    ...schedules.map((schedule) => ({
      title: `Balancing cost of ${schedule}${money}`,
      digits: 0,
      pick: (figures: Figures) => own(figures.balancingCost, schedule),
    })),
    { title: `Cost${money}`, digits: 0, pick: (figures) => figures.cost },
    ...(compared.length > 1 ? [extraCost] : []),
    { title: 'Shortfall, MWh', digits: 2, pick: (figures) => figures.shortfallMwh },
  ];
}

/** Each measure that any variant has. */
export function measuresOf(summary: BacktestSummary): Measure[] {
  return definitions(summary).flatMap(({ title, digits, factor = 1, pick }) => {
    const spreads = summary.variants.map(({ perDay }) => perDay && pick(perDay));
    if (!spreads.some(Boolean)) return [];
    const rows = spreads.map((spread, v) => [
      summary.variants[v].name,
      ...(['mean', 'sd', 'min', 'median', 'max'] as const).map((key) => {
        const value = spread?.[key];
        return figure(value && value * factor, digits);
      }),
    ]);
    return [{ title, rows }];
  });
}

/** How the days were set up, which no figure should be read without. */
export function setupNotes({ timezone, variants }: BacktestSummary): string[] {
  const factors = variants.flatMap(({ scaleFactors }) =>
    Object.entries(scaleFactors).map(([series, factor]) => `${series} × ${Number(factor.toPrecision(6))}`),
  );
  const scaling = `peakMw gives one factor for all days, from the scenario's own start and end: ${[...new Set(factors)].join(', ')}.`;
  return [
    `Each day opens at midnight in ${timezone}, in the system's initial state. Nothing carries over from the day before.`,
    ...(factors.length > 0 ? [scaling] : []),
  ];
}
