import { mean } from '../numbers.js';
import { SAMPLE } from '../time.js';
import type { Measurement, SampleEvent } from './events.js';

/** Watches one series for a steady rhythm that is finer than five minutes. */
export class Cadence {
  /** The series' own step. */
  step = SAMPLE;
  private last = -Infinity;
  private gap = 0;
  private repeats = 0;

  see(time: number): void {
    if (time <= this.last) return;
    this.repeats = time - this.last === this.gap ? this.repeats + 1 : 1;
    this.gap = time - this.last;
    this.last = time;
    if (this.repeats >= 3 && SAMPLE % this.gap === 0) this.step = this.gap;
  }
}

/** The samples of one series that fall within one frame. */
export class Slot {
  private readonly samples = new Map<number, Measurement>();
  private step = SAMPLE;

  /** Returns false if that time already has a value, which stands. */
  add(sample: SampleEvent, step: number): boolean {
    if (this.samples.has(sample.time)) return false;
    this.samples.set(sample.time, sample);
    this.step = step;
    return true;
  }

  get complete(): boolean {
    return this.onGrid().length === SAMPLE / this.step;
  }

  /** The mean of the samples on the series' grid. Those off it serve only when there are none. */
  get measurement(): Measurement {
    const onGrid = this.onGrid();
    const used = onGrid.length > 0 ? onGrid : [...this.samples.values()];
    return {
      value: mean(used.map(({ value }) => value)),
      ...(used.some(({ filled }) => filled) && { filled: true }),
    };
  }

  private onGrid(): Measurement[] {
    return [...this.samples].filter(([time]) => time % this.step === 0).map(([, sample]) => sample);
  }
}
