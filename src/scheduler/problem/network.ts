// Problems whose work lies in the load flow, and not in the commitment.
import type { Problem } from './problem.js';

/** From this many lines, the simplex takes an iteration for each line and coefficient, and far longer than an interior point. */
const MANY_LINES = 200;

export function isLargeNetwork({ system }: Problem): boolean {
  return system.lines.length >= MANY_LINES;
}

/** No unit can be switched, so all its LPs are much the same. */
export function isFixedNetwork(problem: Problem): boolean {
  const { hydro, thermal } = problem.system;
  return isLargeNetwork(problem) && hydro.length === 0 && thermal.every(({ mustRun }) => mustRun);
}
