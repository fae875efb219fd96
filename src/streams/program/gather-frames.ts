import { Observable, type OperatorFunction, tap } from 'rxjs';
import type { Frame, SampleEvent } from '../../inputs/events.js';
import { HISTORY } from '../../inputs/history.js';
import { framedCount, type Scenario, seriesKey, tellsTime } from '../../scenario/scenario.js';
import { InputError } from '../../support/errors.js';
import type { Log } from '../../support/log.js';
import { isoTime, SAMPLE } from '../../support/time.js';
import { advanceClock, type EventClock } from '../event-clock.js';
import { FrameBuffer } from '../frame-buffer.js';
import { LONGEST_SPAN } from '../nats/decode.js';
import { inputReader, refusal, type TwinInput } from './inputs.js';

export interface Gathering {
  /** How long after its end a frame waits for a missing sample. */
  readonly lateness: number;
  readonly log: Log;
  readonly onInvalid?: (error: InputError, input: TwinInput) => void;
}

/** Sorts a program's inputs into frames, and keeps the time as they tell it. */
class Gatherer {
  private readonly buffer: FrameBuffer;
  private readonly read: ReturnType<typeof inputReader>;
  private readonly end: number;
  private clock: EventClock;
  /** The furthest that measurements and the clock have reached. */
  private reach: number;
  /** By series: the frame that was open when a late sample was last logged. One line a frame is enough. */
  private readonly lateIn = new Map<number, number>();

  constructor(
    private readonly scenario: Scenario,
    private readonly settings: Gathering,
  ) {
    const { start, end = Infinity } = scenario;
    const { lateness } = settings;
    this.buffer = new FrameBuffer({
      seriesCount: framedCount(scenario),
      from: start - HISTORY,
      start,
      to: end,
      lateness,
    });
    this.read = inputReader(scenario);
    this.end = end;
    this.clock = { time: start - SAMPLE, leaps: [] };
    this.reach = start;
  }

  get ended(): boolean {
    return this.buffer.next >= this.end;
  }

  add(input: TwinInput): void {
    const { scenario, buffer } = this;
    const events = this.read(input, this.clock.time + SAMPLE);
    // The twin would otherwise plan its way to a wrong stamp, five minutes at a time.
    if (events[0].time > this.reach + LONGEST_SPAN && ['sample', 'clock'].includes(events[0].type))
      throw refusal(
        input,
        `the time is over 31 days past ${isoTime(this.reach)}, where the run stands; check it, and the scenario's start`,
      );
    for (const event of events) {
      const measured = event.type === 'sample' && tellsTime(scenario, event.series);
      if (measured || event.type === 'clock') this.reach = Math.max(this.reach, event.time);
      if (measured) this.clock = advanceClock(this.clock, event.time);
      if (event.type === 'clock') this.clock = { time: Math.max(this.clock.time, event.time), leaps: [] };
      else if (event.time < this.end && buffer.add(event) === 'late' && event.type === 'sample')
        this.logLate(event);
    }
  }

  private logLate({ series, time }: SampleEvent): void {
    const { scenario, buffer } = this;
    if (time < scenario.start || this.lateIn.get(series) === buffer.next) return;
    this.lateIn.set(series, buffer.next);
    this.settings.log.warn(
      { series: seriesKey(scenario.series[series]), at: isoTime(time) },
      'a sample came too late',
    );
  }

  /** The frames that are due. When `flushing`, so is each up to the last measurement. */
  *due(flushing: boolean): Generator<Frame> {
    const { buffer, scenario } = this;
    while (!this.ended) {
      // History goes with the run's first frame, since until then it may still be arriving.
      const first = Math.max(buffer.next, scenario.start);
      const overdue = this.clock.time >= first + SAMPLE + this.settings.lateness;
      const last = flushing && buffer.hasSamples && buffer.next <= this.reach;
      if (!overdue && !last && !buffer.isComplete(first)) return;
      yield buffer.take();
    }
  }
}

/**
 * A program's inputs in, frames out. Frames close only while the source pauses, so what it gives in one burst may
 * come in any order. An error follows the frames that were due before it.
 */
export function gatherFrames(scenario: Scenario, settings: Gathering): OperatorFunction<TwinInput, Frame> {
  return (source) =>
    new Observable((subscriber) => {
      const gatherer = new Gatherer(scenario, settings);
      let pause: NodeJS.Immediate | undefined;

      function release(flushing = false): void {
        pause = undefined;
        for (const frame of gatherer.due(flushing)) subscriber.next(frame);
        if (flushing || gatherer.ended) subscriber.complete();
      }
      function fail(error: unknown): void {
        for (const frame of gatherer.due(false)) subscriber.next(frame);
        subscriber.error(error);
      }
      function accept(input: TwinInput): void {
        try {
          gatherer.add(input);
        } catch (error) {
          if (!(error instanceof InputError && settings.onInvalid)) throw error;
          settings.onInvalid(error, input);
        }
        pause ??= setImmediate(release);
      }

      subscriber.add(() => clearImmediate(pause));
      return source.pipe(tap(accept)).subscribe({ error: fail, complete: () => release(true) });
    });
}
