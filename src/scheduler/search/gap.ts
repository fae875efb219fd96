import type { Solved } from './solved.js';

/** The paper's own. */
export const DEFAULT_GAP = 0.0028;

/** While rolling, a commitment may stay this many gaps above its bound. Most of that is the bound's fault. */
export const ROLLING_GAPS = 3;

/** A plan that is this many tolerances above its bound is worth the slowest remedies. */
export const ALARMING = 10;

/** The share of a tolerance that a new commitment must save, or the one in force stands. */
export const WORTH_A_CHANGE = 1 / 8;

/**
 * What a plan costs beyond the future cost at the opening volumes, which no constant in the cuts can change, or the whole
 * objective where that is smaller.
 */
function yardstick({ objective, leewayCost, model }: Solved): number {
  const own = objective - leewayCost;
  return Math.min(Math.abs(own), Math.abs(own + model.baseline));
}

/** How far a plan may be above the bound. */
export function tolerance(gap: number, solved: Solved): number {
  return Math.max(1e-6, gap * yardstick(solved));
}

/** How far it is, by the same yardstick, up to 1. */
export function gapTo(bound: number, solved: Solved): number {
  const excess = solved.objective - bound;
  return excess > 1e-6 ? Math.min(1, excess / yardstick(solved)) : 0;
}
