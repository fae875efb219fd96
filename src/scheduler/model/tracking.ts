// Economic tracking: supply may miss the fitted forecast, at the cost that the imbalance is expected to have.
import { type Expression, minus, sum } from '../../solver/expression.js';
import { mean, total } from '../../support/numbers.js';
import { SAMPLE } from '../../support/time.js';
import type { AreaTracking } from '../problem/problem.js';
import { type Context, curveOf, type ModelCurve, shareOf } from './context.js';

/** The middle of each tenth of a normal error, in mean absolute errors. */
const ERRORS = [0.157, 0.483, 0.845, 1.299, 2.062].flatMap((error) => [-error, error]);
/** The tenths that make one outcome each. A plan lies near the middle, so that is told apart most finely. */
const BINS = [0, 3, 4, 5, 6, 7, 10];

/** By how much the load will lie above the fitted forecast, and how likely that is. */
interface Outcome {
  readonly mw: number;
  readonly chance: number;
}

/** Those of one interval. Around a step, the forecast's own samples are spread too. */
function outcomesOf(
  context: Context,
  area: number,
  h: number,
  { errorMw, samplesMw }: AreaTracking,
): Outcome[] {
  const { knots, degree } = context.grid;
  const [from, to] = [h, h + 1].map((i) => (knots[i] - knots[0]) / SAMPLE);
  const spread =
    degree === 0 && samplesMw ? samplesMw.slice(from, to).map((mw) => mw - context.loadMw[area][h][0]) : [0];
  if (errorMw === 0) return spread.map((mw) => ({ mw, chance: 1 / spread.length }));
  const all = spread.flatMap((mw) => ERRORS.map((error) => mw + error * errorMw)).sort((a, b) => a - b);
  return BINS.slice(1).map((end, n) => ({
    mw: mean(all.slice(BINS[n] * spread.length, end * spread.length)),
    chance: (end - BINS[n]) / ERRORS.length,
  }));
}

interface Stretch {
  readonly mw: number;
  /** The chance that a further miss adds to the imbalance. Otherwise it takes from it. */
  readonly adds: number;
}

/** The stretches of a miss in the direction `sign`, from zero outwards. */
function stretchesOf(outcomes: readonly Outcome[], sign: number): Stretch[] {
  const turns = outcomes.map(({ mw }) => -sign * mw).filter((mw) => mw > 1e-6);
  const edges = [0, ...new Set(turns.sort((a, b) => a - b)), Infinity];
  return edges.slice(1).map((edge, n) => ({
    mw: edge - edges[n],
    adds: total(outcomes.map(({ mw, chance }) => (-sign * mw <= Math.max(1e-6, edges[n]) ? chance : 0))),
  }));
}

export interface ChosenMiss {
  readonly shortfall: ModelCurve;
  /** What is left short, and what is over. */
  readonly parts: readonly ModelCurve[];
}

/**
 * Each MWh that is left to others costs the reference price, and the premium in as many outcomes as it makes worse. A miss
 * that is worse in all counts among the penalties, so that a rolling step revises its commitment when those grow.
 */
export function chosenMiss(context: Context, area: number, tracking: AreaTracking): ChosenMiss {
  const { builder, grid, penalties } = context;
  const intervals = grid.knots.slice(1).map((knot, h) => {
    const during = (prices: readonly number[]): number =>
      mean(prices.slice((grid.knots[h] - grid.knots[0]) / SAMPLE, (knot - grid.knots[0]) / SAMPLE));
    const [reference, up, down] = [tracking.referencePerMwh, tracking.upPerMwh, tracking.downPerMwh].map(
      during,
    );
    return { reference, up, down: Math.max(down, -up), outcomes: outcomesOf(context, area, h, tracking) };
  });
  const parts = [1, -1].map((sign) => {
    const stretches = intervals.map(({ outcomes }) => stretchesOf(outcomes, sign));
    return curveOf(context, (h): Expression => {
      const { reference, up, down } = intervals[h];
      const [worse, better] = sign > 0 ? [up, down] : [down, up];
      const columns = stretches[h].map(({ mw, adds }) => {
        const column = builder.variable(0, mw);
        builder.addCost(
          (sign * reference + adds * worse - (1 - adds) * better) * shareOf(context, h),
          column,
        );
        if (mw === Infinity) penalties.push([((up + down) / 2) * shareOf(context, h), column]);
        return column;
      });
      return sum(columns);
    });
  });
  return { shortfall: curveOf(context, (h, k) => minus(parts[0][h][k], parts[1][h][k])), parts };
}
