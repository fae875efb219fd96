import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Trip } from '../../results/results.js';
import type { Scenario } from '../../scenario/scenario.js';
import { wholeMilp } from '../../scheduler/model/model.js';
import type { Problem } from '../../scheduler/problem/problem.js';
import { outagesOverrun, tripsIn } from '../../scheduler/problem/trips.js';
import type { Schedule } from '../../scheduler/schedule.js';
import { SolverProcess } from '../../scheduler/solver-process.js';
import { validationContext } from '../../simulator/validator/context.js';
import { describeViolation } from '../../simulator/validator/rules.js';
import { validatePlan } from '../../simulator/validator/validate.js';
import { type ModelSize, sizeOf } from '../../solver/builder.js';
import { NoPlanError } from '../../support/errors.js';
import { SECOND } from '../../support/time.js';
import type { RunOptions } from '../common/options.js';

export type Timed = Schedule & {
  readonly problem: Problem;
  readonly seconds: number;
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
  solver: SolverProcess,
  scenario: Scenario,
  problem: Problem,
  options: RunOptions,
  began = performance.now(),
): Promise<Timed | string> {
  const solving = solver.schedule({
    problem,
    goal: 'prove',
    gap: options.gap,
    seconds: options.timeLimit ?? SOLVE_SECONDS,
  });
  const [result, size] = await Promise.all([solving, wholeSize(problem)]);
  if (result.status === 'failed') return result.reason;
  const { tripping = [] } = problem;
  const solved = result.problem ?? problem;
  const overrun =
    problem.grid.degree === 3
      ? outagesOverrun({ ...solved, outages: problem.outages }, result.plan).filter(
          (outage) => !tripping.includes(outage),
        )
      : [];
  if (overrun.length > 0)
    return solveOne(solver, scenario, { ...problem, tripping: [...tripping, ...overrun] }, options, began);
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
        seconds: (performance.now() - began) / SECOND,
        trips: tripsIn(solved, result.plan),
      };
}

/** Warming up a second process costs more than it saves, unless the first problem takes longer than this. */
const SECOND_PROCESS_AFTER = 4 * SECOND;

/** Proves a plan for each problem. Schedules that differ in pace or lead time alone have the same one. */
export async function solveAll(
  first: SolverProcess,
  scenario: Scenario,
  problems: readonly Problem[],
  options: RunOptions,
): Promise<(Timed | string)[]> {
  const second = new SolverProcess(options.backend);
  const stop = (): void => {
    first.close();
    second.close();
  };
  options.signal?.addEventListener('abort', stop);
  try {
    const results: (Timed | string)[] = [];
    const firsts = problems.map((problem) =>
      problems.findIndex((other) => isDeepStrictEqual(other, problem)),
    );
    const queue = [...new Set(firsts)];
    async function solveNext(solver: SolverProcess): Promise<void> {
      const i = queue.shift() as number;
      const result = await solveOne(solver, scenario, problems[i], options);
      for (const [n, first] of firsts.entries()) if (first === i) results[n] = result;
      options.onProgress?.(results.filter(Boolean).length, problems.length);
    }
    async function drain(solver: SolverProcess): Promise<void> {
      while (queue.length > 0 && !options.signal?.aborted) await solveNext(solver);
    }
    options.onProgress?.(0, problems.length);
    const head = solveNext(first);
    const slow = await Promise.race([head, sleep(SECOND_PROCESS_AFTER, true, { ref: false })]);
    await Promise.all([head.then(() => drain(first)), slow && drain(second).then(() => second.close())]);
    if (options.signal?.aborted) throw new NoPlanError('interrupted before the plans were ready');
    return results;
  } finally {
    options.signal?.removeEventListener('abort', stop);
    stop();
  }
}
