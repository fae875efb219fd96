import type { ForecastEvent } from '../inputs/events.js';
import { ceilTo, SAMPLE, timesBetween } from '../support/time.js';

/** The operator's forecast of the mean over [from, to). */
export interface Block {
  readonly from: number;
  readonly to: number;
  readonly value: number;
  readonly issued: number;
}

/** What is left of `block` where none of the `newer` ones, which are in order, covers it. */
function uncovered(block: Block, newer: readonly Block[]): Block[] {
  const parts: Block[] = [];
  let from = block.from;
  for (const other of newer) {
    if (other.from >= block.to) break;
    if (other.from > from) parts.push({ ...block, from, to: other.from });
    from = Math.max(from, other.to);
  }
  return from < block.to ? [...parts, { ...block, from }] : parts;
}

/** Lays a vintage over the blocks, which stay in order. For each time, the latest issue counts. */
export function addVintage(blocks: readonly Block[], { time, from, step, values }: ForecastEvent): Block[] {
  const newer = blocks.filter(({ issued }) => issued > time);
  const added = values.flatMap((value, i) =>
    uncovered({ from: from + i * step, to: from + (i + 1) * step, value, issued: time }, newer),
  );
  const span = [{ from, to: from + values.length * step, value: 0, issued: time }];
  const older = blocks.filter(({ issued }) => issued <= time).flatMap((block) => uncovered(block, span));
  return [...newer, ...added, ...older].sort((a, b) => a.from - b.from);
}

/** The curve's value where block `i` ends, from the blocks that touch it. */
function edgeAfter(blocks: readonly Block[], i: number): number {
  const [left, right] = [blocks[i], blocks[i + 1]];
  const [leftSpan, rightSpan] = [left.to - left.from, right.to - right.from];
  const line = (left.value * rightSpan + right.value * leftSpan) / (leftSpan + rightSpan);
  const [before, after] = [blocks[i - 1], blocks[i + 2]];
  const even =
    leftSpan === rightSpan &&
    before?.from === left.from - leftSpan &&
    before.to === left.from &&
    after?.from === right.to &&
    after.to === right.to + rightSpan;
  // Exact for a cubic.
  return even ? (7 * line) / 6 - (before.value + after.value) / 12 : line;
}

/**
 * The blocks as 5-minute samples of an unbroken curve, a parabola in each, that keeps every block's mean. Samples
 * that no block covers are undefined.
 */
export function smoothSamples(blocks: readonly Block[], from: number, count: number): (number | undefined)[] {
  const samples = new Array<number | undefined>(count).fill(undefined);
  const to = from + count * SAMPLE;
  for (const [i, block] of blocks.entries()) {
    if (block.to <= from || block.from >= to) continue;
    const opens = blocks[i - 1]?.to === block.from ? edgeAfter(blocks, i - 1) : undefined;
    const closes = blocks[i + 1]?.from === block.to ? edgeAfter(blocks, i) : undefined;
    const first = opens ?? 2 * block.value - (closes ?? block.value);
    const last = closes ?? 2 * block.value - first;
    const bulge = block.value - (first + last) / 2;
    const span = block.to - block.from;
    const areaTo = (time: number): number => {
      const x = (time - block.from) / span;
      return span * x * (first + ((last - first) * x) / 2 + bulge * x * (3 - 2 * x));
    };
    for (const time of timesBetween(Math.max(from, ceilTo(block.from, SAMPLE)), Math.min(to, block.to)))
      samples[(time - from) / SAMPLE] =
        span === SAMPLE ? block.value : (areaTo(time + SAMPLE) - areaTo(time)) / SAMPLE;
  }
  return samples;
}
