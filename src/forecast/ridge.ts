import { solvePositive } from '../support/linear-system.js';

/** An error beyond this many times the mean one counts as if it were that large. */
const OUTLIER = 2;

/** How far the coefficients miss each row's last number. */
function errorsOf(rows: Float64Array, coefficients: readonly number[]): Float64Array {
  const n = coefficients.length;
  const errors = new Float64Array(rows.length / (n + 1));
  for (let i = 0, at = 0; i < errors.length; i++, at += n + 1) {
    let rest = rows[at + n];
    for (let j = 0; j < n; j++) rest -= coefficients[j] * rows[at + j];
    errors[i] = Math.abs(rest);
  }
  return errors;
}

/** Adds the row that begins at `at` to the normal equations. */
function addRow(
  matrix: Float64Array,
  right: Float64Array,
  rows: Float64Array,
  at: number,
  weight: number,
): void {
  const n = right.length;
  for (let j = 0; j < n; j++) {
    const weighted = weight * rows[at + j];
    right[j] += weighted * rows[at + n];
    for (let k = j; k < n; k++) matrix[j * n + k] += weighted * rows[at + k];
  }
}

/**
 * The coefficients that best give each row's last number from those before it, drawn towards `prior` as if by
 * `doubt` more rows. The rows lie end to end. Those with large errors count for less, so a spike or an odd day teaches little.
 */
export function robustRidge(rows: Float64Array, prior: readonly number[], doubt: number): number[] {
  const n = prior.length;
  let coefficients = [...prior];
  for (let round = 0; round < 2; round++) {
    const errors = errorsOf(rows, coefficients);
    let sum = 0;
    for (let i = 0; i < errors.length; i++) sum += errors[i];
    const typical = sum / errors.length;
    if (!(typical > 1e-9)) break;
    const [matrix, right] = [new Float64Array(n * n), new Float64Array(n)];
    for (let i = 0; i < errors.length; i++)
      addRow(matrix, right, rows, i * (n + 1), Math.min(1, (OUTLIER * typical) / errors[i]));
    const pull = doubt * typical ** 2;
    for (let j = 0; j < n; j++) {
      matrix[j * n + j] += pull;
      right[j] += pull * prior[j];
    }
    solvePositive(matrix, [right]);
    coefficients = [...right];
  }
  return coefficients;
}
