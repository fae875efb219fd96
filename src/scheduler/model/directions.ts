import { constant, type Expression, minus, ONE, times, ZERO } from '../../solver/expression.js';
import type { Context, ModelCurve, TwoWay } from './context.js';

/**
 * Losses need the size of a flow, and the size of a cubic is a cubic only while it keeps its sign. So the flow has one
 * direction in each interval, which also keeps a plan from burning a surplus by going both ways at once.
 */
export function twoWay(context: Context, flow: ModelCurve, [least, most]: readonly [number, number]): TwoWay {
  const { builder, domain, twoWays } = context;
  const given = domain.directions === 'integer' ? undefined : domain.directions?.[twoWays.length];
  const direction: Expression[] = [];
  builder.part('direction', twoWays.length);
  const forward = flow.map((piece, h) => {
    const fixed = given?.[h];
    if (fixed !== undefined) {
      direction.push(constant(fixed));
      for (const mw of piece) builder.within(fixed ? 0 : -Infinity, mw, fixed ? Infinity : 0);
      return piece.map((mw) => (fixed ? mw : ZERO));
    }
    builder.at(h);
    const ahead = builder.variable(0, 1, domain.directions === 'integer');
    direction.push(ahead);
    return piece.map((mw, k) => {
      builder.at(h, k);
      const part = builder.variable(0, most);
      builder.atMost(part, times(most, ahead));
      builder.sandwich(ZERO, minus(part, mw), times(-least, minus(ONE, ahead)));
      return part;
    });
  });
  const back = flow.map((piece, h) =>
    piece.map((mw, k) => (forward[h][k] === mw ? ZERO : minus(forward[h][k], mw))),
  );
  twoWays.push({ forward, back, direction });
  return { forward, back, direction };
}
