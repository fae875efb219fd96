import { isDeepStrictEqual } from 'node:util';
import type { DataEvent, Frame } from '../../inputs/events.js';
import type { IntakeCounts } from '../../results/results.js';
import { MAX_AHEAD_MINUTES, type Scenario, tellsTime } from '../../scenario/scenario.js';
import { isMeasured } from '../../scenario/series-schema.js';
import { isoTime, MINUTE, SAMPLE } from '../../support/time.js';
import { advanceClock, type EventClock } from '../event-clock.js';
import { type Alignment, type BufferState, FrameBuffer } from '../frame-buffer.js';
import { type Content, decodeMessage, LONGEST_SPAN } from './decode.js';
import { type Route, routesOf } from './routes.js';
import { isOwnInput } from './subjects.js';

export type ClockKind = 'wall' | 'events';

/** A message as the stream holds it. */
export interface Stored {
  readonly subject: string;
  readonly sequence: number;
  readonly storedAt: number;
  readonly data: Uint8Array;
}

/** A message that the twin could not use. The whole of it stays in the stream, under `sequence`. */
export interface DeadLetter {
  readonly subject: string;
  readonly sequence: number;
  readonly reason: string;
  /** Its beginning. */
  readonly payload: string;
  /** How often the same message has come, from its second time on. */
  readonly count?: number;
}

/** A message from far ahead of the event clock: a wrong stamp, or the first after a long outage. */
interface Held {
  readonly letter: DeadLetter;
  readonly events: readonly DataEvent[];
  /** The event clock when it came. */
  readonly at: number;
}

/** An inbox as plain data, and part of the checkpoint's format. */
export interface InboxState {
  readonly buffer: BufferState;
  readonly clock: EventClock;
  readonly held: readonly Held[];
  readonly counts: IntakeCounts;
  /** The counts when the last frame was reported. */
  readonly reported: IntakeCounts;
}

const NO_COUNTS: IntakeCounts = { rejected: 0, repeated: 0, corrected: 0, late: 0 };
const MAX_HELD = 5000;
/** Values that wait, beyond which more are refused. Only a flood of stamps that move no clock gets here. */
const MAX_WAITING = 500_000;
const SHOWN_BYTES = 1024;
/** How many different rejected messages are remembered, so that their repeats can be told. */
const REMEMBERED = 1000;

/** A message that keeps coming gets a dead letter the first ten times, then the 100th, the 1,000th and so on. */
function deservesLetter(count: number): boolean {
  return count <= 10 || Number.isInteger(Math.log10(count));
}

/** Sorts messages into frames and dead letters, and keeps the event clock. */
export class Inbox {
  readonly buffer: FrameBuffer;
  clock: EventClock;
  /** Since the run began. */
  readonly counts: Record<keyof IntakeCounts, number>;
  /** Those that are still to be published. */
  readonly deadLetters: DeadLetter[] = [];
  private held: Held[];
  private reported: IntakeCounts;
  /** By subject and payload, the latest last: how often this process has rejected a message. */
  private readonly rejections = new Map<string, number>();
  private lastRejected?: number;
  private readonly routes = new Map<string, Route[]>();

  constructor(
    private readonly scenario: Scenario,
    private readonly alignment: Alignment,
    private readonly kind: ClockKind,
    saved?: InboxState,
  ) {
    this.buffer = new FrameBuffer(alignment, saved?.buffer);
    this.clock = saved?.clock ?? { time: alignment.start - SAMPLE, leaps: [] };
    this.held = [...(saved?.held ?? [])];
    this.counts = { ...(saved?.counts ?? NO_COUNTS) };
    this.reported = saved?.reported ?? NO_COUNTS;
    for (const route of routesOf(scenario))
      this.routes.set(route.subject, [...(this.routes.get(route.subject) ?? []), route]);
  }

  get state(): InboxState {
    const { buffer, clock, held, counts, reported } = this;
    return { buffer: buffer.state, clock, held, counts, reported };
  }

  /** Returns false for a message that is none of the twin's business. */
  receive({ subject, sequence, storedAt, data }: Stored): boolean {
    const { scenario, kind } = this;
    const routes = this.routes.get(subject) ?? [];
    if (routes.length === 0 && !isOwnInput(scenario, subject)) return false;
    const letter = (reason: string): DeadLetter => ({
      subject,
      sequence,
      reason,
      payload: new TextDecoder().decode(data.subarray(0, SHOWN_BYTES)),
    });
    const now = kind === 'wall' ? storedAt : this.clock.time + SAMPLE;
    const { contents, fault } = decodeMessage(data, routes, { scenario, now });
    const faults = new Set(fault === undefined ? [] : [fault]);
    for (const content of contents) {
      const events = kind === 'wall' ? this.measuredBy(content, storedAt) : content.events;
      const cut = content.events.at(events.length);
      if (cut)
        faults.add(`the values from ${isoTime(cut.time)} on lie too far ahead of the clock, ${isoTime(now)}`);
      if (events.length === 0) continue;
      const early = (clock: number): string =>
        `the time ${isoTime(this.stampOf(events))} lies too far ahead of the clock, ${isoTime(clock)}`;
      if (this.isAhead(events, kind === 'wall' ? storedAt : Math.max(storedAt, this.clock.time))) {
        faults.add(early(now));
      } else if (this.buffer.size > MAX_WAITING && events[0].time > this.clock.time + SAMPLE) {
        faults.add(`${MAX_WAITING} values already wait for their time`);
      } else if (kind === 'events' && this.isAhead(events, this.clock.time)) {
        this.hold({ letter: letter(early(now)), events, at: this.clock.time });
      } else {
        this.admit(events);
        this.follow(events);
      }
    }
    if (faults.size > 0) this.reject(letter([...faults].join('; ')));
    return true;
  }

  /** Gives up on held messages that the feed has gone on without, or on `all`. */
  sweep(all: boolean): void {
    this.giveUp(({ at }) => all || this.clock.time > at);
  }

  take(): Frame {
    const frame = this.buffer.take();
    if (frame.time > this.clock.time) this.moveClock({ time: frame.time, leaps: [] });
    return frame;
  }

  /** The counts since the last call. */
  report(): IntakeCounts {
    const [now, before] = [{ ...this.counts }, this.reported];
    this.reported = now;
    return {
      rejected: now.rejected - before.rejected,
      repeated: now.repeated - before.repeated,
      corrected: now.corrected - before.corrected,
      late: now.late - before.late,
    };
  }

  private isMeasured(event: DataEvent): boolean {
    return event.type === 'sample' && isMeasured(this.scenario.series[event.series]);
  }

  private stampOf([first]: readonly DataEvent[]): number {
    return first.type === 'forecast' && first.from - LONGEST_SPAN > first.time ? first.from : first.time;
  }

  /** How far ahead of the clock a measurement may be stamped. */
  private get tolerance(): number {
    return (this.scenario.stream?.maxAheadMinutes ?? MAX_AHEAD_MINUTES[this.kind]) * MINUTE;
  }

  /** Schedules and cuts are meant to come before their time. */
  private isAhead(events: readonly DataEvent[], clock: number): boolean {
    const [{ tolerance }, [first]] = [this, events];
    const planned = first.type === 'cuts' || (first.type === 'sample' && !this.isMeasured(first));
    return this.stampOf(events) > clock + (planned ? Math.max(tolerance, LONGEST_SPAN) : tolerance);
  }

  /**
   * Measurements that reach further ahead than a wrong clock explains are in part a forecast. Only what had happened
   * by `now` is kept of them, so that the rest takes the place of no real sample.
   */
  private measuredBy({ events, knowableAt = -Infinity }: Content, now: number): Content['events'] {
    const measures = events[0].type === 'volume' || this.isMeasured(events[0]);
    if (!measures || knowableAt <= now + this.tolerance || this.isAhead(events, now)) return events;
    return events.filter(
      (event) => (event.type === 'sample' ? (event.until ?? event.time + SAMPLE) : event.time) <= now,
    );
  }

  /** A repeat takes the place of the message that it repeats. */
  private hold(message: Held): void {
    const { events } = message;
    const known = this.held.findIndex(
      (other) => other.events[0].time === events[0].time && isDeepStrictEqual(other.events, events),
    );
    if (known >= 0) {
      this.held.splice(known, 1);
      this.counts.repeated += events.filter(({ type }) => type === 'sample').length;
    }
    this.held.push(message);
    this.follow(events);
    this.giveUp((_, i) => i < this.held.length - MAX_HELD);
  }

  private admit(events: readonly DataEvent[]): void {
    for (const event of events) {
      const arrival = this.buffer.add(event);
      // History is often sent again. A stamp from before it, once the run is under way, is a sensor's lost clock.
      const { from, start } = this.alignment;
      const matters = event.time >= start || (event.time < from && this.buffer.next > start);
      if (event.type === 'sample' && arrival !== 'new' && matters) this.counts[arrival]++;
    }
  }

  /** A value that holds for an hour says only that the hour has begun. */
  private follow([first]: readonly DataEvent[]): void {
    // On the wall clock, tomorrow's prices are no sign that tomorrow has come.
    const tells =
      this.kind === 'wall'
        ? this.isMeasured(first)
        : first.type === 'sample' && tellsTime(this.scenario, first.series);
    if (tells) this.moveClock(advanceClock(this.clock, first.time));
  }

  private moveClock(clock: EventClock): void {
    const moved = clock.time > this.clock.time;
    this.clock = clock;
    if (!moved) return;
    for (const { events } of this.held) if (!this.isAhead(events, clock.time)) this.admit(events);
    this.held = this.held.filter(({ events }) => this.isAhead(events, clock.time));
  }

  private giveUp(lost: (held: Held, index: number) => boolean): void {
    const given = new Set(this.held.filter(lost));
    for (const { letter } of given) this.reject(letter);
    if (given.size > 0) this.held = this.held.filter((held) => !given.has(held));
  }

  private reject(letter: DeadLetter): void {
    if (this.lastRejected === letter.sequence) return;
    this.lastRejected = letter.sequence;
    this.counts.rejected++;
    const { rejections } = this;
    const key = `${letter.subject} ${letter.payload}`;
    const count = (rejections.get(key) ?? 0) + 1;
    rejections.delete(key);
    rejections.set(key, count);
    if (rejections.size > REMEMBERED) rejections.delete(rejections.keys().next().value as string);
    if (deservesLetter(count)) this.deadLetters.push(count > 1 ? { ...letter, count } : letter);
  }
}
