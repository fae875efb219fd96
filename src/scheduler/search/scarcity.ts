// What a plan's shortfall and prices say of the remedies that are worth their time.

import { longestTime } from '../../scenario/start-times.js';
import { evaluate } from '../../solver/expression.js';
import { mean, total } from '../../support/numbers.js';
import { HOUR, MINUTE } from '../../support/time.js';
import { shareOf } from '../model/context.js';
import { dualOf } from '../model/marginal.js';
import type { Model } from '../model/model.js';
import { curveAt } from '../model/solution.js';
import type { Grid } from '../problem/grid.js';
import { shortfallPerMwh, softPerMwh } from '../problem/penalties.js';
import { ALARMING } from './gap.js';
import { NO_SLACK_MWH, type Solved } from './solved.js';

/** The end of the period that the next revision opens. */
function soonEnds({ problem }: Model): number {
  return problem.grid.nodes[2] ?? Infinity;
}

/** The shortfall and surplus that cannot wait for the next revision. */
export function slackSoonMwh({ model, values }: Solved): number {
  const { knots } = model.problem.grid;
  const until = soonEnds(model);
  const pieces = model.balances.flatMap(({ slack }) =>
    slack.flatMap((curve) => [...curveAt(curve, values).entries()].filter(([h]) => knots[h] < until)),
  );
  return total(pieces.map(([h, piece]) => (mean(piece) * (knots[h + 1] - knots[h])) / HOUR));
}

/** Whether it falls short by more than the little that a new forecast can cause before units have followed. */
export function isScarce(solved: Solved, allowed: number): boolean {
  const price = solved.slackMwh * shortfallPerMwh(solved.model.problem.system);
  return price > ALARMING * allowed || solved.slackMwh > slackSoonMwh(solved) + NO_SLACK_MWH;
}

/**
 * The coefficients, as [interval, index], that can move together: a step, or all that meet at a knot. Curves are tied there,
 * so the duals of those mean something only in sum.
 */
function blocksOf({ degree, knots }: Grid): (readonly [number, number])[][] {
  const intervals = [...knots.keys()].slice(0, -1);
  if (degree === 0) return intervals.map((h) => [[h, 0]]);
  return intervals.map((h) =>
    (
      [
        [h, 2],
        [h, 3],
        [h + 1, 0],
        [h + 1, 1],
      ] as const
    ).filter(([own]) => own < intervals.length),
  );
}

/** Whether an area has a penalty for its price around a coefficient that passes the test. `sign` is 1 if it lacks power. */
function isPenalised(
  { model, duals }: Solved,
  area: string,
  test: (h: number, k: number, sign: number) => boolean,
): boolean {
  const { problem, balances } = model;
  const { rows } = balances[problem.system.areas.findIndex(({ id }) => id === area)];
  const dear = softPerMwh(problem.system);
  return blocksOf(problem.grid).some((block) => {
    const dual = total(block.map(([h, k]) => dualOf(duals, rows[h][k])));
    const shares = block.map(([h]) => shareOf(problem, h));
    // One coefficient may bear the penalty, while the others have a fuel's price, which is a tenth of it at most.
    const limit = dear * (Math.min(...shares) + total(shares) / 10);
    return Math.abs(dual) > limit && block.some(([h, k]) => test(h, k, Math.sign(dual)));
  });
}

/** Whether a little more or less from some plant would spare shortfall. If not, other levels will not either. */
export function hydroCanHelp(solved: Solved): boolean {
  const areas = new Set(solved.model.problem.system.hydro.map(({ area }) => area));
  return [...areas].some((area) => isPenalised(solved, area, () => true));
}

/**
 * Whether some unit is not fully on where power lacks, or is on where there is too much, so soon that the next revision may
 * be too late to change that.
 */
export function thermalCanHelp(solved: Solved): boolean {
  const { model, values } = solved;
  const { system, grid } = model.problem;
  const period = grid.nodes[1] - grid.nodes[0];
  return system.thermal.some((unit, j) =>
    isPenalised(solved, unit.area, (h, k, sign) => {
      const on = evaluate(model.thermal[j].envelope[h][k], values);
      const [change, held] =
        sign > 0 ? (['start', unit.minDownMinutes] as const) : (['stop', unit.minUpMinutes] as const);
      const notice = longestTime(unit, change, period) + held * MINUTE;
      return grid.knots[h] < soonEnds(model) + notice && (sign > 0 ? on < 1 : on > 0);
    }),
  );
}
