import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wholeDomain } from '../../src/scheduler/domain.js';
import { buildModel } from '../../src/scheduler/model/model.js';
import { solveMilp } from '../../src/solver/solve.js';
import { rolled, solved, wasm } from '../support/in-process.js';
import { randomCase, writeCase } from '../support/random-system.js';

const seed = Number(process.env.HYDROTWIN_SEED ?? 1);
const forAll = (numRuns, check) =>
  fc.assert(fc.asyncProperty(randomCase, check), { seed, numRuns, endOnFailure: true });

test('random small systems give valid plans, with the optimum between their bound and their objective', () =>
  forAll(40, async (keys) => {
    const { problem, objective, bound, slackMwh } = await solved(writeCase(keys), { gap: 0.01 });
    const whole = buildModel(
      { ...problem, exactBalance: slackMwh < 1e-6 },
      wholeDomain(problem, 'integer'),
      true,
    );
    const optimum = (await solveMilp(wasm, whole.milp, { seconds: 300 })).solution.objective + whole.baseline;
    expect(bound).toBeLessThanOrEqual(optimum + 1e-2);
    expect(objective).toBeGreaterThanOrEqual(optimum - 1e-2);
    expect(objective - bound).toBeLessThanOrEqual(0.01 * Math.abs(objective - whole.baseline) + 1e-2);
  }));

test('random small systems give valid plans of steps', () =>
  forAll(15, async (keys) => {
    for (const stepMinutes of [60, 15])
      expect((await solved(writeCase(keys), { stepMinutes, gap: 0.01 })).plan.steps).toBe(true);
  }));

test('random small systems roll without a fallback, into a valid dispatch', () =>
  forAll(15, async (keys) => {
    const { violations, results } = await rolled(writeCase(keys, { forecast: 'learned', span: [-30, 3] }));
    expect(results.flatMap(({ replanning }) => replanning?.fallback ?? [])).toEqual([]);
    expect(violations).toEqual([]);
  }));
