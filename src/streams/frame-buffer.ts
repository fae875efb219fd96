import type { Frame, Measurement, SampleEvent, Update } from '../inputs/events.js';
import { mean, total } from '../support/numbers.js';
import { ceilTo, floorTo, SAMPLE } from '../support/time.js';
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

/** A value whose stated step is no multiple of 5 minutes has one of these in each frame that it touches. */
export interface Reading extends SampleEvent {
  /** When it stops holding, if that is stated. Otherwise it holds for the step that its series has been seen to have. */
  readonly until?: number;
}

/** The samples of one series that fall within one frame, by their times. */
interface Slot {
  readonly samples: Map<number, Reading>;
  step: number;
}

/** A buffer as plain data. */
export interface BufferState {
  readonly next: number;
  readonly cadences: readonly Cadence[];
  readonly samples: readonly (Reading & { readonly step: number })[];
  readonly updates: readonly Update[];
  readonly late: readonly SampleEvent[];
}

/** The samples that hold for a known time, in order, each with that time. Stamps off the series' grid are left out. */
function spansOf({ samples, step }: Slot): { sample: Reading; length: number }[] {
  return [...samples.values()]
    .filter(({ time, until }) => until !== undefined || time % step === 0)
    .sort((a, b) => a.time - b.time)
    .map((sample, i, all) => ({
      sample,
      length: Math.min(sample.until ?? sample.time + step, all[i + 1]?.time ?? Infinity) - sample.time,
    }));
}

function isCovered(slot: Slot): boolean {
  return total(spansOf(slot).map(({ length }) => length)) === SAMPLE;
}

/** The mean of the samples, weighted by time. Those off the series' grid serve only when there are no others. */
function measurementOf(slot: Slot): Measurement {
  const spans = spansOf(slot);
  const used =
    spans.length > 0
      ? spans.map(({ sample }) => sample)
      : [...slot.samples.values()].sort((a, b) => a.time - b.time);
  const values = used.map(({ value }) => value);
  const lengths = spans.map(({ length }) => length);
  const even = lengths.every((length) => length === lengths[0]);
  const parts = even && spans.length > 1 && isCovered(slot) ? values : used.length === 1 && used[0].parts;
  return {
    value: even ? mean(values) : total(values.map((value, i) => value * lengths[i])) / total(lengths),
    ...(parts && { parts }),
    ...(used.some(({ filled }) => filled) && { filled: true }),
    ...(used.every(({ gap }) => gap) && { gap: true }),
  };
}

/** Equal for updates that say the same and are due in the same frame. A volume's time is part of what it says. */
function keyOf(update: Update): string {
  return JSON.stringify(update.type === 'volume' ? update : { ...update, time: ceilTo(update.time, SAMPLE) });
}

function weight(update: Update): number {
  if (update.type === 'volume' || update.type === 'outage') return 1;
  if (update.type === 'order') return [update.mw ?? update.m3s].flat().length;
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
  /** By `keyOf`, in the order in which they came. */
  private readonly updates = new Map<string, Update>();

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
      updates: [...this.updates.values()],
      late: [...this.late.values()],
    };
  }

  get hasSamples(): boolean {
    return this.waiting.size > 0;
  }

  /** Of two values for one time, the later to come counts. */
  add(event: Update | Reading): Arrival {
    if (event.type !== 'sample') return this.keepUpdate(event);
    const { series, time, until } = event;
    if (until === undefined) this.cadences[series] = followCadence(this.cadences[series], time);
    const { step } = this.cadences[series];
    if (time >= this.next) return this.place(event, step);
    // One reading of a finer series cannot stand for its frame's mean.
    if (time % SAMPLE === 0 && (until ?? time + step) === time + SAMPLE && !event.filled)
      this.keepLate(event);
    return 'late';
  }

  isComplete(time = this.next): boolean {
    return this.waiting.get(time)?.every((slot) => slot && isCovered(slot)) ?? false;
  }

  /** Whether the next frame has waited long enough when the clock shows `now`. */
  isOverdue(now: number): boolean {
    const { start, lateness } = this.alignment;
    return now >= this.next + SAMPLE + (this.next < start ? 0 : lateness);
  }

  /** The next frame as it stands, without its samples. */
  news(): Frame {
    const time = this.next;
    const updates = [...this.updates.values()]
      .filter((update) => update.time <= time)
      .sort((a, b) => a.time - b.time);
    return { time, measurements: this.cadences.map(() => undefined), updates, late: [...this.late.values()] };
  }

  /** Closes the next frame, whatever it lacks. */
  take(): Frame {
    const { time, updates, late } = this.news();
    const slots = this.waiting.get(time) ?? this.cadences.map(() => undefined);
    for (const slot of slots) this.size -= slot?.samples.size ?? 0;
    for (const update of updates) this.size -= weight(update);
    for (const [key, update] of this.updates) if (update.time <= time) this.updates.delete(key);
    this.waiting.delete(time);
    this.late.clear();
    this.next += SAMPLE;
    return { time, measurements: slots.map((slot) => slot && measurementOf(slot)), updates, late };
  }

  /** A repeat takes the place of the update that it repeats, at the end of the order. */
  private keepUpdate(update: Update): Arrival {
    const key = keyOf(update);
    const known = this.updates.get(key);
    if (known && known.time > update.time) return 'repeated';
    this.updates.delete(key);
    this.updates.set(key, update);
    if (known) return 'repeated';
    this.size += weight(update);
    return 'new';
  }

  private keepLate(sample: SampleEvent): void {
    const { from, start } = this.alignment;
    if (sample.time >= this.next - (start - from)) this.late.set(`${sample.series} ${sample.time}`, sample);
  }

  private place(sample: Reading, step: number): Arrival {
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
