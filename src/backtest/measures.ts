// The backtest's one table, as the terminal and the report both show it.
import { figure } from '../report/page/format.js';
import { SCHEDULES, STEP_SCHEDULES } from '../results/imbalance.js';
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

function definitions({ currency, variants }: BacktestSummary): Definition[] {
  const money = currency === undefined ? '' : `, ${currency}`;
  const schedules = [...SCHEDULES, 'live'];
  const compared = variants.filter(({ perDay }) => perDay);
  const extraCost = {
    title: `Cost above the first variant${money}`,
    digits: 0,
    pick: (figures: Figures) => figures.extraCost,
  };
  return [
    ...schedules.map((schedule) => ({
      title: `Imbalance of ${schedule}, MWh`,
      digits: 1,
      pick: (figures: Figures) => figures.imbalanceMwh[schedule],
    })),
    ...STEP_SCHEDULES.map((steps) => ({
      title: `Continuous against ${steps}, %`,
      digits: 1,
      factor: 100,
      pick: (figures: Figures) => figures.against[steps]?.daily,
    })),
    ...schedules.map((schedule) => ({
      title: `Balancing cost of ${schedule}${money}`,
      digits: 0,
      pick: (figures: Figures) => figures.balancingCost?.[schedule],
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
