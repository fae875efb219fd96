import { Observable, type OperatorFunction } from 'rxjs';
import type { Frame, StreamEvent } from '../inputs/events.js';
import { type Alignment, FrameBuffer } from './frame-buffer.js';

/**
 * Gathers events into one frame for every five minutes, in order. A frame leaves once it is complete, or with
 * holes once the clock has passed its deadline or the source has ended.
 */
export function alignFrames(alignment: Alignment): OperatorFunction<StreamEvent, Frame> {
  return (source) =>
    new Observable((subscriber) => {
      const buffer = new FrameBuffer(alignment);

      function release(due: () => boolean): void {
        while (buffer.next < alignment.to && !subscriber.closed && (due() || buffer.isComplete()))
          subscriber.next(buffer.take());
        if (buffer.next >= alignment.to) subscriber.complete();
      }

      return source.subscribe({
        next(event) {
          if (event.type !== 'clock') buffer.add(event);
          release(() => event.type === 'clock' && buffer.isOverdue(event.time));
        },
        error: (error) => subscriber.error(error),
        complete() {
          release(() => buffer.hasSamples);
          subscriber.complete();
        },
      });
    });
}
