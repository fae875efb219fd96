import type { DataEvent, Frame, Measurement, SampleEvent, Update } from '../inputs/events.js';
import { mean } from '../support/numbers.js';
import { floorTo, SAMPLE } from '../support/time.js';
import { type Cadence, followCadence, NO_CADENCE } from './cadence.js';

export interface Alignment {
  readonly seriesCount: number;
  /** The first frame. Those before `start` are history, and are not waited for. */
  readonly from: number;
  readonly start: number;
  /** The end of the last frame. */
  readonly to: number;
  /** How long after its end a frame waits for a missing sample. */
  readonly lateness: number;
}

/** What became of an event. A `corrected` one replaced another value; a `late` one's frame had closed. */
export type Arrival = 'new' | 'repeated' | 'corrected' | 'late';

/** The samples of one series that fall within one frame, by their times. */
interface Slot {
  readonly samples: Map<number, SampleEvent>;
  step: number;
}

/** A buffer as plain data. */
export interface BufferState {
  readonly next: number;
  readonly cadences: readonly Cadence[];
  readonly samples: readonly (SampleEvent & { readonly step: number })[];
  readonly updates: readonly Update[];
  readonly late: readonly SampleEvent[];
}

function onGrid({ samples, step }: Slot): SampleEvent[] {
  return [...samples.values()].filter(({ time }) => time % step === 0);
}

/** The mean of the samples on the series' grid, in time order. Those off it serve only when there are none. */
function measurementOf(slot: Slot): Measurement {
  const regular = onGrid(slot);
  const used = (regular.length > 0 ? regular : [...slot.samples.values()]).sort((a, b) => a.time - b.time);
  const values = used.map(({ value }) => value);
  const tiled = regular.length > 1 && regular.length === SAMPLE / slot.step;
  const parts = tiled ? values : used.length === 1 && used[0].parts;
  return {
    value: mean(values),
    ...(parts && { parts }),
    ...(used.some(({ filled }) => filled) && { filled: true }),
    ...(used.every(({ gap }) => gap) && { gap: true }),
  };
}

function weight(update: Update): number {
  if (update.type === 'volume' || update.type === 'outage') return 1;
  return (update.type === 'forecast' ? update.values : update.cuts).length;
}

/** Holds events, in whatever order they come, until their frame is taken. */
export class FrameBuffer {
  /** The start of the first frame that is still open. */
  next: number;
  /** How many values wait. */
  size = 0;
  private readonly cadences: Cadence[];
  private readonly waiting = new Map<number, (Slot | undefined)[]>();
  private readonly late = new Map<string, SampleEvent>();
  private updates: Update[] = [];

  constructor(
    private readonly alignment: Alignment,
    saved?: BufferState,
  ) {
    this.next = saved?.next ?? alignment.from;
    this.cadences = Array.from({ length: alignment.seriesCount }, (_, i) => saved?.cadences[i] ?? NO_CADENCE);
    for (const { step, ...sample } of saved?.samples ?? []) this.place(sample, step);
    for (const update of saved?.updates ?? []) this.add(update);
    for (const sample of saved?.late ?? []) this.keepLate(sample);
  }

  get state(): BufferState {
    const slots = [...this.waiting.values()].flat().filter((slot) => slot !== undefined);
    return {
      next: this.next,
      cadences: [...this.cadences],
      samples: slots.flatMap(({ samples, step }) =>
        [...samples.values()].map((sample) => ({ ...sample, step })),
      ),
      updates: [...this.updates],
      late: [...this.late.values()],
    };
  }

  get hasSamples(): boolean {
    return this.waiting.size > 0;
  }

  /** Of two values for one time, the later to come counts. */
  add(event: DataEvent): Arrival {
    if (event.type !== 'sample') {
      this.updates.push(event);
      this.size += weight(event);
      return 'new';
    }
    const { series, time } = event;
    this.cadences[series] = followCadence(this.cadences[series], time);
    const { step } = this.cadences[series];
    if (time >= this.next) return this.place(event, step);
    // One reading of a finer series cannot stand for its frame's mean.
    if (step === SAMPLE && time % SAMPLE === 0 && !event.filled) this.keepLate(event);
    return 'late';
  }

  isComplete(time = this.next): boolean {
    const slots = this.waiting.get(time);
    return slots?.every((slot) => slot && onGrid(slot).length === SAMPLE / slot.step) ?? false;
  }

  /** Whether the next frame has waited long enough when the clock shows `now`. */
  isOverdue(now: number): boolean {
    const { start, lateness } = this.alignment;
    return now >= this.next + SAMPLE + (this.next < start ? 0 : lateness);
  }

  /** The next frame as it stands, without its samples. */
  news(): Frame {
    const time = this.next;
    const updates = this.updates.filter((update) => update.time <= time).sort((a, b) => a.time - b.time);
    return { time, measurements: this.cadences.map(() => undefined), updates, late: [...this.late.values()] };
  }

  /** Closes the next frame, whatever it lacks. */
  take(): Frame {
    const { time, updates, late } = this.news();
    const slots = this.waiting.get(time) ?? this.cadences.map(() => undefined);
    for (const slot of slots) this.size -= slot?.samples.size ?? 0;
    for (const update of updates) this.size -= weight(update);
    if (updates.length > 0) this.updates = this.updates.filter((update) => update.time > time);
    this.waiting.delete(time);
    this.late.clear();
    this.next += SAMPLE;
    return { time, measurements: slots.map((slot) => slot && measurementOf(slot)), updates, late };
  }

  private keepLate(sample: SampleEvent): void {
    const { from, start } = this.alignment;
    if (sample.time >= this.next - (start - from)) this.late.set(`${sample.series} ${sample.time}`, sample);
  }

  private place(sample: SampleEvent, step: number): Arrival {
    const time = floorTo(sample.time, SAMPLE);
    const slots = this.waiting.get(time) ?? this.cadences.map((): Slot | undefined => undefined);
    const slot = slots[sample.series] ?? { samples: new Map(), step };
    const known = slot.samples.get(sample.time);
    slots[sample.series] = slot;
    this.waiting.set(time, slots);
    slot.step = step;
    // A stand-in never replaces a measurement.
    if (known && sample.filled && !known.filled) return 'repeated';
    slot.samples.set(sample.time, sample);
    if (known) return known.value === sample.value ? 'repeated' : 'corrected';
    this.size++;
    return 'new';
  }
}
