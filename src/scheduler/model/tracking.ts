// Economic tracking: supply may miss the fitted forecast, at the cost that the imbalance is expected to have.
import { type Expression, minus, sum } from '../../solver/expression.js';
import { mean } from '../../support/numbers.js';
import { SAMPLE } from '../../support/time.js';
import type { AreaTracking } from '../problem/problem.js';
import { type Context, curveOf, type ModelCurve, shareOf } from './context.js';

/** The middle of each fifth of a normal error, in mean absolute errors. */
const ERRORS = [-1.606, -0.657, 0, 0.657, 1.606];

/**
 * Equally likely amounts by which the load will lie above the fitted forecast in one interval. Around a step, the
 * forecast's own samples are spread too.
 */
function outcomesOf(
  context: Context,
  area: number,
  h: number,
  { errorMw, samplesMw }: AreaTracking,
): number[] {
  const { knots, degree } = context.grid;
  const [from, to] = [h, h + 1].map((i) => (knots[i] - knots[0]) / SAMPLE);
  const spread =
    degree === 0 && samplesMw ? samplesMw.slice(from, to).map((mw) => mw - context.loadMw[area][h][0]) : [0];
  const all = spread.flatMap((mw) => (errorMw > 0 ? ERRORS.map((error) => mw + error * errorMw) : mw));
  all.sort((a, b) => a - b);
  return errorMw > 0
    ? ERRORS.map((_, n) => mean(all.slice(n * spread.length, (n + 1) * spread.length)))
    : all;
}

interface Stretch {
  readonly mw: number;
  /** The share of outcomes in which a further miss adds to the imbalance. In the others it takes from it. */
  readonly adds: number;
}

/** The stretches of a miss in the direction `sign`, from zero outwards. */
function stretchesOf(outcomes: readonly number[], sign: number): Stretch[] {
  const turns = outcomes.map((mw) => -sign * mw);
  const edges = [0, ...new Set(turns.filter((mw) => mw > 1e-6).sort((a, b) => a - b)), Infinity];
  return edges.slice(1).map((edge, n) => ({
    mw: edge - edges[n],
    adds: turns.filter((mw) => mw <= Math.max(1e-6, edges[n])).length / turns.length,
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
