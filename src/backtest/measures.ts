// The backtest's tables, as the terminal and the report both show them.
import { figure, NONE } from '../report/page/format.js';
import { gapNotice } from '../results/verdict.js';
import { pairSavings } from './answer.js';
import type { Figures, Spread } from './compare.js';
import type { DailyMoneySaving } from './savings.js';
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

/** Follows a title, where the scenario names a currency. */
export function moneyUnit({ currency }: BacktestSummary): string {
  return currency === undefined ? '' : `, ${currency}`;
}

/** How a table names a schedule. The terminal gives the name that flags and keys take. */
export interface Naming {
  /** At the start of a title. */
  first(schedule: string): string;
  within(schedule: string): string;
}

const AS_KEYS: Naming = { first: (schedule) => schedule, within: (schedule) => schedule };

interface SavingsTable {
  readonly head: string[];
  readonly rows: string[][];
}

const SAVING_HEAD = ['Mean', '95% interval', 'Days better'];

function savingCells({ net, interval, daysBetter }: DailyMoneySaving): string[] {
  return [figure(net), interval?.map((end) => figure(end)).join(' to ') ?? NONE, figure(daysBetter)];
}

/** What each variant saves against the first, and then what each schedule saves against another. None is empty. */
export function savingsTables(summary: BacktestSummary, naming = AS_KEYS): SavingsTable[] {
  const { variants } = summary;
  const money = moneyUnit(summary);
  const first = variants.find(({ perDay }) => perDay);
  const ofVariants = {
    head: [`Saving per day against "${first?.name}"${money}`, ...SAVING_HEAD],
    rows: variants.flatMap(({ name, perDay }) =>
      perDay?.againstFirst ? [[name, ...savingCells(perDay.againstFirst)]] : [],
    ),
  };
  const ofSchedules = {
    head: [`Net saving per day${money}`, ...SAVING_HEAD, 'MWh by shape', 'MWh by forecast'],
    rows: variants.flatMap(({ name, perDay }) =>
      (perDay ? pairSavings(perDay) : []).map((pair) => [
        inVariant(summary, name, `${naming.first(pair.schedule)} against ${naming.within(pair.against)}`),
        ...savingCells(pair),
        ...[pair.shapeMwh, pair.forecastMwh].map((mwh) => figure(mwh, 1)),
      ]),
    ),
  };
  return [ofVariants, ofSchedules].filter(({ rows }) => rows.length > 0);
}

function inVariant({ variants }: BacktestSummary, name: string, text: string): string {
  return variants.length > 1 ? `${name}: ${text}` : text;
}

/** Which savings of the main schedules a better search could turn around. */
export function gapNotes(summary: BacktestSummary): string[] {
  return summary.variants.flatMap(({ name, perDay }) =>
    gapNotice(perDay?.savings ?? {}).map((text) => inVariant(summary, name, text)),
  );
}

function definitions(summary: BacktestSummary, { first, within }: Naming): Definition[] {
  const money = moneyUnit(summary);
  const schedules = schedulesIn(summary, 'imbalanceMwh');
  const compared = summary.variants.filter(({ perDay }) => perDay);
  const extraCost = {
    title: `Total cost above the first variant${money}`,
    digits: 0,
    pick: (figures: Figures) => figures.extraCost,
  };
  const mains = new Set(compared.flatMap(({ perDay }) => perDay?.mainSchedule ?? []));
  const main = mains.size === 1 ? first([...mains][0]) : 'Main schedule';
  return [
    ...(compared.length > 1 ? [extraCost] : []),
    ...schedules.map((schedule) => ({
      title: `Total cost of ${within(schedule)}${money}`,
      digits: 0,
      pick: (figures: Figures) => own(figures.totalCost, schedule),
    })),
    ...schedules.map((schedule) => ({
      title: `Imbalance of ${within(schedule)}, MWh`,
      digits: 1,
      pick: (figures: Figures) => own(figures.imbalanceMwh, schedule),
    })),
    ...schedulesIn(summary, 'savings').map((rival) => ({
      title: `${main} against ${within(rival)}: imbalance, %`,
      digits: 1,
      factor: 100,
      pick: (figures: Figures) => own(figures.against, rival)?.daily,
    })),
    ...schedules.map((schedule) => ({
      title: `Balancing cost of ${within(schedule)}${money}`,
      digits: 0,
      pick: (figures: Figures) => own(figures.balancingCost, schedule),
    })),
    { title: `Cost without imbalance${money}`, digits: 0, pick: (figures) => figures.cost },
    { title: 'Shortfall, MWh', digits: 2, pick: (figures) => figures.shortfallMwh },
  ];
}

/** Each measure that any variant has. */
export function measuresOf(summary: BacktestSummary, naming = AS_KEYS): Measure[] {
  return definitions(summary, naming).flatMap(({ title, digits, factor = 1, pick }) => {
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
