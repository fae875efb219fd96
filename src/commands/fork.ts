import { join, resolve } from 'node:path';
import { tap } from 'rxjs';
import { liveNotices, liveSeries } from '../fork/live-inputs.js';
import type { Setting } from '../fork/opening-keys.js';
import { checkRoom, type Snapshot, writeFork } from '../fork/write-fork.js';
import type { RunState } from '../live/checkpoint.js';
import { readCheckpoint } from '../live/journal.js';
import { resume } from '../live/resume.js';
import { Store } from '../live/store.js';
import { localTime } from '../scenario/local-time.js';
import type { Scenario } from '../scenario/scenario.js';
import { SolverPool } from '../scheduler/solver-pool.js';
import type { Series } from '../streams/files/series.js';
import { Link } from '../streams/nats/connection.js';
import { InputError } from '../support/errors.js';
import { SAMPLE, SECOND, spanOfHours } from '../support/time.js';
import { replayEvents } from '../twin/replay-events.js';
import { applyUpdates } from '../twin/updates.js';
import { checkName, type RunOptions, reportProgress } from './common/options.js';
import { readToReplay } from './common/recording.js';

/** Either `at`, or `nats` and `run`. */
export interface ForkOptions
  extends Pick<RunOptions, 'backend' | 'gap' | 'timeLimit' | 'run' | 'log' | 'onProgress' | 'signal'> {
  readonly out: string;
  /** The time up to which the scenario is replayed. */
  readonly at?: number;
  /** The NATS server that has the shadow's checkpoint. */
  readonly nats?: string;
  /** Replaces a fork that the folder holds. */
  readonly force?: boolean;
}

export interface ForkSummary {
  readonly scenario: string;
  /** Those of the fork. */
  readonly start: string;
  readonly end: string;
  /** The scenario comes first. */
  readonly files: readonly string[];
  readonly warnings: readonly string[];
}

const NATS_PATIENCE = 30 * SECOND;

/** `peakMw` would find another peak in the fork's span, so it gives way to the factor that it stood for. */
function fixedScales(all: readonly (Series | undefined)[]): Setting[] {
  return all.flatMap((series): Setting[] => {
    if (series?.spec.peakMw === undefined) return [];
    const keys = { peakMw: null, factor: null, scale: series.report.factor };
    return Object.entries(keys).map(([key, value]) => [[series.spec.kind, series.spec.id, key], value]);
  });
}

async function fromReplay(
  given: Scenario,
  time: number,
  options: ForkOptions,
): Promise<[Snapshot, readonly string[]]> {
  const { start, end = Infinity, timezone, horizon } = given;
  if (time % SAMPLE !== 0) throw new InputError('--at: is off the 5-minute grid; round it');
  if (time < start || time > end) {
    const [which, bound] = time < start ? ['before the start', start] : ['after the end', end];
    throw new InputError(`--at: lies ${which} of the scenario, ${localTime(bound, timezone)}`);
  }
  const ahead = time + spanOfHours(horizon.hours);
  const { recordingOf, series, warnings } = readToReplay(given, given.end ?? ahead, time);
  const [recording, scheduler] = [recordingOf(), new SolverPool(options.backend)];
  const { state, failures } = await replayEvents(
    recording,
    scheduler,
    { ...options, run: 'fork' },
    tap((results) => reportProgress(options, start, results.time + SAMPLE, time)),
  ).finally(() => scheduler.close());
  if (failures.length > 0) throw failures[0];
  if (options.signal?.aborted) throw new Error('interrupted; no fork was written');
  const { scenario, resumed } = recording;
  const twin = time === start ? { ...state, ...resumed } : state;
  const snapshot = { scenario, twin, time, end: scenario.end > time ? scenario.end : ahead };
  return [{ ...snapshot, settings: fixedScales(series) }, warnings];
}

/** It only reads, so the run may go on meanwhile. */
async function checkpointOf(
  scenario: Scenario,
  url: string,
  run: string,
  { log }: ForkOptions,
): Promise<RunState> {
  const link = await Link.open(url, log, NATS_PATIENCE);
  try {
    const store = await Store.existing(link, scenario);
    const [checkpoint] = store ? await readCheckpoint(store, run) : [];
    if (checkpoint) return resume(checkpoint, scenario, run, log);
    throw new InputError(
      `--run: NATS has no checkpoint of a run "${run}" of the scenario "${scenario.name}"`,
    );
  } finally {
    await link.close();
  }
}

async function fromShadow(given: Scenario, url: string, options: ForkOptions): Promise<Snapshot> {
  if (options.run === undefined)
    throw new InputError('--run: is missing; name the run of the shadow to fork');
  const saved = await checkpointOf(given, url, checkName('--run', options.run), options);
  const { next: time, updates: waiting } = saved.inbox.buffer;
  if (!saved.twin.schedules[0].standing)
    throw new InputError(`the run "${options.run}" has no plan yet; fork it once its data has come`);
  const scenario = { ...given, start: saved.start };
  // What has been said of the future counts, although its frame is still to come.
  const updates = waiting.filter((own) => own.time <= time || (own.type !== 'cuts' && own.type !== 'volume'));
  const twin = applyUpdates(scenario, saved.twin, { time, measurements: [], updates, late: [] });
  const { settings, files } = liveSeries(scenario, twin, time);
  const end = time + spanOfHours(scenario.horizon.hours);
  return { scenario, twin, time, end, settings: [...settings, ...liveNotices(scenario, twin, time)], files };
}

/** Writes a scenario that starts in the state which a replay has at a time, or which a shadow has now. */
export async function fork(scenario: Scenario, options: ForkOptions): Promise<ForkSummary> {
  const { at, nats, out, force } = options;
  if ((at === undefined) === (nats === undefined))
    throw new InputError(
      'give either --at TIME to fork a replay, or --nats URL and --run NAME to fork a shadow',
    );
  if (resolve(out, 'scenario.yaml') === resolve(scenario.file))
    throw new InputError(
      `--out: the fork would replace ${join(out, 'scenario.yaml')} itself; choose another folder`,
    );
  checkRoom(out, force);
  const [snapshot, warnings = []] =
    nats === undefined
      ? await fromReplay(scenario, at as number, options)
      : [await fromShadow(scenario, nats, options)];
  const [start, end] = [snapshot.time, snapshot.end].map((time) => localTime(time, scenario.timezone));
  return { scenario: scenario.name, start, end, files: writeFork(snapshot, out, force), warnings };
}
