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

interface Sum {
  constant: number;
  readonly columns: number[];
  readonly weights: number[];
}

function emptySum(): Sum {
  return { constant: 0, columns: [], weights: [] };
}

/** Models are built anew at every step, so this is written to allocate nothing but the result. */
function addTo(result: Sum, weight: number, { constant, columns, weights }: Expression): Sum {
  if (weight === 0) return result;
  result.constant += weight * constant;
  for (let i = 0; i < columns.length; i++) {
    result.columns.push(columns[i]);
    result.weights.push(weight * weights[i]);
  }
  return result;
}

/** Σ weight × expression. */
export function combine(terms: readonly Term[]): Expression {
  const result = emptySum();
  for (const term of terms) addTo(result, term[0], term[1]);
  return result;
}

export function sum(expressions: readonly Expression[]): Expression {
  const result = emptySum();
  for (const expression of expressions) addTo(result, 1, expression);
  return result;
}

export function times(weight: number, expression: Expression): Expression {
  return addTo(emptySum(), weight, expression);
}

export function plus(left: Expression, weight: number, right: Expression): Expression {
  return addTo(addTo(emptySum(), 1, left), weight, right);
}

export function minus(left: Expression, right: Expression): Expression {
  return plus(left, -1, right);
}

/** The point a `share` of the way from `from` to `to`. */
export function between(from: Expression, to: Expression, share: number): Expression {
  return addTo(addTo(emptySum(), 1 - share, from), share, to);
}

export function evaluate(expression: Expression, values: ArrayLike<number>): number {
  let result = expression.constant;
  for (let i = 0; i < expression.columns.length; i++) {
    result += expression.weights[i] * values[expression.columns[i]];
  }
  return result;
}
