// Reads as much of a series' files as a span needs. Any doubt, and any fault, is left to a reading of everything.
import { statSync } from 'node:fs';
import { InputError } from '../../support/errors.js';
import { DAY, HOUR } from '../../support/time.js';
import { readExcerpt } from './excerpt.js';
import type { Gap } from './gaps.js';
import type { Part } from './open-file.js';
import { type Dating, type Outline, outlineOf } from './outlines/outline.js';
import { mayOverlap, type Seen } from './overlaps.js';
import { LONGEST_STEP } from './own-grid.js';
import {
  type FileKeys,
  type FilesRead,
  type Pending,
  readFiles,
  readPart,
  readTables,
} from './read-files.js';
import type { TableReadings } from './readings.js';
import { namesTime } from './tables/entry.js';

/** What is done once for each part, however often the span grows. */
interface Memory {
  outline(part: Part): Outline | undefined;
  whole(part: Part): TableReadings | Pending;
}

interface Pass extends FilesRead {
  readonly seen: readonly Seen[];
  /** Something was left out on that side. */
  readonly earlier: boolean;
  readonly later: boolean;
}

/** No zone is further from UTC, with an hour for a day on which the clocks change. */
const OFFSET = 15 * HOUR;
/** How far the values on either side of the span are looked for at first. */
const BORDER = 3 * HOUR;

function once<Result>(make: (part: Part) => Result): (part: Part) => Result {
  const known = new Map<string, Result>();
  return (part) => {
    if (!known.has(part.name)) known.set(part.name, make(part));
    return known.get(part.name) as Result;
  };
}

function unlessFaulty<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A value holds for a step before or after its stamp, and no step is longer than the stamps lie apart. */
function mayTouch({ first, last }: Dating, { from, to }: Gap): boolean {
  const margin = OFFSET + Math.min(LONGEST_STEP, Math.max(last - first, DAY / 2));
  return last + margin >= from && first - margin <= to;
}

/** An outline is trusted once a table of its kind has been read, and has had its time where the outline saw it. */
function areTrusted(all: readonly Seen[]): boolean {
  const borneOut = all.filter(({ outline, read }) => read && read.dateColumn === outline?.lines?.column);
  const kinds = new Set(borneOut.map(({ outline }) => outline?.kind));
  return all.every(({ outline, partial }) => !partial || kinds.has(outline?.kind));
}

/** Every value within the window, or nothing if a table waits for others to settle it. `cut` is the least that it leaves out. */
function readWindow(
  files: readonly string[],
  keys: FileKeys,
  memory: Memory,
  window: Gap,
  cut: 'rows' | 'tables',
): Pass | undefined {
  const seen: Seen[] = [];
  const pending: Pending[] = [];
  const { tables, otherParts } = readTables(files, keys, (part) => {
    const outline = memory.outline(part);
    const { text } = part;
    if (outline && text) {
      const far = !outline.datings.some((dating) => mayTouch(dating, window));
      const read =
        far || cut === 'tables'
          ? undefined
          : unlessFaulty(() => readExcerpt(part.name, text(), outline, keys, window));
      if (far || read) {
        seen.push({ outline, read, partial: true });
        return read;
      }
    }
    const read = memory.whole(part);
    seen.push({ outline, read: 'readings' in read ? read : read.alone, partial: false });
    if (!('readings' in read)) pending.push(read);
    return read;
  });
  const left = seen.flatMap(({ outline, partial }) => (partial && outline ? outline.datings : []));
  const partial = left.length > 0;
  // One table that opens at midnight settles the edge of all that are like it.
  const isSettled = ({ alone }: Pending): boolean =>
    alone !== undefined &&
    tables.some(({ shown, signature }) => shown === 'start' && signature === alone.signature);
  if (partial && !pending.every(isSettled)) return undefined;
  return {
    tables,
    otherParts,
    partial,
    seen,
    earlier: left.some(({ first }) => first < window.from),
    later: left.some(({ last }) => last > window.to),
  };
}

/** Widens the window until it has a value on each side of the span, which is what a gap at its edge is filled from. */
function readBordered(
  files: readonly string[],
  keys: FileKeys,
  memory: Memory,
  span: Gap,
): FilesRead | undefined {
  for (let [before, after] = [BORDER, BORDER]; ; ) {
    const window = { from: span.from - before, to: span.to + after };
    const pass = readWindow(files, keys, memory, window, 'rows');
    if (!pass) return undefined;
    const lacks = (from: number, to: number): boolean =>
      !pass.tables.some(({ readings }) => readings.some((own) => own.to > from && own.from < to));
    const [early, late] = [
      pass.earlier && lacks(window.from, span.from),
      pass.later && lacks(span.to, window.to),
    ];
    if (!early && !late) return areTrusted(pass.seen) && !mayOverlap(pass.seen) ? pass : undefined;
    if (early) before = Math.max(4 * before, 4 * DAY);
    if (late) after = Math.max(4 * after, 4 * DAY);
  }
}

function readSome(
  files: readonly string[],
  keys: FileKeys,
  attempt: (memory: Memory) => FilesRead | undefined,
): FilesRead {
  // A pipe cannot be read twice.
  const areFiles = files.every((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
  if (!areFiles || namesTime(keys)) return readFiles(files, keys);
  const memory: Memory = {
    outline: once((part) => part.text && outlineOf(part.text().text, keys.dateOrder)),
    whole: once((part) => readPart(part, keys)),
  };
  return unlessFaulty(() => attempt(memory)) ?? readFiles(files, keys, memory.whole);
}

/** Gives the same samples within the span as `readFiles` does, and the same overlaps. */
export function readAround(files: readonly string[], keys: FileKeys, span: Gap): FilesRead {
  return readSome(files, keys, (memory) => readBordered(files, keys, memory, span));
}

/** Gives every table that has a value within the span, each of them whole. */
export function readTouching(files: readonly string[], keys: FileKeys, span: Gap): FilesRead {
  return readSome(files, keys, (memory) => {
    const pass = readWindow(files, keys, memory, span, 'tables');
    return pass && areTrusted(pass.seen) ? pass : undefined;
  });
}
