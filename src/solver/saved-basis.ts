// A simplex basis by the labels of its columns and rows, from which the LP of another window or commitment can start.
import type { Basis } from './backend.js';
import type { Milp } from './builder.js';
import type { Labelled, Labels } from './labels.js';

/** For each kind in turn, one of HiGHS's statuses per interval, as a digit. A kind that has only the usual one is left out. */
interface Statuses {
  readonly kinds: readonly number[];
  readonly digits: string;
}

/** Plain data, and part of the checkpoint's format. */
export interface SavedBasis {
  readonly intervals: number;
  readonly columns: Statuses;
  readonly rows: Statuses;
}

const [AT_LOWER, BASIC, AT_UPPER, FREE] = [0, 1, 2, 3];
const DIGIT_ZERO = 48;

function save({ kinds, intervals }: Labelled, statuses: Int32Array, count: number, usual: number): Statuses {
  const places = new Map<number, number>();
  for (let i = 0; i < statuses.length; i++)
    if (statuses[i] !== usual && !places.has(kinds[i])) places.set(kinds[i], places.size * count);
  const digits = Buffer.alloc(places.size * count, DIGIT_ZERO + usual);
  for (let i = 0; i < statuses.length; i++)
    if (statuses[i] !== usual)
      digits[(places.get(kinds[i]) as number) + Math.min(count - 1, intervals[i])] = DIGIT_ZERO + statuses[i];
  return { kinds: [...places.keys()], digits: digits.toString('latin1') };
}

export function saveBasis(labels: Labels, { colStatus, rowStatus }: Basis, intervals: number): SavedBasis {
  return {
    intervals,
    columns: save(labels.columns, colStatus, intervals, AT_LOWER),
    rows: save(labels.rows, rowStatus, intervals, BASIC),
  };
}

/**
 * The saved statuses on another LP. `was` gives, for each of its intervals, the one to take them from. HiGHS completes
 * a basis that has too few or too many members.
 */
export function restoreBasis(lp: Milp, labels: Labels, saved: SavedBasis, was: readonly number[]): Basis {
  function restore(
    { kinds, intervals }: Labelled,
    own: Statuses,
    [lower, upper]: readonly Float64Array[],
    usual: number,
  ): Int32Array {
    const places = new Map<number, number>();
    for (let n = 0; n < own.kinds.length; n++) places.set(own.kinds[n], n * saved.intervals);
    const statuses = new Int32Array(kinds.length);
    for (let i = 0; i < kinds.length; i++) {
      const place = places.get(kinds[i]);
      const status =
        place === undefined
          ? usual
          : own.digits.charCodeAt(place + was[Math.min(was.length - 1, intervals[i])]) - DIGIT_ZERO;
      if (status === BASIC) statuses[i] = BASIC;
      else if (upper[i] < Infinity && (status === AT_UPPER || lower[i] === -Infinity)) statuses[i] = AT_UPPER;
      else statuses[i] = lower[i] > -Infinity ? AT_LOWER : FREE;
    }
    return statuses;
  }
  return {
    colStatus: restore(labels.columns, saved.columns, [lp.columnLower, lp.columnUpper], AT_LOWER),
    rowStatus: restore(labels.rows, saved.rows, [lp.rowLower, lp.rowUpper], BASIC),
  };
}
