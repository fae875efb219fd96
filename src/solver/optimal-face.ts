import type { Milp } from './builder.js';
import type { Solution } from './solve.js';

/** A smaller dual is the solver's rounding. */
const NO_PRICE = 1e-6;

/** Which columns have the same value in every optimum of an LP: those with a reduced cost, or with no room. */
export function settledColumns(lp: Milp, { duals }: Solution): boolean[] {
  const reduced = lp.cost.slice();
  for (let row = 0; row < duals.length; row++)
    for (let i = lp.starts[row]; i < lp.starts[row + 1]; i++)
      reduced[lp.indices[i]] -= duals[row] * lp.values[i];
  return Array.from(
    reduced,
    (cost, column) => Math.abs(cost) > NO_PRICE || lp.columnLower[column] === lp.columnUpper[column],
  );
}

/**
 * `wider` is an LP with more rows and columns after those that `solution` is optimal for. Returns it with those held to
 * their optima: a solution is optimal if it keeps every settled column, and every row with a price, where they are.
 */
export function onOptimalFace(wider: Milp, { values, duals }: Solution, settled: readonly boolean[]): Milp {
  const [columnLower, columnUpper, rowLower, rowUpper] = [
    wider.columnLower,
    wider.columnUpper,
    wider.rowLower,
    wider.rowUpper,
  ].map((bounds) => bounds.slice());
  for (const [column, fixed] of settled.entries())
    if (fixed) columnLower[column] = columnUpper[column] = values[column];
  for (const [row, dual] of duals.entries()) {
    if (dual > NO_PRICE && rowLower[row] > -Infinity) rowUpper[row] = rowLower[row];
    if (dual < -NO_PRICE && rowUpper[row] < Infinity) rowLower[row] = rowUpper[row];
  }
  return { ...wider, columnLower, columnUpper, rowLower, rowUpper };
}
