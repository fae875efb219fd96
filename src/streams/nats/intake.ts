import { isDeepStrictEqual } from 'node:util';
import type { Frame } from '../../inputs/events.js';
import { DAY, SAMPLE, SECOND } from '../../support/time.js';
import type { Alignment } from '../frame-buffer.js';
import type { Link } from './connection.js';
import type { ClockKind, Inbox, Stored } from './inbox.js';
import type { Reader } from './reader.js';
import type { Sources } from './sources.js';

export interface IntakeSettings extends Alignment {
  readonly link: Link;
  readonly sources: Sources;
  readonly clock: ClockKind;
  /** A complete frame waits out its lateness too. */
  readonly waitForCorrections: boolean;
  readonly signal: AbortSignal;
  /** Checkpoints what has been read, and publishes the dead letters. */
  readonly save: () => Promise<void>;
}

/** In a backlog, this many values are read ahead of the frame, within a day, so that it gets its corrections. */
const READ_AHEAD = 2000;
/** With this many waiting, a frame no longer waits for samples that may lie further on in the backlog. */
const FULL = 50_000;
/** While no frame closes, what has been read is saved this often. */
const SAVE_EVERY = 5 * SECOND;
const LETTERS_PER_SAVE = 200;
/** The least silence after which a feed is taken to have ended. */
const QUIET = 5 * SECOND;

/** Decides when to read and when a frame closes. It reads only as far as it must, so a backlog stays in the stream. */
export class Intake {
  /** When the read that is under way began. */
  readingSince?: number;
  /** Whether anything that matters has been read since the last checkpoint. */
  private unsaved = false;
  private savedAt = Date.now();
  /** When the event clock last moved by the stream's own time, and how long it had stood before that. */
  private pace = { movedAt: Infinity, stood: 0 };
  private heardAt = Date.now();
  /** When the stream was last seen to hold nothing more. */
  private drainedAt?: number;

  constructor(
    private readonly reader: Reader,
    private readonly inbox: Inbox,
    private readonly settings: IntakeSettings,
  ) {}

  /** Call it after each checkpoint. */
  saved(): void {
    [this.unsaved, this.savedAt] = [false, Date.now()];
    this.reader.acknowledge();
  }

  /**
   * The next frame, or nothing once the run has ended or been stopped. While the stream has nothing more, `meanwhile` gets
   * that frame without its samples, and again when it has more news.
   */
  async next(meanwhile: (news: Frame) => Promise<void>): Promise<Frame | undefined> {
    const { inbox, reader } = this;
    const { to, start, signal, save } = this.settings;
    // What was true of the stream before the last step may not be now.
    if (inbox.buffer.next >= start) this.drainedAt = undefined;
    let told: Frame | undefined;
    while (inbox.buffer.next < to && !signal.aborted) {
      if (this.closes()) return inbox.take();
      if (this.drainedAt !== undefined) {
        if (inbox.deadLetters.length > 0 || (this.unsaved && Date.now() - this.savedAt >= SAVE_EVERY))
          await save();
        if (!this.unsaved) reader.acknowledge();
        const news = inbox.buffer.news();
        if (!isDeepStrictEqual(news, told)) await meanwhile(news);
        told = news;
        this.receive(await reader.next());
      }
      await this.read();
    }
    return undefined;
  }

  private async read(): Promise<void> {
    const asked = Date.now();
    this.readingSince = asked;
    const copied = await this.settings.sources.areRead();
    const messages = await this.reader.backlog();
    this.readingSince = undefined;
    this.receive(messages);
    this.drainedAt = messages.length === 0 && copied ? asked : undefined;
    if (this.drainedAt !== undefined) this.inbox.sweep(false);
    else if (messages.length === 0) this.receive(await this.reader.next());
    if (this.inbox.deadLetters.length >= LETTERS_PER_SAVE) await this.settings.save();
  }

  private receive(messages: readonly Stored[]): void {
    const { inbox } = this;
    for (const stored of messages) {
      const before = inbox.clock.time;
      if (!inbox.receive(stored)) continue;
      [this.unsaved, this.heardAt] = [true, Date.now()];
      if (inbox.clock.time > before)
        this.pace = { movedAt: stored.storedAt, stood: stored.storedAt - this.pace.movedAt };
    }
  }

  /** The time as the samples tell it. On the wall clock, stamps that lie ahead do not count. */
  private get sampleClock(): number {
    return Math.min(this.inbox.clock.time, this.settings.clock === 'wall' ? Date.now() : Infinity);
  }

  /** On the wall clock, no frame closes before its end, whatever has come for it. */
  private mayClose(frame: number): boolean {
    return this.settings.clock === 'events' || Date.now() >= frame + SAMPLE;
  }

  /** The time by which missing samples are overdue, or nothing while they may still lie in the stream. */
  private deadlineClock(): number | undefined {
    const { link, lateness, to } = this.settings;
    const { drainedAt, sampleClock } = this;
    if (drainedAt === undefined) return this.inbox.buffer.size >= FULL ? sampleClock : undefined;
    // Publishers need time to send what they held back while the server was away.
    if (this.settings.clock === 'wall')
      return drainedAt >= link.recoveredAt + lateness ? drainedAt : sampleClock;
    // No later sample need come to close the last frames, so there the feed's own pace measures their grace.
    const grace = Math.max(QUIET, (lateness / SAMPLE + 1) * Math.min(SAMPLE, this.pace.stood));
    const ended = sampleClock >= to - SAMPLE && drainedAt >= Math.max(this.heardAt, link.recoveredAt) + grace;
    return ended ? Infinity : sampleClock;
  }

  private closes(): boolean {
    const { buffer } = this.inbox;
    const { sampleClock } = this;
    const { start, waitForCorrections } = this.settings;
    const now = this.deadlineClock();
    const first = Math.max(buffer.next, start);
    const overdue = (time: number): boolean => time >= first + SAMPLE + this.settings.lateness;
    // History goes with the run's first frame, since until then it may still be arriving.
    if (buffer.next < start && buffer.size >= FULL) return this.mayClose(buffer.next);
    if (!this.mayClose(first)) return false;
    if (now !== undefined && overdue(now)) return true;
    if (!buffer.isComplete(first)) return false;
    if (this.drainedAt !== undefined) return !waitForCorrections;
    return overdue(sampleClock) && (buffer.size >= READ_AHEAD || sampleClock >= first + DAY);
  }
}
