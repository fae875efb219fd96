/** Weighted linear least squares in which every equation touches four consecutive unknowns. */
export class BandedLeastSquares {
  /** Row i holds the normal matrix from column i to column i + 3, and begins at 4 × i. */
  private readonly band: Float64Array;
  private readonly right: Float64Array;

  /** The first unknowns take the `given` values. */
  constructor(
    private readonly size: number,
    private readonly given: readonly number[],
  ) {
    this.band = new Float64Array(4 * size);
    this.right = new Float64Array(size);
    for (let i = 0; i < given.length; i++) {
      this.band[4 * i] = 1;
      this.right[i] = given[i];
    }
  }

  add(first: number, factors: readonly number[], target: number, weight: number): void {
    const { band, right, given } = this;
    const free = Math.max(0, given.length - first);
    let rest = target;
    for (let i = 0; i < free; i++) rest -= factors[i] * given[first + i];
    for (let i = free; i < 4; i++) {
      const weighted = weight * factors[i];
      right[first + i] += weighted * rest;
      for (let j = i; j < 4; j++) band[4 * (first + i) + j - i] += weighted * factors[j];
    }
  }

  /** Gaussian elimination, which needs no pivoting on a positive definite matrix. Call it once. */
  solve(): Float64Array {
    const { band, right, size } = this;
    for (let i = 0; i < size; i++) {
      for (let j = 1; j < 4 && i + j < size; j++) {
        const factor = band[4 * i + j] / band[4 * i];
        for (let k = j; k < 4; k++) band[4 * (i + j) + k - j] -= factor * band[4 * i + k];
        right[i + j] -= factor * right[i];
      }
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let j = 1; j < 4 && i + j < size; j++) right[i] -= band[4 * i + j] * right[i + j];
      right[i] /= band[4 * i];
    }
    return right;
  }
}
