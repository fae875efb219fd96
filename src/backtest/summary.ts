import type { RollingSummary } from '../results/summary.js';
import { counted } from '../results/warnings.js';
import { seriesKey } from '../scenario/scenario.js';
import { total } from '../support/numbers.js';
import { plural } from '../support/plural.js';
import { commonDays, type DayResult, type Figures, figuresOf, finishedDays } from './compare.js';
import type { Inputs } from './inputs.js';
import type { Pair } from './savings.js';
import type { Variant } from './variants.js';

export interface VariantSummary {
  readonly name: string;
  /** By key path. */
  readonly changes: Readonly<Record<string, unknown>>;
  /** What `peakMw` came to, by series. It is the same on every day. */
  readonly scaleFactors: Readonly<Record<string, number>>;
  readonly finishedDays: number;
  /** Over `comparedDays`. Absent if there are none, or if the variant finished no day. */
  readonly perDay?: Figures;
}

export interface BacktestSummary {
  readonly scenario: string;
  readonly run: string;
  readonly timezone: string;
  /** The first day and the last. */
  readonly from: string;
  readonly to: string;
  readonly days: number;
  readonly currency?: string;
  readonly seconds: number;
  /** Counts of `results`. Those reused are among the finished, and those pending were cut off by an interruption. */
  readonly jobs: Readonly<Record<DayResult['status'] | 'reused', number>>;
  readonly comparedDays: readonly string[];
  readonly variants: readonly VariantSummary[];
  /** One for each day and variant. */
  readonly results: readonly DayResult[];
  readonly warnings: readonly string[];
  /** The path of `report.html`, where one was written. */
  readonly report?: string;
}

export type Head = Pick<BacktestSummary, 'run' | 'from' | 'to' | 'days' | 'seconds'> & {
  readonly reused: number;
};

function overSchedules({ schedules }: RollingSummary, key: 'fallbacks' | 'timeouts' | 'violations'): number {
  return total(Object.values(schedules).map((own) => own[key] ?? 0));
}

/** What a day's summary can show that bears on its figures. */
const TROUBLES: readonly (readonly [string, (day: RollingSummary) => number | undefined])[] = [
  ['had steps that gave no valid plan', (day) => overSchedules(day, 'fallbacks')],
  [
    'had steps cut short by the time limit, so another run may differ',
    (day) => overSchedules(day, 'timeouts'),
  ],
  ['missed a soft limit', (day) => day.breaches?.length],
  ['had a dispatch that breaks limits', (day) => overSchedules(day, 'violations')],
  [
    'lacked data, so the imbalance covers less than the day',
    (day) => day.gaps?.length || day.uncountedSamples,
  ],
  ['had a series that froze at one value', (day) => day.frozenSamples],
  [
    'began with no history to forecast from',
    (day) => day.warnings.filter((text) => /had no history/.test(text)).length,
  ],
];

function dayWarnings(results: readonly DayResult[]): string[] {
  const finished = results.filter((result) => result.status === 'finished');
  const backends = new Set(finished.map(({ summary }) => summary.backend));
  return [
    ...TROUBLES.flatMap(([what, count]) => {
      const hit = finished.filter(({ summary }) => count(summary));
      return counted(
        hit.length,
        `${plural(hit.length, 'replay')} ${what}; the first is ${hit[0]?.day} of "${hit[0]?.variant}".`,
      );
    }),
    ...counted(backends.size - 1, 'The days ran on both back ends, whose plans can differ; set --backend.'),
  ];
}

function scaleFactors({ scenario, series }: Inputs): Record<string, number> {
  return Object.fromEntries(
    scenario.series.flatMap((spec, i) =>
      spec.peakMw === undefined || !series[i] ? [] : [[seriesKey(spec), series[i].report.factor]],
    ),
  );
}

export function backtestSummary(
  { reused, ...head }: Head,
  variants: readonly (Variant & Inputs)[],
  results: readonly DayResult[],
  dataWarnings: readonly string[],
  pairs: readonly Pair[] = [],
): BacktestSummary {
  const finished = variants.map(({ name }) => finishedDays(results, name));
  const comparedDays = commonDays(finished);
  const compared = finished.map((days) => comparedDays.flatMap((day) => days.get(day) ?? []));
  const baseline = compared.find((days) => days.length > 0) ?? [];
  const count = (wanted: DayResult['status']): number =>
    results.filter(({ status }) => status === wanted).length;
  const { scenario } = variants[0];
  const anyFinished = count('finished') > 0;
  return {
    scenario: scenario.name,
    timezone: scenario.timezone,
    currency: scenario.currency,
    ...head,
    jobs: { finished: count('finished'), reused, failed: count('failed'), pending: count('pending') },
    comparedDays,
    variants: variants.map((variant, v) => ({
      name: variant.name,
      changes: Object.fromEntries(variant.changes),
      scaleFactors: scaleFactors(variant),
      finishedDays: finished[v].size,
      perDay: compared[v].length > 0 ? figuresOf(compared[v], baseline, pairs) : undefined,
    })),
    results,
    warnings: [
      ...variants
        .filter((_, v) => anyFinished && finished[v].size === 0)
        .map(({ name }) => `"${name}" finished no day, and is left out of the comparison.`),
      ...counted(
        anyFinished ? head.days - comparedDays.length : 0,
        `The figures cover ${comparedDays.length} of ${head.days} days: those that every variant finished.`,
      ),
      ...dayWarnings(results),
      ...dataWarnings,
    ],
  };
}
