/** An error beyond this many times the mean one counts as if it were that large. */
const OUTLIER = 2;

/** Gaussian elimination, which needs no pivoting on a positive definite matrix. It uses up its arguments. */
function solve(matrix: Float64Array, right: Float64Array): number[] {
  const n = right.length;
  for (let i = 0; i < n; i++) {
    for (let j = i + 1; j < n; j++) {
      const factor = matrix[i * n + j] / matrix[i * n + i];
      for (let k = j; k < n; k++) matrix[j * n + k] -= factor * matrix[i * n + k];
      right[j] -= factor * right[i];
    }
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) right[i] -= matrix[i * n + k] * right[k];
    right[i] /= matrix[i * n + i];
  }
  return [...right];
}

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
    coefficients = solve(matrix, right);
  }
  return coefficients;
}
