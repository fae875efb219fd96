import type { Backend, Basis } from './backend.js';
import { type Fixing, type Milp, relaxation } from './builder.js';
import { type Limits, type Outcome, type Solution, solveMilp } from './solve.js';

/** The LP with some binaries fixed. Until it is solved, its bound is its parent's. */
interface Node {
  readonly fixed: readonly Fixing[];
  readonly parent?: Solution;
  bound: number;
  solution?: Solution;
}

export interface BranchLimits extends Omit<Limits, 'relativeGap' | 'start' | 'options'> {
  /** The objective of a solution that is already known. Only a cheaper one is returned. */
  readonly cutoff?: number;
  /** The binaries whose fractions do no harm in a solution, since rounding them would change nothing else. */
  readonly harmless?: (values: Float64Array) => ReadonlySet<number>;
}

type BranchOutcome = Outcome & { readonly rootBasis?: Basis };

const WHOLE = 1e-6;
/** A unit that is on can seldom make the rest infeasible, so a dive rounds up from well below a half. */
const ROUNDS_UP = 0.3;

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
 * Plain branch and bound over warm LPs. On a large LP, HiGHS's own rounds of cuts take as long as hundreds of these nodes, and
 * raise the bound little. It dives by rounding one binary at a time, and tries the other side too where that costs more than
 * the gap. Each further dive begins at the lowest bound. None begins after `maxNodes` LPs, not counting those up to the first
 * solution.
 */
export async function branchAndBound(
  backend: Backend,
  milp: Milp,
  { cutoff: known = Infinity, harmless, ...limits }: BranchLimits,
  weights: ReadonlyMap<number, number>,
): Promise<BranchOutcome> {
  const { absoluteGap = 0, maxNodes = Infinity } = limits;
  const deadline = performance.now() + limits.seconds * 1000;
  const binaries = [...milp.integrality.keys()].filter((column) => milp.integrality[column]);
  let open: Node[] = [];
  let best: Solution | undefined;
  let cutoff = known;
  let rootBasis: Basis | undefined;
  /** Why an LP was left unsolved, which ends the search. */
  let failure: Outcome['status'] | undefined;
  // A dive takes at most two nodes for each binary, so many more mean that it has lost its way.
  let left = known < Infinity ? maxNodes : 4 * binaries.length + 1;
  const mayImprove = ({ bound }: Node): boolean => bound < cutoff - absoluteGap - 1e-6;

  async function solve(node: Node): Promise<void> {
    if (node.solution || failure) return;
    left--;
    const { status, solution, bound } = await solveMilp(backend, relaxation(milp, node.fixed), {
      ...limits,
      // The root is solved in any case, for its basis.
      cutoff: node.parent && cutoff,
      seconds: (deadline - performance.now()) / 1000,
      start: node.parent?.values,
      basis: node.parent?.basis ?? limits.basis,
    });
    rootBasis ??= solution?.basis;
    if (status === 'timeLimit' || status === 'unfinished') failure = status;
    else [node.solution, node.bound] = [solution, bound];
  }

  /** Leaves every node that it does not branch on open, so that the open nodes always hold the bound. */
  async function dive(from: Node): Promise<void> {
    await solve(from);
    for (let node = from; node.solution && !failure; ) {
      const { fixed, solution: parent, bound } = node;
      const ignored = harmless?.(parent.values);
      const column = branchingColumn(
        binaries.filter((binary) => !ignored?.has(binary)),
        parent.values,
        weights,
      );
      if (column === undefined && bound < cutoff - 1e-6) {
        if (cutoff === Infinity) left = maxNodes;
        [best, cutoff] = [parent, bound];
      }
      if (column === undefined || !mayImprove(node)) return;
      const [likely, other] = (parent.values[column] < ROUNDS_UP ? [0, 1] : [1, 0]).map(
        (value): Node => ({ fixed: [...fixed, [column, value]], parent, bound }),
      );
      open = [...open.filter((kept) => kept !== node), other, likely];
      await solve(likely);
      if (likely.bound - bound > absoluteGap + 1e-6) await solve(other);
      node = other.solution && other.bound < likely.bound ? other : likely;
    }
  }

  open.push({ fixed: [], bound: -Infinity });
  do {
    // Until there is a solution, the search backs up from where the last dive ended.
    if (cutoff < Infinity) open.sort((a, b) => b.bound - a.bound);
    const next = open.findLast(mayImprove);
    if (next) await dive(next);
  } while (!failure && left > 0 && open.some(mayImprove));
  const ended = cutoff < Infinity ? 'optimal' : 'infeasible';
  return {
    status: failure ?? (open.some(mayImprove) ? 'unfinished' : ended),
    rootBasis,
    bound: open.reduce((least, { bound }) => Math.min(least, bound), cutoff),
    solution: best,
  };
}
