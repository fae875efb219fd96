import type { Backend, Basis, HighsOptions, HighsRun, Start } from './backend.js';
import type { Milp } from './builder.js';

export interface Limits {
  readonly seconds: number;
  /** Stop when the best solution is this close to the bound. */
  readonly absoluteGap?: number;
  readonly relativeGap?: number;
  readonly maxNodes?: number;
  /** An LP is given up once it is sure to cost more than this, which is then its bound. */
  readonly cutoff?: number;
  readonly start?: Float64Array;
  readonly basis?: Basis;
  /** Further options for HiGHS. An LP that fails with them is solved again without them. */
  readonly options?: HighsOptions;
  /** For a large LP, or one with many fixed columns: HiGHS's own presolve, scaling and pricing. For a MILP: no bound. */
  readonly presolve?: boolean;
  /** For an LP with a large network: an interior point, unless there is a basis to start from. */
  readonly interior?: boolean;
  /** Varies the solver's choices among equals. */
  readonly seed?: number;
}

export interface Solution {
  readonly objective: number;
  readonly values: Float64Array;
  /** One per row. They mean something for an LP only. */
  readonly duals: Float64Array;
  readonly basis?: Basis;
}

export interface Outcome {
  readonly status: 'optimal' | 'infeasible' | 'aboveCutoff' | 'timeLimit' | 'unfinished';
  /** A proven lower bound of the problem that was passed. */
  readonly bound: number;
  readonly solution?: Solution;
}

const STATUS: Readonly<Record<number, Outcome['status']>> = {
  7: 'optimal',
  8: 'infeasible',
  9: 'infeasible',
  13: 'timeLimit',
};
/**
 * The models leave presolve little to remove, and the default pricing is slow to set up from a basis. Their units are
 * already of a size, and HiGHS's own scaling doubles the iterations. An LP that fails so is solved again with the defaults.
 */
export const QUICK_SIMPLEX = { simplex_dual_edge_weight_strategy: 1, simplex_scale_strategy: 0 };
const QUICK_LP = { presolve: 'off', ...QUICK_SIMPLEX };
const FEASIBLE_SOLUTION = 2;
/** How HiGHS reports a node limit. */
const SOLUTION_LIMIT = 16;
const ABOVE_CUTOFF = 11;

/**
 * HiGHS reports its best solution as the bound whenever no node is left, which can happen in two ways that prove less. Presolve
 * may wrongly find that nothing is feasible, and a start then comes back as the optimum, so a presolved MILP gives no bound. And
 * a root that cannot beat the best solution by the given gap is dropped, so no more than that gap is proven.
 */
function provenBound(run: HighsRun, solution: Solution | undefined, limits: Limits): number {
  if (limits.presolve) return -Infinity;
  const reported = run.info('mip_dual_bound');
  if (!solution) return reported;
  const gap = Math.max(limits.absoluteGap ?? 0, (limits.relativeGap ?? 0) * Math.abs(solution.objective));
  return Math.min(reported, solution.objective - gap);
}

function outcomeOf(run: HighsRun, integer: boolean, limits: Limits): Outcome {
  const status = STATUS[run.modelStatus] ?? 'unfinished';
  if (status === 'infeasible') return { status, bound: Infinity };
  if (run.modelStatus === ABOVE_CUTOFF) return { status: 'aboveCutoff', bound: limits.cutoff ?? -Infinity };
  if (status === 'unfinished' && run.modelStatus !== SOLUTION_LIMIT) return { status, bound: -Infinity };
  const objective = run.info('objective_function_value');
  const solved =
    status === 'optimal' || (integer && run.info('primal_solution_status') === FEASIBLE_SOLUTION);
  const solution = solved ? { objective, ...run.solution() } : undefined;
  if (integer) return { status, bound: provenBound(run, solution, limits), solution };
  return { status, bound: solved ? objective : -Infinity, solution };
}

export async function solveMilp(backend: Backend, milp: Milp, limits: Limits): Promise<Outcome> {
  if (milp.contradictory) return { status: 'infeasible', bound: Infinity };
  if (milp.cost.length === 0) {
    const solution = { objective: milp.offset, values: new Float64Array(), duals: new Float64Array() };
    return { status: 'optimal', bound: milp.offset, solution };
  }
  const integer = milp.integrality.includes(1);
  const deadline = performance.now() + limits.seconds * 1000;

  async function attempt(extra: HighsOptions, start: Start): Promise<Outcome> {
    const seconds = (deadline - performance.now()) / 1000;
    if (seconds <= 0) return { status: 'timeLimit', bound: -Infinity };
    const options = {
      output_flag: false,
      time_limit: Math.min(seconds, 1e9),
      mip_rel_gap: limits.relativeGap ?? 0,
      mip_abs_gap: Math.min(1e9, Math.max(limits.absoluteGap ?? 0, 1e-6)),
      mip_max_nodes: limits.maxNodes ?? 2 ** 31 - 1,
      random_seed: limits.seed ?? 0,
      ...(!integer && (limits.cutoff ?? Infinity) < Infinity && { objective_bound: limits.cutoff }),
      ...(integer && limits.options),
      ...extra,
    };
    return backend.run(milp, options, start, (run) => outcomeOf(run, integer, limits));
  }

  const plain = integer ? { presolve: 'off' } : QUICK_LP;
  const method =
    limits.interior && !integer
      ? limits.basis
        ? { ...QUICK_LP, solver: 'simplex' }
        : { solver: 'ipm' }
      : undefined;
  const outcome = await attempt(
    { ...limits.options, ...(method ?? (limits.presolve ? {} : plain)) },
    {
      values: limits.start,
      basis: limits.basis,
    },
  );
  if (integer && !limits.presolve) return outcome;
  // Presolve is known to call feasible problems infeasible, so a failure stands only if it comes with and without.
  const failed =
    outcome.status === 'infeasible' || (outcome.status === 'unfinished' && outcome.bound === -Infinity);
  return failed && !outcome.solution
    ? attempt(
        { ...(limits.presolve && { presolve: 'off' }), ...(method && { solver: 'ipm' }) },
        { values: integer ? limits.start : undefined },
      )
    : outcome;
}
