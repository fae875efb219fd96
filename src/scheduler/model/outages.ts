import { spanOf } from '../../scenario/notices.js';
import type { UnitList } from '../../scenario/system.js';
import { constant, plus, times, ZERO } from '../../solver/expression.js';
import { HOUR } from '../../support/time.js';
import { shortfallPerMwh } from '../problem/penalties.js';
import { capIn } from '../problem/problem.js';
import { type Context, type ModelCurve, softMiss } from './context.js';

/**
 * Holds a unit's curves to what its outages leave. A thermal unit or a cable may be told too late to ramp down in
 * time. It then comes as close as it can, at a price above any shortfall, and is tripped when the outage begins.
 */
export function outageLimits(
  context: Context,
  list: UnitList,
  index: number,
  curves: readonly ModelCurve[],
): void {
  const { builder, system, grid, outages, exactBalance } = context;
  const slow = !exactBalance && (list === 'thermal' || list === 'cables');
  const begun = { ...context, outages: outages.filter((outage) => spanOf(outage)[0] <= grid.knots[0]) };
  const price = (10 * shortfallPerMwh(system) * (grid.knots[grid.knots.length - 1] - grid.knots[0])) / HOUR;
  builder.part(`outage of ${list}`, index);
  for (let h = 0; h < grid.knots.length - 1; h++) {
    const cap = capIn(context, list, index, h);
    if (cap === Infinity) continue;
    builder.at(h);
    const firm = slow ? capIn(begun, list, index, h) : cap;
    const overrun = firm > cap ? softMiss(context, price, firm - cap) : ZERO;
    context.overruns.push(overrun);
    const limit = plus(constant(cap), 1, overrun);
    for (const mw of curves.flatMap((curve) => curve[h])) builder.sandwich(times(-1, limit), mw, limit);
  }
}
