import type { Curve } from '../../curves/spline.js';
import { type Plan, unitPlan } from '../../plan/plan.js';
import type { Market } from '../../scenario/system.js';
import { MINUTE } from '../../support/time.js';
import { type Context, differs, outside, shown, type Violation, violation } from './rules.js';

function* checkMarket({ anchor }: Context, plan: Plan, market: Market): Generator<Violation> {
  const { knots } = plan;
  const subject = { name: `markets.${market.id}`, knots };
  const { mw, leastMw, mostMw } = unitPlan(plan, 'markets', market.id);
  const at = (curve: Curve | undefined, i: number, otherwise: number): number => curve?.[i][0] ?? otherwise;
  const rangeIn = (i: number): number[] => [
    at(leastMw, i, -market.maxSellMw),
    at(mostMw, i, market.maxBuyMw),
  ];
  for (const [i, piece] of mw.entries()) {
    const [least, most] = rangeIn(i);
    const beyond = outside(piece, least, most);
    const allowed =
      least === most ? `and not the ${shown(least)} that it must be` : `outside ${least} to ${most}`;
    if (beyond !== undefined)
      yield violation(subject, i, 'limit', `the trade reaches ${shown(beyond)} MW, ${allowed}`);
    if (!market.stepMinutes || knots[i + 1] - knots[i] > market.stepMinutes * MINUTE) continue;
    // A new limit, or a trade that is made, may break a block.
    const goesOn =
      i > 0 &&
      (knots[i] - anchor) % (market.stepMinutes * MINUTE) !== 0 &&
      rangeIn(i - 1).every((limit, side) => limit === rangeIn(i)[side]);
    const flat = goesOn ? mw[i - 1][3] : piece[0];
    if (piece.some((own) => differs(own, flat)))
      yield violation(subject, i, 'block', `the trade leaves ${shown(flat)} MW within a block`);
  }
}

export function* checkMarkets(context: Context, plan: Plan): Generator<Violation> {
  for (const market of context.system.markets) yield* checkMarket(context, plan, market);
}
