import { type Expression, evaluate } from '../../solver/expression.js';
import type { Solution } from '../../solver/solve.js';
import { total } from '../../support/numbers.js';
import type { Model } from '../model/model.js';
import { commitmentAt, earlyWeir, slackMwh } from '../model/solution.js';
import type { Commitment } from '../problem/domain.js';

/** Objectives and bounds in the search are the MILP's own, without `model.baseline`. */
export interface Solved extends Solution {
  readonly model: Model;
  readonly commitment: Commitment;
  /** Shortfall and surplus. */
  readonly slackMwh: number;
  /** It also solves the problem that forbids shortfall. */
  readonly exact: boolean;
  /** The position of a reservoir whose weir it spills over too soon. With one, it is a relaxation and no plan. */
  readonly earlyWeir?: number;
  /** The price of the soft limits that it breaks. */
  readonly penalty: number;
  /** The price of what the load curves gave way by, which no reported objective holds. */
  readonly leewayCost: number;
}

/** Less than this is the solver's rounding. */
export const NO_SLACK_MWH = 1e-6;

export function solvedAt(model: Model, solution: Solution): Solved {
  const at = (expression: Expression): number => evaluate(expression, solution.values);
  const slack = slackMwh(model, solution.values);
  return {
    ...solution,
    model,
    commitment: commitmentAt(model, solution.values),
    slackMwh: slack,
    exact: slack < NO_SLACK_MWH && model.context.overruns.every((mw) => at(mw) < 1e-7),
    earlyWeir: earlyWeir(model, solution.values),
    penalty: at(model.penalty),
    leewayCost: total(model.balances.map(({ shift }) => (shift ? at(shift.cost) : 0))),
  };
}

/**
 * What gaps are shares of: a plan's cost beyond the future cost at the opening volumes, which no constant in the cuts can
 * change, or the whole objective where that is smaller.
 */
export function yardstick({ objective, leewayCost, model }: Solved): number {
  const cost = objective - leewayCost;
  return Math.min(Math.abs(cost), Math.abs(cost + model.baseline));
}

/** A gap in money. */
export function tolerance(gap: number, solved: Solved): number {
  return Math.max(1e-6, gap * yardstick(solved));
}
