/**
 * Solves a positive definite system for each of `rights`, in place, by Gaussian elimination, which then needs no pivoting. The
 * matrix lies row by row, and only its upper half is read. It is used up.
 */
export function solvePositive(matrix: Float64Array, rights: readonly Float64Array[]): void {
  const n = Math.sqrt(matrix.length);
  for (let i = 0; i < n; i++) {
    for (let j = i + 1; j < n; j++) {
      const factor = matrix[i * n + j] / matrix[i * n + i];
      if (factor === 0) continue;
      for (let k = j; k < n; k++) matrix[j * n + k] -= factor * matrix[i * n + k];
      for (const right of rights) right[j] -= factor * right[i];
    }
  }
  for (const right of rights) {
    for (let i = n - 1; i >= 0; i--) {
      for (let k = i + 1; k < n; k++) right[i] -= matrix[i * n + k] * right[k];
      right[i] /= matrix[i * n + i];
    }
  }
}
