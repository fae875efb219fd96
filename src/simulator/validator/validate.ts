import type { Plan } from '../../plan/plan.js';
import { checkHydro } from './hydro.js';
import { checkAreas, checkCables } from './network.js';
import type { Conditions, Violation } from './rules.js';
import { checkThermal } from './thermal.js';
import { checkWater } from './water.js';

/** Every way in which a plan breaks the system's limits, in time order. It shares no constraint code with the model. */
export function validatePlan(conditions: Conditions, plan: Plan): Violation[] {
  return [
    ...checkAreas(conditions.system, plan),
    ...checkCables(conditions.system, plan),
    ...checkThermal(conditions, plan),
    ...checkHydro(conditions, plan),
    ...checkWater(conditions, plan),
  ].sort((a, b) => a.time - b.time);
}
