import {
  combine,
  constant,
  type Expression,
  isConstant,
  minus,
  sum,
  times,
} from '../../solver/expression.js';
import { movementPerMw } from '../problem/penalties.js';
import type { Context } from './context.js';
import type { Production } from './production.js';

/**
 * A centimetre of head makes one generator, or one quarter of an hour, a trifle better than the next. That is far less than
 * the error of its curves, yet a plan would move to and fro for it. So each change of mean output has a small price. Returns their sum.
 */
export function movementCost(
  { builder, system, opening }: Context,
  machines: readonly Production[],
): Expression {
  const moves = system.hydro.flatMap(({ turbine }, g) => {
    if (!turbine) return [];
    const { mw, wasOn, ongoing } = opening.hydro[g];
    const openingMw = wasOn === false && !ongoing ? 0 : mw;
    const means = machines[g].mw.map((piece) => times(1 / piece.length, sum(piece)));
    builder.part('movement', g);
    return means.flatMap((after, h) => {
      const before = means[h - 1] ?? (openingMw === undefined ? undefined : constant(openingMw));
      if (!before) return [];
      const change = minus(after, before);
      if (isConstant(change)) return constant(Math.abs(change.constant));
      builder.at(h);
      const [rise, fall] = [builder.variable(0, Infinity), builder.variable(0, Infinity)];
      builder.equal(change, minus(rise, fall));
      return [rise, fall];
    });
  });
  const cost = combine(moves.map((mw) => [movementPerMw(system), mw]));
  builder.addCost(1, cost);
  return cost;
}
