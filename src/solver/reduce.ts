import { clamp } from '../support/numbers.js';
import type { Milp } from './builder.js';

export interface Reduced {
  readonly lp: Milp;
  /** The values of all the original's columns, from those of `lp`. */
  expand(values: Float64Array): Float64Array;
}

/**
 * An LP that is known to be feasible, without its fixed columns and the rows that those settle. Where that is most of it,
 * HiGHS would take longer to read it than to solve it.
 */
export function reduceFeasible(whole: Milp): Reduced {
  const { columnLower: lows, columnUpper: highs } = whole;
  const places = new Int32Array(lows.length).fill(-1);
  const columns: number[] = [];
  const [starts, indices, values, rowLower, rowUpper]: number[][] = [[0], [], [], [], []];
  for (let row = 0; row < whole.rowLower.length; row++) {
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
    if (indices.length === starts[starts.length - 1]) continue;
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
