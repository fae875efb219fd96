import type { Milp } from './builder.js';
import type { Solution } from './solve.js';

/** A smaller dual is the solver's rounding. */
const NO_PRICE = 1e-6;

/** Which columns have the same value in every optimum of an LP: those with a reduced cost, or with no room. */
export function settledColumns(lp: Milp, { duals }: Solution): Uint8Array {
  const reduced = lp.cost.slice();
  for (let row = 0; row < duals.length; row++)
    for (let i = lp.starts[row]; i < lp.starts[row + 1]; i++)
      reduced[lp.indices[i]] -= duals[row] * lp.values[i];
  const settled = new Uint8Array(reduced.length);
  for (let column = 0; column < reduced.length; column++)
    if (Math.abs(reduced[column]) > NO_PRICE || lp.columnLower[column] === lp.columnUpper[column])
      settled[column] = 1;
  return settled;
}

/**
 * `wider` is an LP with more rows and columns after those that `solution` is optimal for. Returns it with those held to
 * their optima: a solution is optimal if it keeps every settled column, and every row with a price, where they are.
 */
export function onOptimalFace(wider: Milp, { values, duals }: Solution, settled: Uint8Array): Milp {
  const [columnLower, columnUpper, rowLower, rowUpper] = [
    wider.columnLower,
    wider.columnUpper,
    wider.rowLower,
    wider.rowUpper,
  ].map((bounds) => bounds.slice());
  for (let column = 0; column < settled.length; column++)
    if (settled[column]) columnLower[column] = columnUpper[column] = values[column];
  for (let row = 0; row < duals.length; row++) {
    const dual = duals[row];
    if (dual > NO_PRICE && rowLower[row] > -Infinity) rowUpper[row] = rowLower[row];
    if (dual < -NO_PRICE && rowUpper[row] < Infinity) rowLower[row] = rowUpper[row];
  }
  return { ...wider, columnLower, columnUpper, rowLower, rowUpper };
}
