import { constantPiece, type Piece } from '../../curves/bernstein.js';
import { pieceOver } from '../../curves/spline.js';
import { perInterval, type TradeRange, tradeRanges, valuesOver } from '../../plan/known.js';
import { unitPlan } from '../../plan/plan.js';
import { type Known, varyingName } from '../../scenario/varying.js';
import { constant, type Expression, isConstant, minus, plus, ZERO } from '../../solver/expression.js';
import { clamp, mean } from '../../support/numbers.js';
import { floorTo, MINUTE, SAMPLE } from '../../support/time.js';
import { softPerMwh } from '../problem/penalties.js';
import { type Context, chargeSeries, curveOf, type ModelCurve, shareOf, softMiss } from './context.js';
import { lagBehind } from './lag.js';
import type { ThermalModel } from './thermal.js';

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

/** The trade that the plan in force has for an interval, if the gate of the block that it opens in has closed. A first plan has `closedMw`. */
function closedTrade(
  { system, grid, inForce, continues, anchor = 0, madeAt = -Infinity }: Context,
  index: number,
  h: number,
): Piece | undefined {
  const { id, stepMinutes = 0, gateClosureMinutes, closedMw } = system.markets[index];
  const [from, to] = [grid.knots[h], grid.knots[h + 1]];
  const [first, end] = [from, to].map((time) => (time - grid.knots[0]) / SAMPLE);
  if (!continues && closedMw && end <= closedMw.length)
    return constantPiece(mean(closedMw.slice(first, end)));
  if (!gateClosureMinutes || !inForce || to > inForce.knots[inForce.knots.length - 1]) return undefined;
  const closes = floorTo(from, stepMinutes * MINUTE, anchor) - gateClosureMinutes * MINUTE;
  return closes < madeAt
    ? pieceOver(inForce.knots, unitPlan(inForce, 'markets', id).mw, from, to)
    : undefined;
}

/** One column for each block, unless it has begun or its gate has closed, and for each coefficient where trade follows any curve. */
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
    else if (opens || changes) {
      const fixed = least === most ? least : closedTrade(context, index, h)?.[k];
      latest = fixed === undefined ? builder.variable(least, most) : constant(clamp(fixed, least, most));
    }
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

/** Per interval: the mean price of its block, as far as that lies in the window. */
function blockPrices({ grid }: Context, traded: ModelCurve, prices: readonly number[]): number[] {
  const blocks = new Map<Expression, number[]>();
  for (const [h, own] of perInterval(grid.knots, prices).entries())
    blocks.set(traded[h][0], [...(blocks.get(traded[h][0]) ?? []), ...own]);
  return traded.map(([mw]) => mean(blocks.get(mw) as number[]));
}

/** The times at which the trade may jump. A first window's opening is one if a plant has a state to come from. */
function edgesOf(context: Context, index: number, traded: ModelCurve): number[] {
  const { system, grid, opening, anchor = 0, continues } = context;
  const [from] = grid.knots;
  const inside = grid.knots.filter((_, h) => h > 0 && h < traded.length && traded[h][0] !== traded[h - 1][3]);
  const { stepMinutes } = system.markets[index];
  if (continues) return [stepMinutes ? floorTo(from, stepMinutes * MINUTE, anchor) : from, ...inside];
  const isHeld =
    opening.thermal.some(({ settled }) => settled.length > 0) ||
    opening.hydro.some(({ on }) => on !== undefined);
  return isHeld ? [from, ...inside] : inside;
}

/** A miss in one direction that lasts for `hours`. It costs the premium up to `lag`, and a penalty beyond that. */
function missWithin(context: Context, hours: number, premium: number, lag?: Expression): Expression {
  const { builder, system } = context;
  const beyond = lag ? softMiss(context, softPerMwh(system) * hours) : ZERO;
  const most = lag ? builder.reach(lag, 1) : Infinity;
  if (most <= 0) return beyond;
  const allowed = builder.variable(0, most);
  if (lag && !isConstant(lag)) builder.atMost(allowed, lag);
  builder.addCost(premium * hours, allowed);
  return plus(allowed, 1, beyond);
}

/**
 * Plants cannot jump as a block does, so around each edge the area may take more or less than is traded, at a premium, for as
 * long as they need to follow. Any other miss has a penalty, and so has one beside a trade that is made. A miss is
 * valued at its block's mean price, so that it cannot gain from prices within the block, and it never carries the area past
 * the market's limits. Under economic tracking, the area's own miss serves instead.
 */
export function market(context: Context, index: number, thermal: readonly ThermalModel[]): MarketModel {
  const { builder, system, grid, outages, tracking, premiumPerMwh } = context;
  const own = system.markets[index];
  const known = context.samples.known as Known;
  const prices = known[varyingName('markets', own.id, 'pricePerMwh')];
  const ranges = tradeRanges(grid.knots, known, own, outages);
  const spreads = valuesOver(grid.knots, known, 'markets', own, 'spreadPerMwh') as number[];
  builder.part('market', index);
  const traded = tradeCurve(context, index, ranges);
  chargeSeries(context, prices, traded);
  builder.part('spread', index);
  chargeSpread(context, traded, spreads);
  if (tracking) return { mw: traded, traded };

  const usual = Math.max(1, mean(perInterval(grid.knots, prices).map((part) => Math.abs(mean(part)))));
  const given = premiumPerMwh?.[system.areas.findIndex(({ id }) => id === own.area)];
  const premium = given === undefined ? PREMIUM_SHARE * usual : Math.max(given, usual / 1000);
  const worth = blockPrices(context, traded, prices);
  const lagAt = lagBehind(context, own.area, edgesOf(context, index, traded), thermal);
  builder.part('beside the trade', index);
  const mw = curveOf(context, (h, k) => {
    const { least, most, made } = ranges[h];
    if (!made && !isInBlock(context, index, h)) return traded[h][k];
    const hours = shareOf(context, h);
    const lags = made ? [ZERO, ZERO] : lagAt(h, k);
    const [short, over] = lags.map((lag) => missWithin(context, hours, premium + spreads[h] / 2, lag));
    builder.addCost(worth[h] * hours, minus(short, over));
    const taken = plus(traded[h][k], 1, minus(short, over));
    if (!made) builder.within(least, taken, most);
    return taken;
  });
  return { mw, traded };
}
