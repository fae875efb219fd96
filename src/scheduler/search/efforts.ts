import { isTimed } from '../../scenario/start-times.js';
import { wholeDomain } from '../problem/domain.js';
import type { Problem } from '../problem/problem.js';
import type { Effort } from './session.js';

/** HiGHS's MILP solver without the heuristics and restarts that cost more than they find in these models. */
export function plainHighs(limits: Effort): Effort {
  const options = {
    mip_heuristic_run_rins: false,
    mip_heuristic_run_rens: false,
    mip_heuristic_run_root_reduced_cost: false,
    mip_heuristic_run_feasibility_jump: false,
    mip_allow_restart: false,
    mip_pscost_minreliable: 0,
  };
  return { ...limits, options: { ...options, ...limits.options } };
}

/** A rolling step bounds its effort by nodes, so that the same input gives the same plans. */
export const MAX_NODES = 200;
export const QUICK_NODES = 30;

/** Beyond this many, a dive of one LP per binary is slower than HiGHS's cuts. */
const FEW_THERMAL_BINARIES = 300;

export function hasLargeFleet(problem: Problem): boolean {
  return wholeDomain(problem, 'loose').thermal.flat().length > FEW_THERMAL_BINARIES;
}

/** The quickest way to commit a few units. It is bounded by nodes, so the same input gives the same answer. */
export const DIVE: Effort = { overLps: true, relativeGap: 1e-5, maxNodes: 30 };

/** Whether there are hydro levels to choose. */
export function hasLevels({ system }: Problem): boolean {
  return system.hydro.some(({ segments }) => segments.length > 0);
}

/** Whether a revision is slow, and no unit could act on it before the next period, when one is due anyway. */
export function waitsForPeriod(problem: Problem): boolean {
  return hasLargeFleet(problem) && !hasLevels(problem) && !problem.system.thermal.some(isTimed);
}
