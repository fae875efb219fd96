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

/**
 * The coefficients that best give each row's last number from those before it, drawn towards `prior` as if by
 * `doubt` more rows. Rows with large errors count for less, so a spike or an odd day teaches little.
 */
export function robustRidge(
  rows: readonly Float64Array[],
  prior: readonly number[],
  doubt: number,
): number[] {
  const n = prior.length;
  let coefficients = [...prior];
  for (let round = 0; round < 2; round++) {
    const errors = rows.map((row) =>
      Math.abs(coefficients.reduce((rest, factor, j) => rest - factor * row[j], row[n])),
    );
    const typical = errors.reduce((sum, error) => sum + error, 0) / rows.length;
    if (!(typical > 1e-9)) break;
    const [matrix, right] = [new Float64Array(n * n), new Float64Array(n)];
    for (const [i, row] of rows.entries()) {
      const weight = Math.min(1, (OUTLIER * typical) / errors[i]);
      for (let j = 0; j < n; j++) {
        right[j] += weight * row[j] * row[n];
        for (let k = j; k < n; k++) matrix[j * n + k] += weight * row[j] * row[k];
      }
    }
    const pull = doubt * typical ** 2;
    for (let j = 0; j < n; j++) {
      matrix[j * n + j] += pull;
      right[j] += pull * prior[j];
    }
    coefficients = solve(matrix, right);
  }
  return coefficients;
}
