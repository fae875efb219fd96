import { NoPlanError } from '../errors.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Problem } from '../scheduler/problem.js';
import type { Schedule } from '../scheduler/schedule.js';
import { SolverProcess } from '../scheduler/solver-process.js';
import { validatePlan } from '../simulator/validator/validate.js';
import type { BackendName } from '../solver/backend.js';
import { SECOND } from '../time.js';
import { conditionsOf, describeViolation } from './conditions.js';
import type { RunOptions } from './options.js';

export type Timed = Schedule & { readonly seconds: number };

const SOLVE_SECONDS = 300;

/** A valid schedule, or why there is none. */
async function solveOne(
  solver: SolverProcess,
  scenario: Scenario,
  problem: Problem,
  options: RunOptions,
): Promise<Timed | string> {
  const began = performance.now();
  const result = await solver.schedule({
    problem,
    goal: 'prove',
    gap: options.gap,
    seconds: options.timeLimit ?? SOLVE_SECONDS,
  });
  if (result.status === 'failed') return result.reason;
  const [violation] = validatePlan(conditionsOf(scenario, problem.inflowM3s), result.plan);
  return violation
    ? `the plan is not valid: ${describeViolation(violation)}`
    : { ...result, seconds: (performance.now() - began) / SECOND };
}

/** Proves a plan for each problem. Two processes share them, the largest first. */
export async function solveAll(
  scenario: Scenario,
  problems: readonly Problem[],
  options: RunOptions,
): Promise<[BackendName, (Timed | string)[]]> {
  const solvers = [0, 1].map(() => new SolverProcess(options.backend));
  const stop = (): void => {
    for (const solver of solvers) solver.close();
  };
  options.signal?.addEventListener('abort', stop);
  const results: (Timed | string)[] = [];
  const coefficients = ({ grid }: Problem): number => grid.knots.length * (grid.degree + 1);
  const queue = [...problems.keys()].sort((a, b) => coefficients(problems[b]) - coefficients(problems[a]));
  try {
    const [backend] = await Promise.all(solvers.map((solver) => solver.start()));
    options.onProgress?.(0, problems.length);
    await Promise.all(
      solvers.map(async (solver) => {
        for (let i = queue.shift(); i !== undefined && !options.signal?.aborted; i = queue.shift()) {
          results[i] = await solveOne(solver, scenario, problems[i], options);
          options.onProgress?.(results.filter(Boolean).length, problems.length);
        }
      }),
    );
    if (options.signal?.aborted) throw new NoPlanError('interrupted before the plans were ready');
    return [backend, results];
  } finally {
    options.signal?.removeEventListener('abort', stop);
    stop();
  }
}
