import type { ResumableSink } from '../metrics/sink.js';
import type { IntakeCounts, Quality } from '../results/results.js';
import type { RollingSummary } from '../results/summary.js';
import { plural } from '../support/plural.js';
import { isoTime, MINUTE, SAMPLE, SECOND } from '../support/time.js';

/** A live run at one moment. */
export interface Status {
  readonly scenario: string;
  readonly run: string;
  readonly natsConnected: boolean;
  /** Why a request to JetStream is being tried again. */
  readonly natsTrouble?: string;
  /** When the read of the stream that is under way began. */
  readonly readingSince?: number;
  /** Why inputs are not being copied from the site's streams. */
  readonly cutOff?: readonly string[];
  /** When this process last finished a frame, or else began. Absent at the run's end. */
  readonly movedAt?: number;
  /** The start of the first frame that is not done. */
  readonly next: number;
  /** On the wall clock: when that frame closes at the latest. */
  readonly deadline?: number;
  /** On the wall clock: it has closed frames that have not begun. */
  readonly isAhead?: boolean;
  /** Why the log is not being written. */
  readonly logTrouble?: string;
  readonly waitingValues: number;
  readonly intake: IntakeCounts;
  readonly sinks: readonly (Pick<ResumableSink, 'trouble' | 'loss' | 'dropped'> & {
    readonly name: string;
    readonly waiting: number;
  })[];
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
/** A read takes milliseconds, and a few seconds across a change of leader. */
const LONGEST_READ = 10 * SECOND;

function natsFailure({ natsConnected, natsTrouble, readingSince = Infinity }: Status, now: number): string[] {
  if (!natsConnected) return ['NATS is away'];
  if (natsTrouble) return [natsTrouble];
  return now > readingSince + LONGEST_READ ? ['NATS does not deliver the stream'] : [];
}

export function aheadText(next: number, now: number): string {
  return `the run stands at ${isoTime(next)}, ${plural(Math.round((next - now) / MINUTE), 'minute')} ahead of the clock, so real samples count as late; if this machine's clock is right, start the same command with --rewind to take the run back`;
}

function failuresOf(status: Status, now: number): string[] {
  const { deadline = Infinity, sinks } = status;
  return [
    ...natsFailure(status, now),
    ...(status.isAhead ? [aheadText(status.next, now)] : []),
    ...sinks.flatMap(({ name, waiting, trouble }) =>
      trouble ? [`${name}: ${trouble}; ${plural(waiting, 'frame waits', 'frames wait')}`] : [],
    ),
    ...(now > deadline + 2 * SAMPLE
      ? [`the twin is ${Math.round((now - deadline) / MINUTE)} minutes behind`]
      : []),
  ];
}

function warningsOf(status: Status, now: number): string[] {
  const { deadline, movedAt = now, cutOff = [], sinks, quality, fallback, logTrouble } = status;
  // On the wall clock, a frame that is overdue is a failure.
  const stood = deadline === undefined ? Math.floor((now - movedAt) / MINUTE) : 0;
  return [
    ...cutOff,
    ...(logTrouble === undefined ? [] : [`the log is being lost: ${logTrouble}`]),
    ...(stood > STALE_MINUTES ? [`no frame has closed for ${stood} minutes`] : []),
    ...quality.flatMap(({ series, ageMinutes, never, frozenMinutes }) => {
      if (never) return `${series} has never come`;
      if (frozenMinutes !== undefined)
        return `${series} has been frozen at one value for ${frozenMinutes} minutes`;
      return ageMinutes > STALE_MINUTES ? `${series} has been silent for ${ageMinutes} minutes` : [];
    }),
    ...sinks.flatMap(({ name, loss, dropped }) =>
      loss ? `${name} has rejected ${plural(dropped ?? 0, 'point')}: ${loss}` : [],
    ),
    ...(fallback === undefined ? [] : [`the last step kept the previous plan: ${fallback}`]),
  ];
}

/** On the wall clock, the time since the last frame ended. On the event clock, the time since it was computed. */
export function dataAgeSeconds({ deadline, next, movedAt = Infinity }: Status, now: number): number {
  return Math.max(0, Math.round((now - (deadline === undefined ? movedAt : next)) / SECOND));
}

export function healthOf(status: Status, now: number): Health {
  const { scenario, run, next } = status;
  const [failures, warnings] = [failuresOf(status, now), warningsOf(status, now)];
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
