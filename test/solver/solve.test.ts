import { expect, test } from 'vitest';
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
  expect(await solveMilp(watched, builder.build(), { seconds: 60 })).toEqual({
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
