// Files that disagree are counted over all of their time, so those that may share any have to be read.
import { HOUR } from '../../support/time.js';
import type { Gap } from './gaps.js';
import type { Outline } from './outlines/outline.js';
import type { TableReadings } from './readings.js';
import type { DateOrder } from './tables/entry.js';

/** What is known of one table: its outline, its readings, or both. */
export interface Seen {
  readonly outline?: Outline;
  readonly read?: TableReadings;
  /** Some or all of its rows were left out. */
  readonly partial: boolean;
}

/** No zone is further from UTC. */
const OFFSET = 14 * HOUR;

/** On the file's own clock. A last stamp that lies on the grid of the first two lasts for that step. */
function extentOf({ outline, read }: Seen, order: DateOrder): Gap {
  if (!outline) {
    const [from, to] = (read as TableReadings).span;
    return { from: from - OFFSET, to: to + OFFSET };
  }
  const { first, last, walls } = outline.datings.find((own) => own.order === order) ?? outline.datings[0];
  const step = outline.lines?.timed ? Math.abs(walls[1] - walls[0]) : 0;
  return { from: first, to: last + (step > 0 && step <= HOUR && last % step === 0 ? step : 1) };
}

/** Whether a table that was not read in full may share some time with another. */
export function mayOverlap(all: readonly Seen[]): boolean {
  return (['dmy', 'mdy'] as const).some((order) => {
    const extents = all.map((seen) => ({ ...extentOf(seen, order), partial: seen.partial }));
    let [anyEnd, partialEnd] = [-Infinity, -Infinity];
    for (const { from, to, partial } of extents.sort((a, b) => a.from - b.from)) {
      if (from < (partial ? anyEnd : partialEnd)) return true;
      anyEnd = Math.max(anyEnd, to);
      if (partial) partialEnd = Math.max(partialEnd, to);
    }
    return false;
  });
}
