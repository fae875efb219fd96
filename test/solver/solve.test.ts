import fc from 'fast-check';
import { expect, test } from 'vitest';
import { branchAndBound } from '../../src/solver/branch.js';
import { MilpBuilder, sizeOf } from '../../src/solver/builder.js';
import { constant, minus, plus, sum, times } from '../../src/solver/expression.js';
import { solveMilp } from '../../src/solver/solve.js';
import { wasm } from '../support/in-process.js';

function twoColumns(integer) {
  const builder = new MilpBuilder();
  const [x, y] = [builder.variable(0, 10, integer), builder.variable(0, 10, integer)];
  builder.addCost(-1, sum([times(3, x), times(2, y), constant(5)]));
  builder.within(-Infinity, sum([x, x, y, y]), 7);
  return { builder, x, y };
}

test('an LP gives its optimum, offset included, and its duals', async () => {
  const { solution, bound } = await solveMilp(wasm, twoColumns(false).builder.build(), { seconds: 60 });
  expect([solution.objective, bound, ...solution.values, ...solution.duals]).toEqual([
    -15.5, -15.5, 3.5, 0, -1.5,
  ]);
});

test('a MILP gives whole numbers', async () => {
  const { solution, status } = await solveMilp(wasm, twoColumns(true).builder.build(), { seconds: 60 });
  expect([status, solution.objective]).toEqual(['optimal', -14]);
});

test('a model with a value that is not a number is refused', async () => {
  const { builder, x } = twoColumns(false);
  builder.addCost(NaN, x);
  await expect(solveMilp(wasm, builder.build(), { seconds: 60 })).rejects.toThrow('not a number');
});

test('an LP that fails with its own options is solved again without them', async () => {
  const lp = twoColumns(false).builder.build();
  const { bound } = await solveMilp(wasm, lp, { seconds: 60, options: { simplex_iteration_limit: 0 } });
  expect(bound).toBe(-15.5);
});

test('infeasibility is confirmed without presolve', async () => {
  const { builder, x, y } = twoColumns(true);
  builder.within(5, plus(x, 1, y), Infinity);
  const presolves = [];
  const watched = {
    run(milp, options, ...rest) {
      presolves.push(options.presolve);
      return wasm.run(milp, options, ...rest);
    },
  };
  expect(await solveMilp(watched, builder.build(), { seconds: 60, presolve: true })).toEqual({
    status: 'infeasible',
    bound: Infinity,
  });
  expect(presolves).toEqual([undefined, 'off']);
});

test('a row on one column is a bound, and one on constants is checked at once', () => {
  const { builder, x, y } = twoColumns(false);
  builder.within(-4, plus(times(-2, x), 1e-12, y), -2);
  builder.within(0, minus(y, y), 0);
  const milp = builder.build();
  expect([milp.columnLower[0], milp.columnUpper[0], milp.contradictory]).toEqual([1, 2, false]);
  expect(sizeOf(milp)).toEqual({ binaries: 0, continuous: 2, constraints: 1 });
  builder.equal(constant(1), constant(2));
  expect(builder.build().contradictory).toBe(true);
});

test("branch and bound finds the optimum of HiGHS's own, and a node limit leaves a true bound", async () => {
  const item = fc.tuple(fc.integer({ min: 1, max: 50 }), fc.integer({ min: 1, max: 50 }));
  const property = fc.asyncProperty(
    fc.array(item, { minLength: 3, maxLength: 9 }),
    fc.integer({ min: 1, max: 150 }),
    async (items, needed) => {
      const builder = new MilpBuilder();
      const taken = items.map(() => builder.variable(0, 1, true));
      for (const [i, [cost]] of items.entries()) builder.addCost(cost, taken[i]);
      builder.within(needed, sum(items.map(([, size], i) => times(size, taken[i]))), Infinity);
      const milp = builder.build();
      const { status, bound } = await solveMilp(wasm, milp, { seconds: 60 });
      const [whole, cut] = [
        await branchAndBound(wasm, milp, { seconds: 60 }, new Map()),
        await branchAndBound(wasm, milp, { seconds: 60, maxNodes: 1 }, new Map()),
      ];
      expect([whole.status, whole.solution?.objective ?? Infinity, whole.bound]).toEqual([
        status,
        expect.closeTo(bound, 4),
        expect.closeTo(bound, 4),
      ]);
      expect(cut.bound).toBeLessThanOrEqual(bound + 1e-4);
      const loose = await branchAndBound(
        wasm,
        milp,
        { seconds: 60, absoluteGap: 15, cutoff: bound + 10 },
        new Map(),
      );
      expect(loose.bound).toBeLessThanOrEqual(bound + 1e-4);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

/** HiGHS, with a presolve that cuts off every solution but the start, as it does on some days of RTS-GMLC. */
const overzealous = {
  run(milp, options, start, read) {
    const held = options.presolve === 'off' ? {} : { columnLower: start.values, columnUpper: start.values };
    return wasm.run({ ...milp, ...held }, options, start, read);
  },
};

test('no bound rests on presolve', async () => {
  const [milp, limits] = [twoColumns(true).builder.build(), { seconds: 60, start: Float64Array.of(1, 1) }];
  expect(await solveMilp(overzealous, milp, limits)).toMatchObject({
    bound: -14,
    solution: { objective: -14 },
  });
  expect(await solveMilp(overzealous, milp, { ...limits, presolve: true })).toMatchObject({
    bound: -Infinity,
    solution: { objective: -10 },
  });
});

test('a search that was allowed a gap proves no more than that', async () => {
  const milp = twoColumns(true).builder.build();
  expect((await solveMilp(wasm, milp, { seconds: 60, absoluteGap: 0.5 })).bound).toBe(-14.5);
  expect((await solveMilp(wasm, milp, { seconds: 60, relativeGap: 0.01 })).bound).toBeCloseTo(-14.14, 9);
});
