import { constant, type Expression, minus, ONE, times, ZERO } from '../../solver/expression.js';
import { isLargeNetwork } from '../problem/network.js';
import type { Context, ModelCurve, TwoWay } from './context.js';

/**
 * Losses need the size of a flow, and the size of a cubic is a cubic only while it keeps its sign. So the flow has one
 * direction in each interval, which also keeps a plan from burning a surplus by going both ways at once.
 */
export function twoWay(context: Context, flow: ModelCurve, [least, most]: readonly [number, number]): TwoWay {
  const { builder, domain, twoWays } = context;
  const given = domain.directions === 'integer' ? undefined : domain.directions?.[twoWays.length];
  const [direction, keepsRows] = [[] as Expression[], isLargeNetwork(context)];
  builder.part('direction', twoWays.length);
  const forward = flow.map((piece, h) => {
    const fixed = given?.[h];
    // A large network keeps the rows and columns of a fixed direction, so that its LP can start from the last one's basis.
    if (fixed !== undefined && !keepsRows) {
      direction.push(constant(fixed));
      for (const mw of piece) builder.within(fixed ? 0 : -Infinity, mw, fixed ? Infinity : 0);
      return piece.map((mw) => (fixed ? mw : ZERO));
    }
    builder.at(h);
    const ahead = builder.variable(fixed ?? 0, fixed ?? 1, domain.directions === 'integer');
    direction.push(fixed === undefined ? ahead : constant(fixed));
    return piece.map((mw, k) => {
      builder.at(h, k);
      const part = builder.variable(0, most);
      const back = minus(part, mw);
      for (const room of [
        minus(part, times(most, ahead)),
        minus(ZERO, back),
        minus(back, times(-least, minus(ONE, ahead))),
      ])
        builder.within(-Infinity, room, 0, keepsRows);
      return part;
    });
  });
  const back = flow.map((piece, h) =>
    piece.map((mw, k) => (forward[h][k] === mw ? ZERO : minus(forward[h][k], mw))),
  );
  twoWays.push({ forward, back, direction });
  return { forward, back, direction };
}
