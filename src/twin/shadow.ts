import { InputError } from '../errors.js';
import { learnedForecaster } from '../forecast/forecaster.js';
import { SILENT } from '../log.js';
import { type Scenario, seriesKey } from '../scenario/scenario.js';
import type { SampleEvent } from '../streams/events.js';
import { openStream } from '../streams/nats/connection.js';
import { type ClockKind, natsEvents, type Rejection } from '../streams/nats/source.js';
import { DAY, floorTo, isoTime, MINUTE, SAMPLE } from '../time.js';
import type { RunOptions } from './options.js';
import { refuseGivenForecast, roll } from './roll.js';
import { counted } from './summary.js';
import type { RollingSummary } from './tally.js';

export interface ShadowOptions extends RunOptions {
  readonly nats: string;
  readonly clock?: ClockKind;
  /** Stop once all before this time is delivered. */
  readonly until?: number;
  /** Minutes that a frame waits, after its end, for a missing sample. */
  readonly lateness?: number;
}

export interface ShadowSummary extends RollingSummary {
  /** Messages that are no sample of the scenario. */
  readonly rejectedMessages: number;
  /** Samples that came too late, or twice. */
  readonly ignoredSamples: number;
}

const LATENESS_MINUTES = 10;

/** The first few of a kind, and then every hundredth. */
function worthLogging(count: number): boolean {
  return count <= 10 || count % 100 === 0;
}

/** The rolling twin on a live stream. */
export async function shadow(given: Scenario, options: ShadowOptions): Promise<ShadowSummary> {
  const { clock = 'wall', log = SILENT } = options;
  if (given.forecast === 'perfect') {
    throw new InputError(
      `${given.file}: forecast: shadow cannot read the future, so it refuses perfect; use learned`,
    );
  }
  refuseGivenForecast(given);
  const to = Math.min(given.end ?? Infinity, options.until ?? Infinity);
  if (to <= given.start)
    throw new InputError(`--until must come after the scenario's start, ${isoTime(given.start)}`);
  // A live run catches up on a day at most, instead of solving its way through years before it reaches the present.
  const now = floorTo(Date.now(), SAMPLE);
  const scenario = clock === 'wall' && given.start < now - DAY && to > now ? { ...given, start: now } : given;

  const counts = { rejectedMessages: 0, ignoredSamples: 0 };
  function onRejected(rejection: Rejection): void {
    if (worthLogging(++counts.rejectedMessages))
      log.warn({ ...rejection, count: counts.rejectedMessages }, 'rejected a message');
  }
  function onIgnored({ series, time }: SampleEvent): void {
    if (!worthLogging(++counts.ignoredSamples)) return;
    log.warn(
      { series: seriesKey(scenario.series[series]), at: isoTime(time), count: counts.ignoredSamples },
      'ignored a late or repeated sample',
    );
  }

  const stream = await openStream(options.nats, scenario);
  try {
    log.info({ stream: stream.name, clock, from: isoTime(scenario.start) }, 'shadowing');
    const events = natsEvents(stream, scenario, clock, onRejected);
    const lateness = (options.lateness ?? LATENESS_MINUTES) * MINUTE;
    const summary = await roll(
      scenario,
      { command: 'shadow', events, forecaster: learnedForecaster(scenario.series), to, lateness, onIgnored },
      options,
    );
    const warnings = [
      ...summary.warnings,
      ...counted(
        counts.rejectedMessages,
        `${counts.rejectedMessages} messages were rejected; the log says why.`,
      ),
      ...counted(
        counts.ignoredSamples,
        `${counts.ignoredSamples} samples came too late or twice, and were ignored.`,
      ),
    ];
    return { ...summary, ...counts, warnings };
  } finally {
    await stream.connection.close();
  }
}
