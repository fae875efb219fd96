import type { Plan } from '../plan/plan.js';
import { joinPlans } from '../plan/splice.js';
import type { Operation, Results } from '../results/results.js';
import type { Scenario } from '../scenario/scenario.js';
import { ruledBy, type ScheduleRule, schedulesOf } from '../scenario/schedules.js';
import { reservoirsOf } from '../scenario/system.js';
import { validationContext } from '../simulator/validator/context.js';
import { validateDelivery } from '../simulator/validator/machines.js';
import { describeViolation } from '../simulator/validator/rules.js';
import { validatePlan } from '../simulator/validator/validate.js';

export interface Dispatches {
  /** By schedule: the set-points that were executed, as one plan. */
  readonly plans: ReadonlyMap<string, Plan>;
  /** Likewise, what the validator finds in those, and in what the machines delivered. */
  readonly violations: ReadonlyMap<string, readonly string[]>;
}

/** A rival that sat out for a while has a dispatch from its return on. */
function unbroken(executed: readonly Operation[]): Operation[] {
  const resumed = executed.findLastIndex(
    ({ piece }, i) => piece.knots[0] !== executed[i - 1]?.piece.knots[1],
  );
  return executed.slice(resumed);
}

/** Per schedule, in the order of `schedulesOf`. */
function executedIn(scenario: Scenario, frames: readonly Results[]): [ScheduleRule, Operation[]][] {
  return schedulesOf(scenario).map((rule, n) => {
    const own = frames.map((frame) =>
      n === 0 ? frame : frame.rivals?.find(({ schedule }) => schedule === rule.name),
    );
    return [rule, unbroken(own.flatMap((results) => results?.operation ?? []))];
  });
}

/** The dispatches of any stretch of a run, which are not validated. */
export function executedPlans(scenario: Scenario, frames: readonly Results[]): Map<string, Plan> {
  return new Map(
    executedIn(scenario, frames)
      .filter(([, executed]) => executed.length > 0)
      .map(([{ name }, executed]) => [name, joinPlans(executed.map(({ piece }) => piece))]),
  );
}

export function dispatchesOf(scenario: Scenario, frames: readonly Results[], openedAt?: number): Dispatches {
  const plans = executedPlans(scenario, frames);
  const start = openedAt ?? frames.find(({ operation }) => operation)?.time;
  const violations = executedIn(scenario, frames).map(([rule, executed]): [string, string[]] => {
    const plan = plans.get(rule.name);
    if (!plan) return [rule.name, []];
    const inflow = reservoirsOf(scenario.system).map((_, m) => executed.map(({ inflowM3s }) => inflowM3s[m]));
    const context = validationContext(ruledBy(scenario, rule), inflow, start);
    // A resumed run may have been under `delivery: instant` until it stopped.
    const delivered = executed.slice(executed.findLastIndex(({ isPhysical }) => !isPhysical) + 1);
    const found = [...validatePlan(context, plan), ...validateDelivery(scenario.system, delivered)];
    return [rule.name, found.sort((a, b) => a.time - b.time).map(describeViolation)];
  });
  return { plans, violations: new Map(violations) };
}
