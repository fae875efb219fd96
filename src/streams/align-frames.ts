import { Observable, type OperatorFunction } from 'rxjs';
import { floorTo, SAMPLE } from '../time.js';
import type { Frame, SampleEvent, StreamEvent } from './events.js';
import { Cadence, Slot } from './slot.js';

export interface Alignment {
  readonly seriesCount: number;
  /** The first frame. Those before `start` are history, and are not waited for. */
  readonly from: number;
  readonly start: number;
  /** The end of the last frame, at which the output completes. */
  readonly to: number;
  /** How long after its end a frame waits for a missing sample. */
  readonly lateness: number;
  /** A sample from `start` on whose frame is gone, or whose time already has a value. */
  readonly onIgnored?: (sample: SampleEvent) => void;
}

/**
 * Gathers samples into one frame for every five minutes, in order. A frame leaves once it is complete, or with
 * holes once the clock has passed its deadline or the source has ended.
 */
export function alignFrames(alignment: Alignment): OperatorFunction<StreamEvent, Frame> {
  const { seriesCount, from, start, to, lateness, onIgnored } = alignment;
  return (source) =>
    new Observable((subscriber) => {
      const waiting = new Map<number, (Slot | undefined)[]>();
      const cadences = Array.from({ length: seriesCount }, () => new Cadence());
      const slotsAt = (time: number): (Slot | undefined)[] =>
        waiting.get(time) ?? cadences.map(() => undefined);
      let next = from;

      function accept(sample: SampleEvent): void {
        const time = floorTo(sample.time, SAMPLE);
        if (time < from || time >= to) return;
        cadences[sample.series].see(sample.time);
        if (time >= next) {
          const slots = slotsAt(time);
          const slot = slots[sample.series] ?? new Slot();
          waiting.set(time, slots.with(sample.series, slot));
          if (slot.add(sample, cadences[sample.series].step)) return;
        }
        if (time >= start) onIgnored?.(sample);
      }

      function release(due: (time: number) => boolean): void {
        while (
          next < to &&
          !subscriber.closed &&
          (due(next) || slotsAt(next).every((slot) => slot?.complete))
        ) {
          const frame = { time: next, measurements: slotsAt(next).map((slot) => slot?.measurement) };
          waiting.delete(next);
          next += SAMPLE;
          subscriber.next(frame);
        }
        if (next >= to) subscriber.complete();
      }

      return source.subscribe({
        next(event) {
          if (event.type === 'sample') accept(event);
          release(
            (time) => event.type === 'clock' && event.time >= time + SAMPLE + (time < start ? 0 : lateness),
          );
        },
        error: (error) => subscriber.error(error),
        complete() {
          release(() => waiting.size > 0);
          subscriber.complete();
        },
      });
    });
}
