import {
  concatMap,
  fromEvent,
  lastValueFrom,
  type Observable,
  Subject,
  startWith,
  takeUntil,
  takeWhile,
} from 'rxjs';
import { causalForecaster } from '../forecast/forecaster.js';
import { Delivery } from '../live/delivery.js';
import { LiveRun } from '../live/live-run.js';
import { parseListen, type StopServing, serveStatus } from '../live/monitor.js';
import { Preview } from '../live/preview.js';
import { OutputFolder } from '../metrics/files.js';
import { InfluxSink } from '../metrics/influx.js';
import type { Ending } from '../report/live-status.js';
import type { RollingSummary } from '../results/summary.js';
import { counted } from '../results/warnings.js';
import { latenessOf, type Scenario } from '../scenario/scenario.js';
import { SolverPool } from '../scheduler/solver-pool.js';
import { Link } from '../streams/nats/connection.js';
import type { ClockKind } from '../streams/nats/inbox.js';
import { InputError, messageOf } from '../support/errors.js';
import { SILENT } from '../support/log.js';
import { total } from '../support/numbers.js';
import { plural } from '../support/plural.js';
import { Shutdown } from '../support/shutdown.js';
import { isoTime, SECOND } from '../support/time.js';
import { type Dispatches, dispatchesOf } from '../twin/dispatch.js';
import { gapOf, logFallback, runTwin, twinOf } from '../twin/pipeline.js';
import type { Twin } from '../twin/step.js';
import { influxSettings } from './common/influx-settings.js';
import { checkName, type RunOptions, reportProgress } from './common/options.js';
import { LiveView } from './view/live-view.js';

export interface ShadowOptions extends RunOptions {
  readonly nats: string;
  readonly clock?: ClockKind;
  /** Stop once all before this time is delivered. */
  readonly until?: number;
  /** Minutes that a frame waits, after its end, for a missing sample. It overrules the scenario's. */
  readonly lateness?: number;
  /** Where to serve the view, `/healthz` and `/metrics`: `PORT`, `HOST:PORT`, `auto`, or by default `off`. */
  readonly listen?: string;
  /** If the run stands ahead of the wall clock, takes it back to the frame at which it ran ahead. */
  readonly rewind?: boolean;
}

/** The totals are the whole run's, across restarts. */
export interface ShadowSummary extends RollingSummary {
  /** Messages that went to the dead-letter subject. */
  readonly rejectedMessages: number;
  /** Samples that came too late to be scored, or twice. */
  readonly ignoredSamples: number;
  /** Samples that replaced another value in time. */
  readonly correctedSamples: number;
  /** Frames whose results wait in NATS for the next start, because a sink was down at the end. */
  readonly undeliveredFrames: number;
  /** Points that InfluxDB rejected. */
  readonly droppedPoints: number;
}

/** The twin on the run's frames. A frame is asked for only when the one before is safe, so nothing queues up. */
function follow(live: LiveRun, twin: Twin, afterEach: () => void, options: RunOptions): Observable<void> {
  const recorded = new Subject<void>();
  const preview = new Preview(twin);
  return recorded.pipe(
    startWith(undefined),
    concatMap(() => live.nextFrame(preview)),
    takeWhile((frame) => frame !== undefined),
    runTwin({ ...twin, scheduler: preview }, undefined, live.twin),
    concatMap(async (move) => {
      await live.record(move);
      if (move[1]) {
        logFallback(move[1], options.log);
        afterEach();
      }
      recorded.next();
    }),
  );
}

/** Writes what was executed, from the run's results. Returns what the validator finds in it, and what it lacks. */
async function writeDispatches(
  { scenario, journal, twin }: LiveRun,
  write: (plans: Dispatches['plans']) => Promise<void>,
): Promise<Pick<Dispatches, 'violations'> & { readonly lacking: number }> {
  const executed = await journal.all();
  const { plans, violations } = dispatchesOf(scenario, executed, twin.schedules[0].openedAt);
  await write(plans);
  return { violations, lacking: journal.end - executed.length };
}

function summaryOf(
  rolling: RollingSummary,
  { inbox }: LiveRun,
  deliveries: readonly Delivery[],
  framesLacking = 0,
): ShadowSummary {
  const { rejected, repeated, corrected, late } = inbox.counts;
  const undeliveredFrames = Math.max(0, ...deliveries.map(({ waiting }) => waiting));
  const droppedPoints = total(deliveries.map(({ sink }) => sink.dropped ?? 0));
  const loss = deliveries.find(({ sink }) => sink.loss)?.sink.loss ?? 'the log says why';
  return {
    ...rolling,
    rejectedMessages: rejected,
    ignoredSamples: repeated + late,
    correctedSamples: corrected,
    undeliveredFrames,
    droppedPoints,
    warnings: [
      ...rolling.warnings,
      ...counted(
        rejected,
        `${plural(rejected, 'message was', 'messages were')} rejected; the dead-letter subject says why.`,
      ),
      ...counted(
        repeated + late,
        `${plural(repeated + late, 'sample')} came too late or twice, and ${repeated + late === 1 ? 'was' : 'were'} not scored.`,
      ),
      ...counted(droppedPoints, `InfluxDB rejected ${plural(droppedPoints, 'point')}: ${loss}.`),
      ...counted(
        undeliveredFrames,
        `The results of ${plural(undeliveredFrames, 'frame')} wait in NATS, and are delivered at the next start.`,
      ),
      ...deliveries.flatMap(({ name, trouble }) =>
        trouble ? `The ${name} sink took no writes: ${trouble}.` : [],
      ),
      ...counted(
        framesLacking,
        `The JSON dispatches lack the first ${plural(framesLacking, 'frame')}, which NATS no longer keeps.`,
      ),
    ],
  };
}

function endOf(scenario: Scenario, { until = Infinity }: ShadowOptions): number {
  if (scenario.forecast === 'perfect')
    throw new InputError(
      `${scenario.file}: forecast: shadow cannot read the future, so it refuses perfect; use learned`,
    );
  const to = Math.min(scenario.end ?? Infinity, until);
  if (to <= scenario.start)
    throw new InputError(`--until must come after the scenario's start, ${isoTime(scenario.start)}`);
  return to;
}

/** The rolling twin on a live stream. It goes on from the run's checkpoint if there is one. */
export async function shadow(given: Scenario, options: ShadowOptions): Promise<ShadowSummary> {
  const began = performance.now();
  const { clock = 'wall', log = SILENT } = options;
  const to = endOf(given, options);
  if (options.rewind && clock !== 'wall')
    throw new InputError('--rewind takes a run back to the wall clock, so it cannot go with --clock events');
  const run = options.run === undefined ? undefined : checkName('--run', options.run);
  const address = parseListen(options.listen ?? 'off');
  const target = influxSettings(given, options);
  const folder = options.out === undefined ? undefined : await OutputFolder.open(options.out, given);
  const lateness = latenessOf(given, options.lateness);

  const link = await Link.open(options.nats, log);
  const shutdown = new Shutdown(options.signal);
  const scheduler = new SolverPool(options.backend);
  let stopServing: StopServing | undefined;
  let ending: Ending = { state: 'stopped', reasons: [] };
  let view: LiveView | undefined;
  shutdown.allCut.addEventListener('abort', () => void link.close());
  try {
    const [backend, live] = await Promise.all([
      scheduler.start(),
      LiveRun.open(given, {
        link,
        run,
        clock,
        to,
        lateness,
        log,
        gap: gapOf(options),
        rewind: options.rewind,
        signal: shutdown.begun,
      }),
    ]);
    const { scenario, journal } = live;
    const influx =
      target &&
      new InfluxSink({
        ...target,
        run: journal.run,
        patienceSeconds: Infinity,
        skipsRejected: true,
        signal: shutdown.allCut,
      });
    const sinkSettings = { journal, log, signal: shutdown.allCut };
    const toFolder = folder && (await Delivery.open('folder', folder, sinkSettings));
    const toInflux = influx && (await Delivery.open('influx', influx, sinkSettings));
    const deliveries = [toFolder, toInflux].filter((delivery) => delivery !== undefined);
    view = new LiveView(live, backend, gapOf(options));
    if (address) stopServing = await serveStatus(address, () => live.status(deliveries), view, log);

    // A dispatch is made from the run's results, which then all have to stay.
    journal.keepsAll = to < Infinity && folder !== undefined;
    journal.delivered = () => Math.min(...deliveries.map(({ next }) => next));
    function afterEach(): void {
      reportProgress(options, scenario.start, live.next, to);
      if (!journal.keepsAll) journal.trim(journal.delivered());
    }
    const computed = new AbortController();
    influx?.connect().catch(shutdown.fail);
    const delivering = deliveries.map((delivery) => delivery.run(computed.signal).catch(shutdown.fail));
    await live.begin().catch(shutdown.fail);
    if (!shutdown.begun.aborted)
      log.info({ stream: live.stream, run: journal.run, clock, from: isoTime(live.next) }, 'shadowing');
    const moves = follow(
      live,
      twinOf(scenario, scheduler, causalForecaster(scenario), options),
      afterEach,
      options,
    );
    reportProgress(options, scenario.start, live.next, to);
    await lastValueFrom(moves.pipe(takeUntil(fromEvent(shutdown.stepCut, 'abort'))), {
      defaultValue: undefined,
    }).catch(shutdown.fail);
    const settled = !shutdown.stepCut.aborted && !shutdown.failure;
    scheduler.close();
    if (settled) {
      live.inbox.sweep(live.next >= to);
      await live.save().catch(shutdown.fail);
    }
    computed.abort();
    await Promise.all(delivering);
    // After a failure, the run may be another process's, whose dispatch this one must not replace.
    const owned =
      !shutdown.failure ||
      (await journal.checkOwner().then(
        () => true,
        () => false,
      ));
    const dispatch =
      folder && toFolder && journal.keepsAll && owned
        ? await writeDispatches(live, (plans) => toFolder.persist(() => folder.writeDispatches(plans))).catch(
            shutdown.fail,
          )
        : undefined;
    if (shutdown.failure) throw shutdown.failure.error;
    if (settled && !shutdown.allCut.aborted) await live.save(undefined, live.next >= to).catch(shutdown.fail);
    const seconds = (performance.now() - began) / SECOND;
    if (live.next >= to) ending = { state: 'finished', reasons: [] };
    const head = { scenario: scenario.name, run: journal.run, backend, seconds };
    return summaryOf(
      { ...head, ...live.totals.summary(dispatch?.violations) },
      live,
      deliveries,
      dispatch?.lacking,
    );
  } catch (error) {
    ending = { state: 'failed', reasons: [messageOf(error)] };
    throw error;
  } finally {
    scheduler.close();
    await stopServing?.(ending, shutdown.allCut);
    view?.close();
    await link.close();
    shutdown.dispose();
  }
}
