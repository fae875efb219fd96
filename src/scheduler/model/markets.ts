import { perInterval, type TradeRange, tradeRanges, valuesOver } from '../../plan/known.js';
import { type Known, varyingName } from '../../scenario/varying.js';
import { constant, type Expression, minus, plus, ZERO } from '../../solver/expression.js';
import { clamp, mean } from '../../support/numbers.js';
import { MINUTE } from '../../support/time.js';
import { softPerMwh } from '../problem/penalties.js';
import { type Context, chargeSeries, curveOf, type ModelCurve, shareOf, softMiss } from './context.js';

export interface MarketModel {
  /** What the area takes, which is negative when it gives. */
  readonly mw: ModelCurve;
  /** What is traded. The rest is imbalance. */
  readonly traded: ModelCurve;
}

/** Without balancing prices, a MWh beside a block is planned to cost this share of a usual price. */
const PREMIUM_SHARE = 0.1;

/** An interval that holds several blocks cannot tell them apart, so its trade follows any curve. */
function isInBlock({ system, grid }: Context, index: number, h: number): boolean {
  return grid.knots[h + 1] - grid.knots[h] <= (system.markets[index].stepMinutes ?? 0) * MINUTE;
}

/** One column for each block, unless it has begun, and for each coefficient where trade follows any curve. */
function tradeCurve(context: Context, index: number, ranges: readonly TradeRange[]): ModelCurve {
  const { builder, system, grid, anchor = 0, opening } = context;
  const { stepMinutes = 0 } = system.markets[index];
  const begun = opening.marketsMw?.[index];
  let latest: Expression = ZERO;
  return curveOf(context, (h, k) => {
    const { least, most } = ranges[h];
    const opens =
      !isInBlock(context, index, h) || (k === 0 && (grid.knots[h] - anchor) % (stepMinutes * MINUTE) === 0);
    const changes = k === 0 && (least !== ranges[h - 1]?.least || most !== ranges[h - 1]?.most);
    if (h === 0 && k === 0 && !opens && begun !== undefined) latest = constant(clamp(begun, least, most));
    else if (opens || changes) latest = least === most ? constant(least) : builder.variable(least, most);
    return latest;
  });
}

function chargeSpread(context: Context, traded: ModelCurve, spreads: readonly number[]): void {
  const { builder } = context;
  const sizes = new Map<Expression, Expression>();
  curveOf(context, (h, k) => {
    const mw = traded[h][k];
    if (spreads[h] === 0) return;
    if (!sizes.has(mw)) {
      const [bought, sold] = [builder.variable(0, Infinity), builder.variable(0, Infinity)];
      builder.equal(mw, minus(bought, sold));
      sizes.set(mw, plus(bought, 1, sold));
    }
    builder.addCost((spreads[h] * shareOf(context, h)) / 2, sizes.get(mw) as Expression);
  });
}

/**
 * No plant can jump as a block does, so the area may take more or less than is traded, at the price and a premium. That
 * never carries it past the market's limits. Beside a trade that is made, the premium is a penalty. Under economic
 * tracking, the area's own miss serves instead.
 */
export function market(context: Context, index: number): MarketModel {
  const { builder, system, grid, outages, tracking, premiumPerMwh } = context;
  const own = system.markets[index];
  const known = context.samples.known as Known;
  const prices = known[varyingName('markets', own.id, 'pricePerMwh')];
  const ranges = tradeRanges(grid.knots, known, own, outages);
  const spreads = valuesOver(grid.knots, known, 'markets', own, 'spreadPerMwh') as number[];
  builder.part('market', index);
  const traded = tradeCurve(context, index, ranges);
  builder.part('spread', index);
  chargeSpread(context, traded, spreads);

  const usual = Math.max(1, mean(perInterval(grid.knots, prices).map((part) => Math.abs(mean(part)))));
  const given = premiumPerMwh?.[system.areas.findIndex(({ id }) => id === own.area)];
  const premium = given === undefined ? PREMIUM_SHARE * usual : Math.max(given, usual / 1000);
  builder.part('beside the trade', index);
  const mw = curveOf(context, (h, k) => {
    const { least, most, made } = ranges[h];
    if (tracking || !(made || isInBlock(context, index, h))) return traded[h][k];
    const [short, over] = [0, 1].map(() => {
      if (made) return softMiss(context, softPerMwh(system) * shareOf(context, h));
      const miss = builder.variable(0, Infinity);
      builder.addCost((premium + spreads[h] / 2) * shareOf(context, h), miss);
      return miss;
    });
    const taken = plus(traded[h][k], 1, minus(short, over));
    if (!made) builder.within(least, taken, most);
    return taken;
  });
  chargeSeries(context, prices, mw);
  return { mw, traded };
}
