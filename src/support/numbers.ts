export function total(values: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

export function mean(values: readonly number[]): number {
  return total(values) / values.length;
}

export function clamp(value: number, lower: number, upper: number): number {
  return Math.min(upper, Math.max(lower, value));
}

/** For messages: at most `digits` decimals, without trailing zeros. */
export function rounded(value: number, digits = 3): number {
  return Number(value.toFixed(digits));
}

/** Of an even count, the upper of the middle two. */
export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
