/** constant + Σ weight × column. A column may occur more than once. */
export interface Expression {
  readonly constant: number;
  readonly columns: readonly number[];
  readonly weights: readonly number[];
}

export type Term = readonly [weight: number, expression: Expression];

export function constant(value: number): Expression {
  return { constant: value, columns: [], weights: [] };
}

export const ZERO = constant(0);
export const ONE = constant(1);

export function isConstant(expression: Expression): boolean {
  return expression.columns.length === 0;
}

/** Σ weight × expression. */
export function combine(terms: readonly Term[]): Expression {
  const result = { constant: 0, columns: [] as number[], weights: [] as number[] };
  for (const [weight, expression] of terms) {
    if (weight === 0) continue;
    result.constant += weight * expression.constant;
    for (let i = 0; i < expression.columns.length; i++) {
      result.columns.push(expression.columns[i]);
      result.weights.push(weight * expression.weights[i]);
    }
  }
  return result;
}

export function sum(expressions: readonly Expression[]): Expression {
  return combine(expressions.map((expression) => [1, expression]));
}

export function times(weight: number, expression: Expression): Expression {
  return combine([[weight, expression]]);
}

export function plus(left: Expression, weight: number, right: Expression): Expression {
  return combine([
    [1, left],
    [weight, right],
  ]);
}

export function minus(left: Expression, right: Expression): Expression {
  return plus(left, -1, right);
}

/** The point a `share` of the way from `from` to `to`. */
export function between(from: Expression, to: Expression, share: number): Expression {
  return plus(times(1 - share, from), share, to);
}

export function evaluate(expression: Expression, values: ArrayLike<number>): number {
  let result = expression.constant;
  for (let i = 0; i < expression.columns.length; i++) {
    result += expression.weights[i] * values[expression.columns[i]];
  }
  return result;
}
