// What a reader of a rolling run's totals should know, in words.
import type { Scenario } from '../scenario/scenario.js';
import { rounded } from '../support/numbers.js';
import { plural } from '../support/plural.js';
import type { Findings } from './findings.js';
import { findingsWarnings } from './findings-warnings.js';
import { type FrozenStretch, frozenWarnings } from './frozen-stretches.js';
import { type IdleSamples, idleWarnings } from './idle-plants.js';
import type { Comparison, Ledger } from './ledger.js';
import type { Trip } from './results.js';
import type { ShortfallLog } from './shortfall.js';
import type { NO_COUNTS } from './summary.js';
import { runWarnings } from './system-warnings.js';
import {
  counted,
  filledWarning,
  gapWarning,
  liveWarning,
  referenceWarnings,
  rivalWarnings,
  shortfallWarnings,
  spikeWarning,
  tripWarnings,
} from './warnings.js';

/** By series: the frames in which it had no history, no operator's forecast, and no live schedule or price. */
export type Lacks = Record<'history' | 'given' | 'live', Record<string, number>>;

interface RollingFacts {
  readonly counts: typeof NO_COUNTS;
  readonly lacks: Lacks;
  readonly ledger: Ledger;
  readonly comparison: Comparison;
  readonly findings: ReadonlyMap<string, Findings>;
  readonly shortfall: ShortfallLog;
  readonly trips: readonly Trip[];
  readonly frozen: readonly FrozenStretch[];
  readonly idle: IdleSamples;
  readonly gridWarnings: readonly string[];
  /** Some of the run was scored with balancing prices, and some without. */
  readonly partlyPriced: boolean;
  /** That of the search. */
  readonly gap: number;
  /** The violations in each schedule's whole dispatch, if that was kept. */
  readonly found?: ReadonlyMap<string, readonly string[]>;
}

export function rollingWarnings(scenario: Scenario, facts: RollingFacts): string[] {
  const { counts, lacks, ledger, comparison, findings, shortfall, trips, frozen, idle } = facts;
  const { gridWarnings, partlyPriced, gap, found } = facts;
  const violations = found?.get(comparison.mainSchedule);
  const { steps, fallbacks, timeouts, missingSamples, spikes, uncountedSamples, deficitMm3 } = counts;
  return [
    ...runWarnings(scenario, false),
    ...idleWarnings(idle),
    ...shortfallWarnings(scenario, shortfall),
    ...tripWarnings(scenario, trips),
    ...findingsWarnings(scenario, findings),
    ...referenceWarnings(comparison),
    ...gridWarnings,
    ...counted(
      Number(partlyPriced),
      'The sums of money cover only the part of the run that had balancing prices.',
    ),
    ...counted(
      fallbacks,
      `${fallbacks} of ${plural(steps, 'step')} gave no valid plan and kept the previous one.`,
    ),
    ...counted(
      timeouts,
      `${timeouts} of ${plural(steps, 'step')} ${timeouts === 1 ? 'was' : 'were'} cut short by the time limit, so another run may differ.`,
    ),
    ...[...ledger.accounts].flatMap(([name, { worstGap }]) => gapWarning(name, worstGap, gap)),
    ...counted(
      missingSamples,
      `${plural(missingSamples, 'sample')} of load or inflow ${missingSamples === 1 ? 'is' : 'are'} missing.`,
    ),
    ...filledWarning(counts.filledSamples),
    ...frozenWarnings(scenario, frozen),
    ...counted(
      uncountedSamples,
      `${plural(uncountedSamples, 'load sample')} ${uncountedSamples === 1 ? 'is' : 'are'} left out of the totals, for lying in or just after a long gap${frozen.length > 0 ? ', or because a series was frozen' : ''}.`,
    ),
    ...spikeWarning(spikes),
    ...counted(
      rounded(deficitMm3, 6),
      `Reservoirs ran dry, because less flowed in than was forecast, and ${rounded(deficitMm3, 6)} Mm³ of planned flow was cut.`,
    ),
    ...Object.keys(lacks.history).map(
      (series) => `${series} had no history, so its first sample was its own forecast.`,
    ),
    ...Object.entries(lacks.given).map(
      ([series, frames]) =>
        `${series} had no operator's forecast for ${plural(frames, 'sample')}, so the learned one served.`,
    ),
    ...Object.entries(lacks.live).flatMap(([series, frames]) =>
      series.startsWith('live.')
        ? liveWarning(series, frames)
        : `${series} lacks ${plural(frames, 'sample')}, in which ${series.startsWith('price.') ? 'what was expected of it' : 'its last value'} served, if it had any.`,
    ),
    ...(violations?.slice(0, 1) ?? []).map(
      (first) => `The dispatch breaks ${plural(violations?.length ?? 0, 'limit')}, first ${first}.`,
    ),
    ...[...ledger.accounts].slice(1).flatMap(([name, own]) => rivalWarnings(name, own, found?.get(name))),
  ];
}
