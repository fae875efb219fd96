import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Trip } from '../../results/results.js';
import type { Scenario } from '../../scenario/scenario.js';
import { wholeMilp } from '../../scheduler/model/model.js';
import type { Problem } from '../../scheduler/problem/problem.js';
import { outagesOverrun, tripsIn } from '../../scheduler/problem/trips.js';
import type { Schedule } from '../../scheduler/schedule.js';
import type { SolverPool } from '../../scheduler/solver-pool.js';
import { validationContext } from '../../simulator/validator/context.js';
import { describeViolation } from '../../simulator/validator/rules.js';
import { validatePlan } from '../../simulator/validator/validate.js';
import { type ModelSize, sizeOf } from '../../solver/builder.js';
import { NoPlanError } from '../../support/errors.js';
import type { RunOptions } from '../common/options.js';

export type Timed = Schedule & {
  readonly problem: Problem;
  readonly size: ModelSize;
  readonly trips: readonly Trip[];
};

export const SOLVE_SECONDS = 300;

/** Counted here, while the solver's process searches. */
async function wholeSize(problem: Problem): Promise<ModelSize> {
  // The request has to leave first.
  await setImmediate();
  return sizeOf(wholeMilp(problem));
}

/** A valid schedule, or why there is none. An outage that a unit cannot come down for takes another, with a trip. */
async function solveOne(
  solver: SolverPool,
  scenario: Scenario,
  problem: Problem,
  options: RunOptions,
  spent = 0,
): Promise<Timed | string> {
  const solving = solver.schedule({
    problem,
    goal: 'prove',
    gap: options.gap,
    seconds: options.timeLimit ?? SOLVE_SECONDS,
  });
  const [result, size] = await Promise.all([solving, wholeSize(problem)]);
  if (result.status === 'failed') return result.reason;
  const seconds = spent + result.seconds;
  const { tripping = [] } = problem;
  const solved = result.problem ?? problem;
  const overrun =
    problem.grid.degree === 3
      ? outagesOverrun({ ...solved, outages: problem.outages }, result.plan).filter(
          (outage) => !tripping.includes(outage),
        )
      : [];
  if (overrun.length > 0)
    return solveOne(solver, scenario, { ...problem, tripping: [...tripping, ...overrun] }, options, seconds);
  const [violation] = validatePlan(
    { ...validationContext(scenario, solved.inflowM3s), commitmentMinutes: problem.commitmentMinutes },
    result.plan,
  );
  return violation
    ? `the plan is not valid: ${describeViolation(violation)}`
    : {
        ...result,
        problem: solved,
        size,
        seconds,
        trips: tripsIn(solved, result.plan),
      };
}

/**
 * Proves a plan for each problem, the first one first, and hands each to `onSolved` as soon as it is there. Schedules that
 * differ in pace or lead time alone have the same one.
 */
export async function solveAll(
  solver: SolverPool,
  scenario: Scenario,
  problems: readonly Problem[],
  options: RunOptions,
  onSolved: (index: number, result: Timed | string) => Promise<void>,
): Promise<(Timed | string)[]> {
  const { signal, onProgress } = options;
  const stop = (): void => solver.close();
  signal?.addEventListener('abort', stop);
  const solving: Promise<Timed | string>[] = [];
  for (const problem of problems) {
    const same = problems.findIndex((other) => isDeepStrictEqual(other, problem));
    solving.push(solving[same] ?? solveOne(solver, scenario, problem, options));
  }
  let done = 0;
  onProgress?.(done, problems.length);
  try {
    const results = await Promise.all(
      solving.map(async (own, i) => {
        const result = await own;
        signal?.throwIfAborted();
        await onSolved(i, result);
        onProgress?.(++done, problems.length);
        return result;
      }),
    );
    signal?.throwIfAborted();
    return results;
  } catch (error) {
    throw signal?.aborted ? new NoPlanError('interrupted before the plans were ready') : error;
  } finally {
    signal?.removeEventListener('abort', stop);
    stop();
  }
}
