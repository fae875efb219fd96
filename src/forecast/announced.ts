// What is expected of a series whose values come out before their time.
import type { ForecastEvent } from '../inputs/events.js';
import { DAY, SAMPLE } from '../support/time.js';
import { addVintage, type Block } from './given.js';
import { dayBefore, wallClock } from './wall-clock.js';

/** So long is a value kept, unless it is the last. That covers the longest lead time, and a day before it. */
const KEPT = 3 * DAY;

/** `count` samples from `from` on, with NaN where no block covers one. */
function samplesIn(blocks: readonly Block[], from: number, count: number): number[] {
  const samples = new Array<number>(count).fill(Number.NaN);
  const at = (time: number): number => Math.max(0, (time - from) / SAMPLE);
  for (const block of blocks) samples.fill(block.value, at(block.from), at(block.to));
  return samples;
}

/** The blocks with an announcement. One that only repeats what is known leaves that as old as it is. */
export function withAnnouncement(
  blocks: readonly Block[],
  event: ForecastEvent,
  now: number,
): readonly Block[] {
  const { from, step, values } = event;
  const known = samplesIn(blocks, from, (values.length * step) / SAMPLE);
  if (known.every((value, i) => value === values[Math.floor((i * SAMPLE) / step)])) return blocks;
  const all = addVintage(blocks, event);
  return all.filter((_, i) => (all[i + 1]?.from ?? Infinity) > now - KEPT);
}

/** How a series goes on where nothing is announced. */
export type Beyond = 'asTheDayBefore' | 'asLast' | 'unknown';

/** `count` samples from `from` on, of those known at `asOf`. If none was by then, the first ones to come serve. A day repeats on the clock of `zone`. */
export function announcedSamples(
  blocks: readonly Block[],
  beyond: Beyond,
  zone: string,
  { asOf, from, count }: { readonly asOf: number; readonly from: number; readonly count: number },
): number[] {
  const seen = blocks.filter(({ issued }) => issued <= asOf);
  if (beyond === 'unknown') return samplesIn(seen, from, count);
  const own = seen.length > 0 ? seen : blocks.slice(0, 1);
  const before = beyond === 'asLast' ? 0 : KEPT / SAMPLE;
  const first = from - before * SAMPLE;
  const given = samplesIn(own, first, before + count);
  const samples = [...given];
  const wall = beyond === 'asTheDayBefore' ? wallClock(zone, first, given.length) : undefined;
  let last = (own.findLast((block) => block.from <= first) ?? own[0])?.value ?? 0;
  for (const [i, value] of given.entries()) {
    if (Number.isNaN(value) && wall) given[i] = given[dayBefore(wall, i)] ?? Number.NaN;
    if (!Number.isNaN(given[i])) last = given[i];
    samples[i] = last;
  }
  return samples.slice(before);
}
