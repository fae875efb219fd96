import type { Backend, Basis } from './backend.js';
import { type Fixing, type Milp, relaxation } from './builder.js';
import { type Limits, type Outcome, type Solution, solveMilp } from './solve.js';

interface Node {
  readonly fixed: readonly Fixing[];
  /** The parent's objective. */
  readonly bound: number;
  readonly parent?: Solution;
}

const WHOLE = 1e-6;

/** Of the fractional binaries with the largest `weights`, the middle one, which splits a run of equals in two. */
function branchingColumn(
  binaries: readonly number[],
  values: Float64Array,
  weights: ReadonlyMap<number, number>,
): number | undefined {
  const score = (column: number): number => {
    const apart = Math.min(values[column], 1 - values[column]);
    return apart > WHOLE ? apart * (weights.get(column) ?? 1) : 0;
  };
  const top = binaries.reduce((most, column) => Math.max(most, score(column)), 0);
  const tied = binaries.filter((column) => top > 0 && score(column) > 0.999 * top);
  return tied[Math.floor(tied.length / 2)];
}

/**
 * Plain branch and bound over LPs, for a few binaries on a large LP whose relaxation is already tight. There HiGHS's
 * own rounds of cuts take as long as dozens of these nodes. It dives to a first solution, and then takes
 * the node with the lowest bound, `maxNodes` times at most.
 */
export async function branchAndBound(
  backend: Backend,
  milp: Milp,
  limits: Pick<Limits, 'seconds' | 'relativeGap' | 'maxNodes' | 'basis'>,
  weights: ReadonlyMap<number, number>,
): Promise<Outcome & { readonly rootBasis?: Basis }> {
  const { relativeGap = 0, maxNodes = Infinity } = limits;
  const deadline = performance.now() + limits.seconds * 1000;
  const binaries = [...milp.integrality.keys()].filter((column) => milp.integrality[column]);
  const open: Node[] = [{ fixed: [], bound: -Infinity }];
  let best: Solution | undefined;
  let cutoff = Infinity;
  let rootBasis: Basis | undefined;
  const outcome = (status: Outcome['status']): Outcome & { rootBasis?: Basis } => ({
    status,
    rootBasis,
    bound: open.reduce((least, node) => Math.min(least, node.bound), cutoff),
    solution: best,
  });

  // A dive fixes a binary at each node, so one that takes twice as many nodes has lost its way.
  let left = 2 * binaries.length + 1;
  for (; open.length > 0; left--) {
    if (best) open.sort((a, b) => b.bound - a.bound);
    const node = open[open.length - 1];
    if (best && node.bound >= cutoff - relativeGap * Math.abs(cutoff) - 1e-6) return outcome('optimal');
    if (left <= 0) return outcome('unfinished');
    const seconds = (deadline - performance.now()) / 1000;
    const { status, solution } = await solveMilp(backend, relaxation(milp, node.fixed), {
      seconds,
      start: node.parent?.values,
      basis: node.parent?.basis ?? limits.basis,
    });
    rootBasis ??= solution?.basis;
    if (!solution && status !== 'infeasible') return outcome(status);
    open.pop();
    if (!solution || solution.objective >= cutoff) continue;
    const column = branchingColumn(binaries, solution.values, weights);
    if (column === undefined) {
      if (!best) left = maxNodes + 1;
      [best, cutoff] = [solution, solution.objective];
      continue;
    }
    // The last is taken first, and a unit that is on can seldom make the rest infeasible.
    for (const value of [0, 1])
      open.push({
        fixed: [...node.fixed, [column, value]],
        bound: solution.objective,
        parent: solution,
      });
  }
  return outcome(best ? 'optimal' : 'infeasible');
}
