import type { IntakeCounts, Quality } from '../results/results.js';
import type { RollingSummary } from '../results/summary.js';
import { isoTime, MINUTE, SAMPLE } from '../support/time.js';

/** A live run at one moment. */
export interface Status {
  readonly scenario: string;
  readonly run: string;
  readonly natsConnected: boolean;
  /** The start of the first frame that is not done. */
  readonly next: number;
  /** On the wall clock: when that frame closes at the latest. */
  readonly deadline?: number;
  readonly waitingValues: number;
  readonly intake: IntakeCounts;
  readonly sinks: readonly { readonly name: string; readonly waiting: number; readonly trouble?: string }[];
  /** Of the latest frame. */
  readonly quality: readonly Quality[];
  readonly fallback?: string;
  readonly stepSeconds?: number;
  readonly totals: Pick<
    RollingSummary,
    'steps' | 'fallbacks' | 'timeouts' | 'filledSamples' | 'spikes' | 'imbalanceMwh'
  >;
}

export interface Health {
  readonly status: 'ok' | 'degraded' | 'failing';
  readonly scenario: string;
  readonly run: string;
  /** All before this time has been computed. */
  readonly time: string;
  /** Why results are not reaching their readers. */
  readonly failures: readonly string[];
  /** Why they are worth less than usual. */
  readonly warnings: readonly string[];
}

const STALE_MINUTES = 15;

export function healthOf(status: Status, now: number): Health {
  const { scenario, run, natsConnected, next, deadline = Infinity, sinks, quality, fallback } = status;
  const failures = [
    ...(natsConnected ? [] : ['NATS is away']),
    ...sinks.flatMap(({ name, waiting, trouble }) =>
      trouble ? [`${name}: ${trouble}; ${waiting} frames wait`] : [],
    ),
    ...(now > deadline + 2 * SAMPLE
      ? [`the twin is ${Math.round((now - deadline) / MINUTE)} minutes behind`]
      : []),
  ];
  const warnings = [
    ...quality
      .filter(({ ageMinutes }) => ageMinutes > STALE_MINUTES)
      .map(({ series, ageMinutes }) => `${series} has been silent for ${ageMinutes} minutes`),
    ...(fallback === undefined ? [] : [`the last step kept the previous plan: ${fallback}`]),
  ];
  const mild = warnings.length > 0 ? 'degraded' : 'ok';
  return {
    status: failures.length > 0 ? 'failing' : mild,
    scenario,
    run,
    time: isoTime(next),
    failures,
    warnings,
  };
}
