/** Weighted linear least squares in which every equation touches four consecutive unknowns. */
export class BandedLeastSquares {
  /** Row i holds the normal matrix from column i to column i + 3. */
  private readonly band: number[][];
  private readonly right: number[];

  /** The first unknowns take the `given` values. */
  constructor(
    private readonly size: number,
    private readonly given: readonly number[],
  ) {
    this.band = Array.from({ length: size }, (_, i) => [i < given.length ? 1 : 0, 0, 0, 0]);
    this.right = Array.from({ length: size }, (_, i) => given[i] ?? 0);
  }

  add(first: number, factors: readonly number[], target: number, weight: number): void {
    const free = Math.max(0, this.given.length - first);
    let rest = target;
    for (let i = 0; i < free; i++) rest -= factors[i] * this.given[first + i];
    for (let i = free; i < 4; i++) {
      this.right[first + i] += weight * factors[i] * rest;
      for (let j = i; j < 4; j++) this.band[first + i][j - i] += weight * factors[i] * factors[j];
    }
  }

  /** Gaussian elimination, which needs no pivoting on a positive definite matrix. Call it once. */
  solve(): number[] {
    const { band, right, size } = this;
    for (let i = 0; i < size; i++) {
      for (let j = 1; j < 4 && i + j < size; j++) {
        const factor = band[i][j] / band[i][0];
        for (let k = j; k < 4; k++) band[i + j][k - j] -= factor * band[i][k];
        right[i + j] -= factor * right[i];
      }
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let j = 1; j < 4 && i + j < size; j++) right[i] -= band[i][j] * right[i + j];
      right[i] /= band[i][0];
    }
    return right;
  }
}
