import type { Plan } from '../plan/plan.js';
import { joinPlans } from '../plan/splice.js';
import type { Executed, Results } from '../results/results.js';
import type { Scenario } from '../scenario/scenario.js';
import { ruledBy, schedulesOf } from '../scenario/schedules.js';
import { validationContext } from '../simulator/validator/context.js';
import { describeViolation } from '../simulator/validator/rules.js';
import { validatePlan } from '../simulator/validator/validate.js';

export interface Dispatches {
  /** By schedule: what was executed, as one plan. */
  readonly plans: ReadonlyMap<string, Plan>;
  /** Likewise, what the validator finds in it. */
  readonly violations: ReadonlyMap<string, readonly string[]>;
}

/** A rival that sat out for a while has a dispatch from its return on. */
function unbroken(executed: readonly Executed[]): Executed[] {
  const resumed = executed.findLastIndex(
    ({ piece }, i) => piece.knots[0] !== executed[i - 1]?.piece.knots[1],
  );
  return executed.slice(resumed);
}

export function dispatchesOf(scenario: Scenario, frames: readonly Results[], openedAt?: number): Dispatches {
  const [plans, violations] = [new Map<string, Plan>(), new Map<string, string[]>()];
  const start = openedAt ?? frames.find(({ operation }) => operation)?.time;
  for (const [n, rule] of schedulesOf(scenario).entries()) {
    const own = frames.map((frame) =>
      n === 0 ? frame : frame.rivals?.find(({ schedule }) => schedule === rule.name),
    );
    const executed = unbroken(own.flatMap((results) => results?.operation ?? []));
    violations.set(rule.name, []);
    if (executed.length === 0) continue;
    const plan = joinPlans(executed.map(({ piece }) => piece));
    const inflow = scenario.system.hydro.map((_, m) => executed.map(({ inflowM3s }) => inflowM3s[m]));
    const context = validationContext(ruledBy(scenario, rule), inflow, start);
    plans.set(rule.name, plan);
    violations.set(rule.name, validatePlan(context, plan).map(describeViolation));
  }
  return { plans, violations };
}
