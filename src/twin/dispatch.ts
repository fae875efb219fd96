import type { Plan } from '../plan/plan.js';
import { joinPlans } from '../plan/splice.js';
import type { Executed } from '../results/results.js';
import type { Scenario } from '../scenario/scenario.js';
import { validationContext } from '../simulator/validator/context.js';
import { describeViolation } from '../simulator/validator/rules.js';
import { validatePlan } from '../simulator/validator/validate.js';

/** What was executed, as one plan, and what the validator finds in it. */
export interface Dispatch {
  readonly plan: Plan;
  readonly violations: readonly string[];
}

export function dispatchOf(
  scenario: Scenario,
  executed: readonly Executed[],
  openedAt?: number,
): Dispatch | undefined {
  if (executed.length === 0) return undefined;
  const plan = joinPlans(executed.map(({ piece }) => piece));
  const inflow = scenario.system.hydro.map((_, m) => executed.map(({ inflowM3s }) => inflowM3s[m]));
  const context = validationContext(scenario, inflow, openedAt ?? plan.knots[0]);
  return { plan, violations: validatePlan(context, plan).map(describeViolation) };
}
