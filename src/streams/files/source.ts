import { timesBetween } from '../../time.js';
import type { SampleEvent } from '../events.js';
import type { Series } from './series.js';

/** The samples of [from, to) in time order: what `replay` reads and `publish` sends. */
export function* sampleEvents(all: readonly Series[], from: number, to: number): Generator<SampleEvent> {
  for (const time of timesBetween(from, to)) {
    for (const [series, { values, filled }] of all.entries()) {
      const value = values.get(time);
      if (value !== undefined)
        yield { type: 'sample', series, time, value, ...(filled.has(time) && { filled: true }) };
    }
  }
}
