import { SAMPLE } from '../../../support/time.js';

/** The most frequent value. A tie goes to five minutes, or else to the smallest. */
export function commonest(values: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const rank = (value: number): number => (value === SAMPLE ? -1 : value);
  return [...counts].sort((a, b) => b[1] - a[1] || rank(a[0]) - rank(b[0]))[0]?.[0];
}
