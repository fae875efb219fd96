import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MilpBuilder } from '../../src/solver/builder.js';
import { sum, times } from '../../src/solver/expression.js';
import { sift } from '../../src/solver/sift.js';
import { solveMilp } from '../../src/solver/solve.js';
import { wasm } from '../support/in-process.js';

/** Units that are on for some share of three hours, and meet a load and a reserve together. */
function fleet(units, loads) {
  const builder = new MilpBuilder();
  const parts = units.map(({ maxMw, perMwh, perHour }) => {
    const on = builder.variable(0, 1);
    const mw = loads.map(() => builder.variable(0, maxMw));
    builder.addCost(perHour * loads.length, on);
    for (const own of mw) {
      builder.addCost(perMwh, own);
      builder.sandwich(times(0.3 * maxMw, on), own, times(maxMw, on));
    }
    return { on, mw };
  });
  for (const [h, load] of loads.entries()) builder.within(load, sum(parts.map(({ mw }) => mw[h])), load);
  const running = sum(parts.map(({ on }, j) => times(units[j].maxMw, on)));
  builder.within(1.1 * Math.max(...loads), running, Infinity);
  return { lp: builder.build(), columns: parts.map(({ on }) => on.columns[0]) };
}

const whole = (min, max) => fc.integer({ min, max });
const anyUnit = fc.record({
  maxMw: whole(20, 100),
  perMwh: whole(10, 90),
  perHour: whole(0, 500),
  guess: fc.constantFrom(0, 1, undefined),
});

test('whatever is guessed, the bound is true and the solution within the gap', async () => {
  const property = fc.asyncProperty(
    fc.array(anyUnit, { minLength: 25, maxLength: 25 }),
    fc.array(whole(250, 600), { minLength: 3, maxLength: 3 }),
    fc.constantFrom(0, 0.05, 0.5),
    async (units, loads, relativeGap) => {
      const { lp, columns } = fleet(units, loads);
      const guessed = units.flatMap(({ guess }, j) => (guess === undefined ? [] : [[[columns[j], guess]]]));
      const exact = await solveMilp(wasm, lp, { seconds: 60 });
      const { status, bound, solution } = await sift(wasm, lp, guessed, { seconds: 60, relativeGap });
      expect(status).toBe(exact.status);
      if (!solution) return;
      expect(bound).toBeLessThan(exact.bound + 1e-4);
      expect(solution.objective).toBeGreaterThan(exact.bound - 1e-4);
      expect(solution.objective - bound).toBeLessThan(relativeGap * solution.objective + 1e-4);
    },
  );
  await fc.assert(property, { numRuns: 60, seed: 1 });
});

test('a right guess is proven without solving the whole LP', async () => {
  const units = Array.from({ length: 25 }, (_, j) => ({ maxMw: 100, perMwh: 10 + j, perHour: 100 }));
  const { lp, columns } = fleet(units, [300, 400, 500]);
  const wholeOnes = [];
  const watched = {
    run(milp, ...rest) {
      wholeOnes.push(milp.columnUpper[columns[24]] === 1 && milp.rowLower.at(-1) > -Infinity);
      return wasm.run(milp, ...rest);
    },
  };
  const dear = columns.slice(10).map((column) => [[column, 0]]);
  const { bound } = await sift(watched, lp, dear, { seconds: 60 });
  expect(wholeOnes).toEqual([false, false]);
  expect(bound).toBeCloseTo((await solveMilp(wasm, lp, { seconds: 60 })).bound, 4);
});
