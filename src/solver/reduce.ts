import { clamp } from '../support/numbers.js';
import type { Milp } from './builder.js';

export interface Reduced {
  readonly lp: Milp;
  /** The values of all the original's columns, from those of `lp`. */
  expand(values: Float64Array): Float64Array;
}

/** A smaller weight would blow up the rounding in its row. */
const LEAST_PIVOT = 1e-3;

/** Turns each row with one open column into its bounds, until no more are fixed. Returns which rows are still needed. */
function propagate(
  { starts, indices, values, rowLower, rowUpper }: Milp,
  lows: Float64Array,
  highs: Float64Array,
): Uint8Array {
  const needed = new Uint8Array(rowLower.length).fill(1);
  for (let again = true; again; ) {
    again = false;
    for (let row = 0; row < needed.length; row++) {
      if (!needed[row]) continue;
      let open = 0;
      let last = 0;
      let fixed = 0;
      for (let i = starts[row]; i < starts[row + 1] && open < 2; i++) {
        if (lows[indices[i]] === highs[indices[i]]) fixed += values[i] * lows[indices[i]];
        else [open, last] = [open + 1, i];
      }
      if (open > 1 || (open === 1 && Math.abs(values[last]) < LEAST_PIVOT)) continue;
      needed[row] = 0;
      if (open === 0) continue;
      const column = indices[last];
      const one = clamp((rowLower[row] - fixed) / values[last], lows[column], highs[column]);
      const other = clamp((rowUpper[row] - fixed) / values[last], lows[column], highs[column]);
      lows[column] = Math.min(one, other);
      highs[column] = Math.max(one, other);
      again ||= one === other;
    }
  }
  return needed;
}

/**
 * An LP that is known to be feasible, without its fixed columns and the rows that those settle. Where that is most of it,
 * HiGHS would take longer to read it than to solve it.
 */
export function reduceFeasible(whole: Milp): Reduced {
  const [lows, highs] = [whole.columnLower.slice(), whole.columnUpper.slice()];
  const needed = propagate(whole, lows, highs);
  const places = new Int32Array(lows.length).fill(-1);
  const columns: number[] = [];
  const [starts, indices, values, rowLower, rowUpper]: number[][] = [[0], [], [], [], []];
  for (let row = 0; row < needed.length; row++) {
    if (!needed[row]) continue;
    let fixed = 0;
    for (let i = whole.starts[row]; i < whole.starts[row + 1]; i++) {
      const column = whole.indices[i];
      if (lows[column] === highs[column]) {
        fixed += whole.values[i] * lows[column];
        continue;
      }
      if (places[column] < 0) places[column] = columns.push(column) - 1;
      indices.push(places[column]);
      values.push(whole.values[i]);
    }
    starts.push(indices.length);
    rowLower.push(whole.rowLower[row] - fixed);
    rowUpper.push(whole.rowUpper[row] - fixed);
  }
  const kept = (all: Float64Array): Float64Array => new Float64Array(columns.map((column) => all[column]));
  return {
    lp: {
      offset: 0,
      cost: kept(whole.cost),
      columnLower: kept(lows),
      columnUpper: kept(highs),
      integrality: new Int32Array(columns.length),
      rowLower: new Float64Array(rowLower),
      rowUpper: new Float64Array(rowUpper),
      starts: new Int32Array(starts),
      indices: new Int32Array(indices),
      values: new Float64Array(values),
      contradictory: false,
    },
    expand: (own) =>
      whole.cost.map((cost, column) => {
        if (places[column] >= 0) return own[places[column]];
        return clamp(cost === 0 ? 0 : -cost * Infinity, lows[column], highs[column]);
      }),
  };
}
