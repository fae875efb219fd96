import type { Frame } from '../inputs/events.js';
import { HISTORY } from '../inputs/history.js';
import type { Plan } from '../plan/plan.js';
import type { Results } from '../results/results.js';
import { RunTotals } from '../results/run-totals.js';
import type { Scenario } from '../scenario/scenario.js';
import { framedCount } from '../scenario/scenario.js';
import { isMeasured } from '../scenario/series-schema.js';
import type { Link } from '../streams/nats/connection.js';
import { type ClockKind, Inbox } from '../streams/nats/inbox.js';
import { Intake } from '../streams/nats/intake.js';
import { BEGINNING, Reader } from '../streams/nats/reader.js';
import type { Sources } from '../streams/nats/sources.js';
import { coverSubjects, openStream } from '../streams/nats/stream.js';
import { slug } from '../streams/nats/subjects.js';
import type { Log } from '../support/log.js';
import { DAY, floorTo, isoTime, SAMPLE, SECOND } from '../support/time.js';
import { plansMadeAt } from '../twin/plan.js';
import { initialState, type TwinState } from '../twin/state.js';
import type { Move } from '../twin/step.js';
import type { Effects, RunState, Setup } from './checkpoint.js';
import type { Delivery } from './delivery.js';
import type { Status } from './health.js';
import { defaultRun, Journal } from './journal.js';
import { Lacks } from './lacks.js';
import type { Preview } from './preview.js';
import { Publisher } from './publisher.js';
import { resume, setupOf } from './resume.js';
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
  /** Ends the frames. */
  readonly signal: AbortSignal;
}

/** A run on the wall clock catches up on a day at most when it first begins, instead of on years. */
function firstFrame({ start }: Scenario, { clock, to }: LiveSettings): number {
  const now = floorTo(Date.now(), SAMPLE);
  return clock === 'wall' && start < now - DAY && to > now ? now : start;
}

/** The first few of a kind, and then every hundredth. */
function worthLogging(count: number): boolean {
  return count <= 10 || count % 100 === 0;
}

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

  private constructor(
    given: Scenario,
    private readonly settings: LiveSettings,
    readonly stream: string,
    readonly journal: Journal,
    private readonly publisher: Publisher,
    private readonly sources: Sources,
    saved?: RunState,
  ) {
    const { link, log, to, lateness, clock } = settings;
    const start = saved?.start ?? firstFrame(given, settings);
    const alignment = { seriesCount: framedCount(given), from: start - HISTORY, start, to, lateness };
    this.setup = setupOf(given);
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
      measured: given.series.some(isMeasured),
      save: () => this.save(),
    });
  }

  /** Takes the run up where its checkpoint left it, or begins it. */
  static async open(scenario: Scenario, settings: LiveSettings): Promise<LiveRun> {
    const { link, log } = settings;
    const stream = await openStream(link, scenario);
    const store = await Store.open(link, scenario, stream);
    const run = settings.run ?? (await defaultRun(store, scenario.start, settings.to));
    const [journal, checkpoint] = await Journal.open(link, store, run);
    const saved = checkpoint && resume(checkpoint, scenario, run);
    const publisher = new Publisher(link, stream, scenario, run, log);
    const sources = await coverSubjects(link, stream, scenario, Object.values(publisher.subjects));
    await sources.dropUnwanted();
    const live = new LiveRun(scenario, settings, stream, journal, publisher, sources, saved);
    if (checkpoint) await live.announce(checkpoint.effects);
    await live.save();
    return live;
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
      await this.publish(await preview.plans(this.twin, news));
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
    const { link, clock, lateness, to } = this.settings;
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
      waitingValues: inbox.buffer.size,
      intake: inbox.counts,
      sinks: deliveries.map(({ name, waiting, sink: { trouble, loss, dropped } }) => ({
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

  private async publish(plans: readonly Plan[]): Promise<void> {
    for (const plan of plans) await this.publisher.plan(plan);
  }

  private async announce({ results, deadLetters }: Effects): Promise<void> {
    if (results?.time !== undefined) await this.publish(plansMadeAt(this.twin.schedules[0], results.time));
    await this.publisher.deadLetters(deadLetters);
    for (const [i, { subject, sequence, reason }] of deadLetters.entries()) {
      const count = this.inbox.counts.rejected - deadLetters.length + i + 1;
      if (worthLogging(count))
        this.settings.log.warn({ subject, sequence, reason, count }, 'rejected a message');
    }
  }
}
