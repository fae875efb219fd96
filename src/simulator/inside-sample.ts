// Imbalance at the resolution of a load that comes finer than every five minutes.
import { type Piece, subdivide } from '../curves/bernstein.js';
import { type Staircase, staircase } from '../curves/staircase.js';
import type { Imbalance, RealisedLoad } from '../results/imbalance.js';
import { type Ruled, stairsOf } from '../scenario/schedules.js';
import { mean } from '../support/numbers.js';
import { SAMPLE } from '../support/time.js';

/** The straight ramps of a schedule, of which its dispatch holds the 5-minute means. The forecast begins at `first`. */
export function rampShape(scenario: Ruled, first: number, loadMw: readonly number[]): Staircase | undefined {
  return scenario.rule.rampMinutes > 0 ? staircase(stairsOf(scenario), first, loadMw) : undefined;
}

/** Around its mean, the row's supply moves as the piece `supply` does, and as any `ramps` do. */
export function insideSample(
  row: Imbalance,
  { parts }: RealisedLoad,
  supply: Piece,
  ramps?: Staircase,
): Imbalance {
  if (!parts) return row;
  const shape = parts.map((_, i) => {
    const [from, to] = [i, i + 1].map((n) => n / parts.length);
    return (
      mean(subdivide(supply, from, to)) + (ramps?.(row.time + from * SAMPLE, row.time + to * SAMPLE) ?? 0)
    );
  });
  const level = row.supplyMw - mean(shape);
  return { ...row, fineMw: mean(parts.map((mw, i) => Math.abs(mw - level - shape[i]))) };
}
