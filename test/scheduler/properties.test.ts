/** @module-tag slow */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildModel } from '../../src/scheduler/model/model.js';
import { wholeDomain } from '../../src/scheduler/problem/domain.js';
import { solveMilp } from '../../src/solver/solve.js';
import { rolled, solved, wasm } from '../support/in-process.js';
import { randomCase, writeCase } from '../support/random-system.js';
import { richCase, writeRichCase } from '../support/rich-system.js';

const seed = Number(process.env.HYDROTWIN_SEED ?? 1);
const forAll = (numRuns, check, cases = randomCase) =>
  fc.assert(fc.asyncProperty(cases, check), { seed, numRuns, endOnFailure: true });

const KINDS = [
  ["the paper's features", randomCase, writeCase],
  ['every feature', richCase, writeRichCase],
];

test.each(KINDS)(
  'random systems with %s give valid plans, with the optimum between their bound and their objective',
  (_, cases, write) =>
    forAll(
      40,
      async (keys) => {
        const { problem, objective, bound, slackMwh } = await solved(
          write(keys, cases === richCase ? { sudden: false } : {}),
          { gap: 0.01 },
        );
        const whole = buildModel(
          { ...problem, exactBalance: slackMwh < 1e-6 },
          wholeDomain(problem, 'integer'),
          { everyRow: true },
        );
        const optimum =
          (await solveMilp(wasm, whole.milp, { seconds: 300 })).solution.objective + whole.baseline;
        expect(bound).toBeLessThanOrEqual(optimum + 1e-2);
        expect(objective).toBeGreaterThanOrEqual(optimum - 1e-2);
        expect(objective - bound).toBeLessThanOrEqual(0.01 * Math.abs(objective - whole.baseline) + 1e-2);
      },
      cases,
    ),
);

test('random small systems give valid plans of steps', () =>
  forAll(15, async (keys) => {
    for (const stepMinutes of [60, 15])
      expect((await solved(writeCase(keys), { stepMinutes, gap: 0.01 })).plan.steps).toBe(true);
  }));

test.each(KINDS)('random systems with %s roll without a fallback, into a valid dispatch', (_, cases, write) =>
  forAll(
    15,
    async (keys) => {
      const { violations, results } = await rolled(write(keys, { forecast: 'learned', span: [-30, 3] }));
      expect(results.flatMap(({ replanning }) => replanning?.fallback ?? [])).toEqual([]);
      expect(violations).toEqual([]);
    },
    cases,
  ),
);
