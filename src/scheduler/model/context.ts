import type { Piece } from '../../curves/bernstein.js';
import { subdivide } from '../../curves/bernstein.js';
import { perInterval, valuesOver } from '../../plan/known.js';
import { UNLIMITED } from '../../scenario/fields.js';
import type { VaryingKey, VaryingSection } from '../../scenario/varying.js';
import { MilpBuilder } from '../../solver/builder.js';
import {
  combine,
  type Expression,
  isConstant,
  minus,
  ONE,
  plus,
  type Term,
  ZERO,
} from '../../solver/expression.js';
import type { Places } from '../../solver/places.js';
import { mean } from '../../support/numbers.js';
import { HOUR } from '../../support/time.js';
import type { Domain } from '../problem/domain.js';
import type { Problem } from '../problem/problem.js';

export interface Context extends Problem {
  readonly builder: MilpBuilder;
  readonly domain: Domain;
  /** The part of the objective that broken soft limits make up. */
  readonly penalties: Term[];
  /** Those of them that last through an interval. */
  readonly misses: { readonly miss: Expression; readonly h: number }[];
  /** By how much orders are missed, and thermal units and cables pass a limit that they learned of too late. An exact balance has none. */
  readonly overruns: Expression[];
  /** Those made so far, in the order of `Domain.directions`. */
  readonly twoWays: TwoWay[];
}

export function newContext(problem: Problem, domain: Domain, places?: Places): Context {
  const builder = new MilpBuilder(places);
  return { ...problem, domain, builder, penalties: [], misses: [], overruns: [], twoWays: [] };
}

/** Per interval, the Bernstein coefficients: four of them, or one in the discrete-time model. */
export type ModelCurve = readonly (readonly Expression[])[];

/** A curve on the context's grid, made one coefficient at a time, in order. Its columns are labelled with their place. */
export function curveOf<Value>(
  { grid, builder }: Problem & Partial<Pick<Context, 'builder'>>,
  make: (h: number, k: number) => Value,
): Value[][] {
  const curve: Value[][] = [];
  for (let h = 0; h < grid.knots.length - 1; h++) {
    const piece: Value[] = new Array(grid.degree + 1);
    for (let k = 0; k <= grid.degree; k++) {
      builder?.at(h, k);
      piece[k] = make(h, k);
    }
    curve.push(piece);
  }
  return curve;
}

/** Adds price × ∫ curve dt to the objective, with time in hours. */
export function chargeIntegral({ builder, grid }: Context, price: number, curve: ModelCurve): void {
  if (price === 0) return;
  for (let h = 0; h < curve.length; h++) {
    const weight = (price * ((grid.knots[h + 1] - grid.knots[h]) / HOUR)) / curve[h].length;
    for (const coefficient of curve[h]) builder.addCost(weight, coefficient);
  }
}

/** The same with a price for each interval. */
export function chargeIntervals(context: Context, prices: readonly number[], curve: ModelCurve): void {
  for (const [h, price] of prices.entries())
    for (const coefficient of curve[h]) context.builder.addCost(price * shareOf(context, h), coefficient);
}

/** Adds ∫ price × curve dt, for a price that has a value for each sample. */
export function chargeSeries(context: Context, prices: readonly number[], curve: ModelCurve): void {
  for (const [h, own] of perInterval(context.grid.knots, prices).entries()) {
    const piece = curve[h];
    const flat = piece.length === 1 || own.every((price) => price === own[0]);
    for (const [k, coefficient] of piece.entries()) {
      const basis = piece.map((_, i) => (i === k ? piece.length : 0));
      const weighed = flat
        ? own
        : own.map((price, n) => price * mean(subdivide(basis, n / own.length, (n + 1) / own.length)));
      context.builder.addCost(mean(weighed) * shareOf(context, h), coefficient);
    }
  }
}

/** A key's value in each interval, whether it varies or not. Nothing if the unit has none. */
export function valuesOf(
  { system, grid, samples }: Problem,
  section: VaryingSection,
  index: number,
  key: VaryingKey,
): number[] | undefined {
  return valuesOver(grid.knots, samples.known, section, system[section][index], key);
}

/** Per interval: the most of a reserve product that can be sold at a price above zero. */
export function sellableMw(problem: Problem, p: number): number[] {
  const [prices, limits] = (['sellPerMwh', 'maxSellMw'] as const).map((key) =>
    valuesOf(problem, 'reserves', p, key),
  );
  return problem.grid.knots.slice(1).map((_, h) => (prices?.[h] ? (limits?.[h] ?? UNLIMITED) : 0));
}

/** By how much a soft limit is missed, at that price. */
export function softMiss({ builder, penalties }: Context, price: number, most = Infinity): Expression {
  const miss = builder.variable(0, most);
  builder.addCost(price, miss);
  penalties.push([price, miss]);
  return miss;
}

/** The same for one coefficient of the interval `h`, at a price per hour. */
export function lastingMiss(context: Context, h: number, price: number, most = Infinity): Expression {
  const miss = softMiss(context, price * shareOf(context, h), most);
  context.misses.push({ miss, h });
  return miss;
}

/** The hours that one coefficient of an interval stands for in an integral. */
export function shareOf({ grid }: Problem, h: number): number {
  return (grid.knots[h + 1] - grid.knots[h]) / HOUR / (grid.degree + 1);
}

/** Applies a linear map of pieces, such as a subdivision, to a piece of expressions. */
export function mapped(piece: readonly Expression[], map: (piece: Piece) => Piece): Expression[] {
  const images = piece.map((_, i) => map(piece.map((_, k) => Number(k === i))));
  return images[0].map((_, k) => combine(piece.map((coefficient, i) => [images[i][k], coefficient])));
}

export interface Transition {
  readonly start: Expression;
  readonly stop: Expression;
}

/** The paper's s↑ and s↓ between two on/off states. They are whole whenever the states are. */
export function transition(builder: MilpBuilder, before: Expression, after: Expression): Transition {
  const withStop = (start: Expression): Transition => ({
    start,
    stop: plus(start, -1, minus(after, before)),
  });
  if (before === after) return { start: ZERO, stop: ZERO };
  if (isConstant(before)) {
    return before.constant ? { start: ZERO, stop: minus(ONE, after) } : { start: after, stop: ZERO };
  }
  if (isConstant(after)) {
    return after.constant ? { start: minus(ONE, before), stop: ZERO } : { start: ZERO, stop: before };
  }
  const change = withStop(builder.variable(0, 1));
  builder.atMost(ZERO, change.stop);
  builder.atMost(change.start, after);
  builder.atMost(change.start, minus(ONE, before));
  return change;
}

/** A signed flow as `forward` less `back`, neither of which is negative. */
export interface TwoWay {
  readonly forward: ModelCurve;
  readonly back: ModelCurve;
  /** Per interval: 1 for forward. */
  readonly direction: readonly Expression[];
  /** It is a pump, for which forward is on and back is off. Off is always possible. */
  readonly canRest?: true;
}
