/** constant + Σ weight × column. A column may occur more than once. */
export interface Expression {
  readonly constant: number;
  readonly columns: readonly number[];
  readonly weights: readonly number[];
}

export type Term = readonly [weight: number, expression: Expression];

const NONE: readonly number[] = [];

export function constant(value: number): Expression {
  return { constant: value, columns: NONE, weights: NONE };
}

export const ZERO = constant(0);
export const ONE = constant(1);

export function isConstant(expression: Expression): boolean {
  return expression.columns.length === 0;
}

/** An expression that is being filled. Models are built anew at every step, so its lists are made at their final size. */
interface Sum {
  constant: number;
  readonly columns: number[];
  readonly weights: number[];
}

function sized(constant: number, size: number): Sum {
  return { constant, columns: new Array(size), weights: new Array(size) };
}

function sizeOf(weight: number, { columns }: Expression): number {
  return weight === 0 ? 0 : columns.length;
}

/** Returns where the next term goes. */
function put(result: Sum, at: number, weight: number, { constant, columns, weights }: Expression): number {
  if (weight === 0) return at;
  result.constant += weight * constant;
  for (let i = 0; i < columns.length; i++) {
    result.columns[at + i] = columns[i];
    result.weights[at + i] = weight * weights[i];
  }
  return at + columns.length;
}

function scaled(constant: number, weight: number, { columns, weights }: Expression): Expression {
  return { constant, columns, weights: weight === 1 ? weights : weights.map((own) => weight * own) };
}

function pair(first: number, left: Expression, second: number, right: Expression): Expression {
  const size = sizeOf(first, left) + sizeOf(second, right);
  const sum = 0 + first * left.constant + second * right.constant;
  if (size === 0) return constant(sum);
  // Expressions are never changed, so one that has the columns of a single term shares its lists.
  if (sizeOf(second, right) === 0) return scaled(sum, first, left);
  if (sizeOf(first, left) === 0) return scaled(sum, second, right);
  const result = sized(0, size);
  put(result, put(result, 0, first, left), second, right);
  return result;
}

/** Σ weight × expression. */
export function combine(terms: readonly Term[]): Expression {
  let size = 0;
  for (const term of terms) size += sizeOf(term[0], term[1]);
  const result = sized(0, size);
  let at = 0;
  for (const term of terms) at = put(result, at, term[0], term[1]);
  return result;
}

/** `base` + Σ weight × the coefficient `k` of each piece. */
export function weighted(
  base: number,
  weights: readonly number[],
  pieces: readonly (readonly Expression[])[],
  k: number,
): Expression {
  let size = 0;
  for (let n = 0; n < pieces.length; n++) size += sizeOf(weights[n], pieces[n][k]);
  const result = sized(base, size);
  for (let n = 0, at = 0; n < pieces.length; n++) at = put(result, at, weights[n], pieces[n][k]);
  return result;
}

export function sum(expressions: readonly Expression[]): Expression {
  return expressions.length === 0 ? ZERO : combine(expressions.map((expression) => [1, expression]));
}

export function times(weight: number, expression: Expression): Expression {
  return pair(weight, expression, 0, ZERO);
}

export function plus(left: Expression, weight: number, right: Expression): Expression {
  return pair(1, left, weight, right);
}

export function minus(left: Expression, right: Expression): Expression {
  return plus(left, -1, right);
}

/** The point a `share` of the way from `from` to `to`. */
export function between(from: Expression, to: Expression, share: number): Expression {
  return pair(1 - share, from, share, to);
}

export function evaluate(expression: Expression, values: ArrayLike<number>): number {
  let result = expression.constant;
  for (let i = 0; i < expression.columns.length; i++) {
    result += expression.weights[i] * values[expression.columns[i]];
  }
  return result;
}
