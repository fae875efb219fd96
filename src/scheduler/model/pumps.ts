import { positionIn } from '../../scenario/positions.js';
import { reservoirsOf } from '../../scenario/system.js';
import { constant, type Expression, minus, ONE, times, ZERO } from '../../solver/expression.js';
import { capIn } from '../problem/problem.js';
import { type Context, curveOf, type ModelCurve, transition } from './context.js';
import { gateCurve, relaxedContinuity, type Side } from './continuity.js';

/** Per interval: 1 while it runs. The search settles these as it does the directions of batteries. */
function pumpStates(context: Context, p: number): Expression[] {
  const { builder, domain, grid, twoWays } = context;
  const given = domain.directions === 'integer' ? undefined : domain.directions?.[twoWays.length];
  const on = grid.knots.slice(1).map((_, h) => {
    builder.at(h);
    const fixed = capIn(context, 'pumps', p, h) === 0 ? 0 : given?.[h];
    return fixed === undefined ? builder.variable(0, 1, domain.directions === 'integer') : constant(fixed);
  });
  const [forward, back] = [curveOf(context, (h) => on[h]), curveOf(context, (h) => minus(ONE, on[h]))];
  twoWays.push({ forward, back, direction: on, canRest: true });
  return on;
}

/** The power that a pump takes. With a minimum it is on or off through each interval, and jumps as it starts or stops. */
export function pumpPower(context: Context, p: number): ModelCurve {
  const { builder, system, grid, opening } = context;
  const { minMw = 0, maxMw, from, startupCost = 0 } = system.pumps[p];
  const [openingMw, dry] = [
    opening.pumpsMw[p],
    opening.reservoirs[positionIn(reservoirsOf(system), from)]?.dry,
  ];
  builder.part('pump', p);
  if (minMw === 0) return gateCurve(context, maxMw, openingMw, dry);
  const on = pumpStates(context, p);
  const mw = curveOf(context, (h) => {
    if (minMw === maxMw) return times(maxMw, on[h]);
    const own = builder.variable(0, maxMw);
    builder.sandwich(times(minMw, on[h]), own, times(maxMw, on[h]));
    return own;
  });
  const ran = openingMw !== undefined && openingMw > minMw / 2;
  let before: Side | undefined =
    openingMw === undefined
      ? undefined
      : { on: ran ? ONE : ZERO, mw: constant(ran ? Math.max(minMw, openingMw) : 0) };
  for (const [h, piece] of mw.entries()) {
    builder.at(h);
    if (before && startupCost) builder.addCost(startupCost, transition(builder, before.on, on[h]).start);
    if (before && grid.degree === 3 && minMw < maxMw)
      relaxedContinuity(builder, { minMw, maxMw }, before, { on: on[h], mw: piece[0] });
    before = { on: on[h], mw: piece[grid.degree] };
  }
  return mw;
}
