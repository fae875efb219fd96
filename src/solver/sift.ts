// A large LP in which the values of many groups of columns can be guessed, solved without those groups.
import type { Backend } from './backend.js';
import { type Fixing, type Milp, relaxation } from './builder.js';
import { type Limits, type Outcome, solveMilp } from './solve.js';

/** A row with more entries than this is taken to tie several groups together. A wrong guess costs time, and nothing else. */
const LONG_ROW = 18;
const SOME = 1e-6;

/**
 * The LP with its long rows replaced by their prices, which HiGHS solves many times faster. At any prices its optimum is a
 * lower bound of the LP's own.
 */
function withLongRowsPriced(lp: Milp, duals: Float64Array): Milp {
  const [cost, rowLower, rowUpper] = [lp.cost.slice(), lp.rowLower.slice(), lp.rowUpper.slice()];
  let { offset } = lp;
  for (const [row, dual] of duals.entries()) {
    if (lp.starts[row + 1] - lp.starts[row] <= LONG_ROW) continue;
    const limit = dual > 0 ? rowLower[row] : rowUpper[row];
    [rowLower[row], rowUpper[row]] = [-Infinity, Infinity];
    if (!Number.isFinite(limit)) continue;
    offset += dual * limit;
    for (let i = lp.starts[row]; i < lp.starts[row + 1]; i++) cost[lp.indices[i]] -= dual * lp.values[i];
  }
  return { ...lp, offset, cost, rowLower, rowUpper };
}

/**
 * Holds the `guessed` groups at their values, and frees those that would move at the prices that result, until the solution is within
 * `relativeGap` of its bound. That bound holds for the whole LP, however badly the groups were guessed.
 */
export async function sift(
  backend: Backend,
  lp: Milp,
  guessed: readonly (readonly Fixing[])[],
  { relativeGap = 0, ...limits }: Limits,
): Promise<Outcome> {
  const deadline = performance.now() + limits.seconds * 1000;
  const solve = (own: Milp): Promise<Outcome> =>
    solveMilp(backend, own, { ...limits, seconds: (deadline - performance.now()) / 1000 });
  for (let held = guessed; held.length > 0; ) {
    const part = await solve(relaxation(lp, held.flat()));
    const priced = part.solution && (await solve(withLongRowsPriced(lp, part.solution.duals))).solution;
    if (!priced) break;
    if (part.bound - priced.objective <= relativeGap * Math.abs(part.bound) + SOME)
      return { ...part, bound: Math.min(part.bound, priced.objective) };
    const staying = held.filter((group) =>
      group.every(([column, value]) => Math.abs(priced.values[column] - value) < SOME),
    );
    held = staying.length < held.length ? staying : [];
  }
  return solve(lp);
}
