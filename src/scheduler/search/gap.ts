import type { Solved } from './solved.js';

/** The paper's own. */
export const DEFAULT_GAP = 0.0028;

/**
 * How far a plan may be above the bound. The yardstick is what the plan costs beyond the future cost at the opening
 * volumes, which no constant in the cuts can change, or the whole objective where that is smaller.
 */
export function tolerance(gap: number, { objective, model }: Solved): number {
  return Math.max(1e-6, gap * Math.min(Math.abs(objective), Math.abs(objective + model.baseline)));
}
