import type { Frame } from '../inputs/events.js';
import { HISTORY } from '../inputs/history.js';
import type { Plan } from '../plan/plan.js';
import type { Results } from '../results/results.js';
import { RunTotals } from '../results/run-totals.js';
import type { Scenario } from '../scenario/scenario.js';
import { framedCount } from '../scenario/scenario.js';
import type { Link } from '../streams/nats/connection.js';
import { type ClockKind, Inbox } from '../streams/nats/inbox.js';
import { Intake } from '../streams/nats/intake.js';
import { BEGINNING, Reader } from '../streams/nats/reader.js';
import type { Sources } from '../streams/nats/sources.js';
import { coverSubjects, openStream } from '../streams/nats/stream.js';
import { slug } from '../streams/nats/subjects.js';
import type { Log } from '../support/log.js';
import { DAY, floorTo, isoTime, SAMPLE, SECOND } from '../support/time.js';
import { initialState, type TwinState } from '../twin/state.js';
import type { Move } from '../twin/step.js';
import type { Effects, RunState, Setup } from './checkpoint.js';
import { type Delivery, takeBackDeliveries } from './delivery.js';
import { aheadText, type Status } from './health.js';
import { defaultRun, Journal } from './journal.js';
import { Lacks } from './lacks.js';
import type { Preview } from './preview.js';
import { Publisher } from './publisher.js';
import { resume, setupOf } from './resume.js';
import { isAhead, rewound } from './rewind.js';
import { Store } from './store.js';

export interface LiveSettings {
  readonly link: Link;
  readonly run?: string;
  readonly clock: ClockKind;
  readonly to: number;
  readonly lateness: number;
  readonly log: Log;
  /** That of the search. */
  readonly gap: number;
  /** Takes the run back if it stands ahead of the wall clock. */
  readonly rewind?: boolean;
  /** Ends the frames. */
  readonly signal: AbortSignal;
}

/** A run on the wall clock catches up on a day at most when it first begins, instead of on years. */
function firstFrame({ start }: Scenario, { clock, to }: LiveSettings): number {
  const now = floorTo(Date.now(), SAMPLE);
  return clock === 'wall' && start < now - DAY && to > now ? now : start;
}

/** The saved state, or with `rewind` that from before the run went ahead of the wall clock. */
async function stateToResume(
  scenario: Scenario,
  { clock, rewind, gap, log }: LiveSettings,
  saved: RunState,
  journal: Journal,
): Promise<RunState> {
  const [{ next }, now] = [saved.inbox.buffer, Date.now()];
  if (clock !== 'wall' || !isAhead(saved.start, next, now)) return saved;
  if (!rewind) {
    log.warn({ reason: aheadText(next, now) }, 'the run is ahead of the clock');
    return saved;
  }
  const { state, end, lostTotals } = await rewound(scenario, gap, saved, journal, now);
  journal.takeBack(end);
  await takeBackDeliveries(journal, state.start);
  log.warn(
    { from: isoTime(next), to: isoTime(state.start) },
    lostTotals
      ? 'took the run back; its totals begin anew, since the results from before it ran ahead are no longer kept'
      : 'took the run back',
  );
  return state;
}

/** After this many rejected messages, the log tells of one in each frame at most. */
const LOGGED_LETTERS = 10;

/** The durable side of `shadow`: it hands out frames, and makes each move safe before the next frame. */
export class LiveRun {
  /** With the start at which the run really began. */
  readonly scenario: Scenario;
  readonly inbox: Inbox;
  readonly totals: RunTotals;
  twin: TwinState;
  private readonly setup: Setup;
  private readonly reader: Reader;
  private readonly intake: Intake;
  private latest?: Results;
  private fallback?: string;
  private computedUntil: number;
  private movedAt = Date.now();
  private readonly lacks: Lacks;
  /** How many dead letters the log has told of, and the frame that was open at the last. */
  private logged = { letters: 0, frame: -Infinity };

  private constructor(
    given: Scenario,
    private readonly settings: LiveSettings,
    readonly stream: string,
    readonly journal: Journal,
    private readonly publisher: Publisher,
    private readonly sources: Sources,
    saved?: RunState,
    /** What the last process may have died before it announced. */
    private readonly unannounced?: Effects,
  ) {
    const { link, log, to, lateness, clock } = settings;
    const start = saved?.start ?? firstFrame(given, settings);
    const alignment = { seriesCount: framedCount(given), from: start - HISTORY, start, to, lateness };
    this.setup = saved?.setup ?? setupOf(given);
    this.scenario = { ...given, start };
    this.inbox = new Inbox(this.scenario, alignment, clock, saved?.inbox);
    this.totals = new RunTotals(this.scenario, settings.gap, saved?.totals);
    this.twin = saved?.twin ?? initialState(this.scenario);
    this.computedUntil = Math.max(start, this.inbox.buffer.next);
    this.lacks = new Lacks(this.scenario, log);
    const prefix = `hydrotwin-${slug(given.name)}__${slug(journal.run)}__`;
    this.reader = new Reader(
      { link, stream, prefix, log, checkOwner: () => journal.checkOwner() },
      saved?.position ?? BEGINNING,
    );
    const { waitForCorrections = false } = given.stream ?? {};
    this.intake = new Intake(this.reader, this.inbox, {
      ...settings,
      ...alignment,
      sources,
      waitForCorrections,
      save: () => this.save(),
    });
  }

  /** Reads the run's checkpoint, if it has one. */
  static async open(scenario: Scenario, settings: LiveSettings): Promise<LiveRun> {
    const { link, log } = settings;
    const stream = await openStream(link, scenario);
    const store = await Store.open(link, scenario, stream);
    const run = settings.run ?? (await defaultRun(store, scenario.start, settings.to));
    const [journal, checkpoint] = await Journal.open(link, store, run);
    const resumed = checkpoint && resume(checkpoint, scenario, run, log);
    const publisher = new Publisher(link, stream, scenario, run, log);
    const sources = await coverSubjects(link, stream, scenario, Object.values(publisher.subjects));
    await sources.dropUnwanted();
    const saved = resumed && (await stateToResume(scenario, settings, resumed, journal));
    if (saved) {
      const { next } = saved.inbox.buffer;
      // The plans of the last frame are announced again, unless that frame is where the run went back to.
      await (saved === resumed ? publisher.resume(next - SAMPLE, false) : publisher.resume(next, true));
    }
    const effects = saved === resumed ? checkpoint?.effects : undefined;
    return new LiveRun(scenario, settings, stream, journal, publisher, sources, saved, effects);
  }

  /** Makes the run this process's own. In a full bucket that waits for room, so the sinks should be at work by then. */
  async begin(): Promise<void> {
    if (this.unannounced) await this.announce(this.unannounced);
    await this.save();
  }

  /** Where the frames go on from. */
  get next(): number {
    return this.computedUntil;
  }

  /**
   * The next frame, or nothing at the end. Each must be recorded before the next is asked for. While its samples are
   * awaited, the plans that it will make go out.
   */
  nextFrame(preview: Preview): Promise<Frame | undefined> {
    return this.intake.next(async (news) => {
      // On the event clock, the data has yet to be sent as often as not, and brings the first frame with it.
      if (this.settings.clock === 'wall' && this.journal.end === 0)
        this.lacks.inStream(this.inbox.buffer, this.twin);
      await this.publishPlans(news.time, await preview.plans(this.twin, news));
    });
  }

  async record([state, results]: Move): Promise<void> {
    this.twin = state;
    if (!results) return;
    const { coldSeries: _, ...stored } = results;
    const intake = this.inbox.report();
    this.totals.add(results);
    const lag = this.settings.clock === 'wall' && {
      lagSeconds: (Date.now() - results.time - SAMPLE) / SECOND,
    };
    await this.save({ ...stored, intake, ...lag });
    this.lacks.inFrame(results);
    [this.latest, this.movedAt] = [results, Date.now()];
    this.computedUntil = results.time + SAMPLE;
    if (results.replanning) this.fallback = results.replanning.fallback;
    if (intake.late > 0)
      this.settings.log.warn(
        { at: isoTime(results.time), count: intake.late },
        'samples came after their frames had closed',
      );
  }

  /** Checkpoints the run, and only then tells anybody: the sinks, the subscribers and the stream. */
  async save(results?: Results, finished = false): Promise<void> {
    const { setup, scenario, reader, inbox, twin, totals } = this;
    const effects = { results, deadLetters: inbox.deadLetters.splice(0) };
    const state = {
      setup,
      start: scenario.start,
      position: reader.position,
      inbox: inbox.state,
      twin,
      totals: totals.snapshot(),
      finished,
    };
    await this.journal.commit(state, effects);
    await this.announce(effects);
    this.intake.saved();
  }

  status(deliveries: readonly Delivery[]): Status {
    const { link, clock, lateness, to, log } = this.settings;
    const { next, inbox, latest } = this;
    return {
      scenario: this.scenario.name,
      run: this.journal.run,
      natsConnected: link.connected,
      natsTrouble: link.trouble,
      readingSince: this.intake.readingSince,
      cutOff: this.sources.troubles,
      movedAt: next < to ? this.movedAt : undefined,
      next,
      deadline: clock === 'wall' && next < to ? next + SAMPLE + lateness : undefined,
      isAhead: clock === 'wall' && isAhead(this.scenario.start, next, Date.now()),
      logTrouble: log.trouble,
      waitingValues: inbox.buffer.size,
      intake: inbox.counts,
      sinks: deliveries.map(({ name, waiting, trouble, sink: { loss, dropped } }) => ({
        name,
        waiting,
        trouble,
        loss,
        dropped,
      })),
      quality: latest?.quality ?? [],
      fallback: this.fallback,
      stepSeconds: latest?.replanning?.seconds,
      totals: this.totals.summary(),
    };
  }

  /** The main schedule's plans as of the frame at `time`. `coming` ones replace those that wait for their knots or later. */
  private async publishPlans(time: number, coming: readonly Plan[] = []): Promise<void> {
    const [main] = this.twin.schedules;
    const held = [main, ...(main.waiting ?? []).map(({ made }) => made)]
      .flatMap((own) => own?.standing?.plan ?? [])
      .filter(({ knots }) => knots[0] < (coming[0]?.knots[0] ?? Infinity));
    await this.publisher.plans([...held, ...coming], time);
  }

  private async announce({ results, deadLetters }: Effects): Promise<void> {
    if (results?.time !== undefined) await this.publishPlans(results.time);
    await this.publisher.deadLetters(deadLetters);
    for (const { subject, sequence, reason } of deadLetters) {
      const { letters, frame } = this.logged;
      if (letters >= LOGGED_LETTERS && frame === this.next) return;
      this.logged = { letters: letters + 1, frame: this.next };
      const count = this.inbox.counts.rejected;
      this.settings.log.warn({ subject, sequence, reason, count }, 'rejected a message');
    }
  }
}
