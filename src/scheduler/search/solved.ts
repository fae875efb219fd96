import { evaluate } from '../../solver/expression.js';
import type { Solution } from '../../solver/solve.js';
import { total } from '../../support/numbers.js';
import type { Model } from '../model/model.js';
import { commitmentAt, slackMwh } from '../model/solution.js';
import type { Commitment } from '../problem/domain.js';

/** Objectives and bounds in the search are the MILP's own, without `model.baseline`. */
export interface Solved extends Solution {
  readonly model: Model;
  readonly commitment: Commitment;
  /** Shortfall and surplus. */
  readonly slackMwh: number;
  /** The price of the soft limits that it breaks. */
  readonly penalty: number;
  /** The price of what the load curves gave way by, which no reported objective holds. */
  readonly leewayCost: number;
}

/** Less than this is the solver's rounding. */
export const NO_SLACK_MWH = 1e-6;

export function solvedAt(model: Model, solution: Solution): Solved {
  const { values } = solution;
  return {
    ...solution,
    model,
    commitment: commitmentAt(model, values),
    slackMwh: slackMwh(model, values),
    penalty: evaluate(model.penalty, values),
    leewayCost: total(model.balances.map(({ shift }) => (shift ? evaluate(shift.cost, values) : 0))),
  };
}
