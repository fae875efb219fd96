import type { Plan } from '../plan/plan.js';
import { joinPlans } from '../plan/splice.js';
import type { Executed } from '../results/results.js';
import type { Scenario } from '../scenario/scenario.js';
import { validationContext } from '../simulator/validator/context.js';
import { describeViolation } from '../simulator/validator/rules.js';
import { validatePlan } from '../simulator/validator/validate.js';

/** What was executed, as one plan, and what the validator finds in it. */
export function dispatchOf(
  scenario: Scenario,
  executed: readonly Executed[],
  openedAt?: number,
): { plan?: Plan; violations: string[] } {
  if (executed.length === 0) return { violations: [] };
  const plan = joinPlans(executed.map(({ piece }) => piece));
  const inflow = scenario.system.hydro.map((_, m) => executed.map(({ inflowM3s }) => inflowM3s[m]));
  const context = validationContext(scenario, inflow, openedAt ?? plan.knots[0]);
  return { plan, violations: validatePlan(context, plan).map(describeViolation) };
}
