import type { Milp } from './builder.js';
import type { Solution } from './solve.js';

/** A smaller dual is the solver's rounding. */
const NO_PRICE = 1e-6;
/** A smaller weight leaves its column free within the solver's tolerance. */
const LEAST_PIVOT = 1e-3;

/** The limits of an LP's rows among its optima: a row with a price stays where it is. */
function heldRows(lp: Milp, duals: Float64Array): Pick<Milp, 'rowLower' | 'rowUpper'> {
  const [rowLower, rowUpper] = [lp.rowLower.slice(), lp.rowUpper.slice()];
  for (let row = 0; row < duals.length; row++) {
    if (duals[row] > NO_PRICE && rowLower[row] > -Infinity) rowUpper[row] = rowLower[row];
    if (duals[row] < -NO_PRICE && rowUpper[row] < Infinity) rowLower[row] = rowUpper[row];
  }
  return { rowLower, rowUpper };
}

/** The row's one column that is not settled, or −1 if it has none or several. */
function onlyOpen({ starts, indices, values }: Milp, row: number, settled: Uint8Array): number {
  let found = -1;
  for (let i = starts[row]; i < starts[row + 1]; i++) {
    if (settled[indices[i]]) continue;
    if (found >= 0 || Math.abs(values[i]) < LEAST_PIVOT) return -1;
    found = indices[i];
  }
  return found;
}

/**
 * Which columns have the same value in every optimum of an LP: those with a reduced cost or with no room, and those that
 * an equation ties to such columns alone.
 */
export function settledColumns(lp: Milp, { duals }: Solution): Uint8Array {
  const reduced = lp.cost.slice();
  for (let row = 0; row < duals.length; row++)
    for (let i = lp.starts[row]; i < lp.starts[row + 1]; i++)
      reduced[lp.indices[i]] -= duals[row] * lp.values[i];
  const settled = new Uint8Array(reduced.length);
  for (let column = 0; column < reduced.length; column++)
    if (Math.abs(reduced[column]) > NO_PRICE || lp.columnLower[column] === lp.columnUpper[column])
      settled[column] = 1;
  const { rowLower, rowUpper } = heldRows(lp, duals);
  // A chain of equations in time is followed in one pass if that runs its way, so the passes take turns.
  const equations = [...rowLower.keys()].filter((row) => rowLower[row] === rowUpper[row]);
  for (let again = true; again; equations.reverse()) {
    again = false;
    for (const row of equations) {
      const column = onlyOpen(lp, row, settled);
      if (column < 0) continue;
      settled[column] = 1;
      again = true;
    }
  }
  return settled;
}

/**
 * `wider` is an LP with more rows and columns after those that `solution` is optimal for. Returns it with those held to
 * their optima: a solution is optimal if it keeps every settled column, and every row with a price, where they are.
 */
export function onOptimalFace(wider: Milp, { values, duals }: Solution, settled: Uint8Array): Milp {
  const [columnLower, columnUpper] = [wider.columnLower.slice(), wider.columnUpper.slice()];
  for (let column = 0; column < settled.length; column++)
    if (settled[column]) columnLower[column] = columnUpper[column] = values[column];
  return { ...wider, columnLower, columnUpper, ...heldRows(wider, duals) };
}
