import type { Plan } from '../plan/plan.js';
import { joinPlans, withCorrections } from '../plan/splice.js';
import type { Trip } from '../results/results.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Problem } from '../scheduler/problem/problem.js';
import { validationContext } from '../simulator/validator/context.js';
import { describeViolation, type Rule } from '../simulator/validator/rules.js';
import { validatePlan } from '../simulator/validator/validate.js';
import type { ScheduleState } from './state.js';

/** What a trip breaks. The validator allows that where the outage begins, but a fallback or a late edit can put the trip off. */
const SEAM_RULES: readonly Rule[] = ['jump', 'kink', 'limit', 'commitment', 'minimum-time'];

/**
 * Checks a plan together with the sample executed before it, so that the seam is checked too. A unit that cannot come
 * down for an outage in time is no fault of the plan: it will be tripped.
 */
export function seamFault(
  scenario: Scenario,
  state: ScheduleState,
  problem: Problem,
  plan: Plan,
  putOff: readonly Trip[],
): string | undefined {
  const [now] = plan.knots;
  const { executed, openedAt = now } = state;
  const measured = executed && scenario.volumes?.length;
  const inflow = problem.inflowM3s.map((ahead, m) => (executed ? [executed.inflowM3s[m], ...ahead] : ahead));
  const corrected = measured ? withCorrections(scenario.system, plan, executed?.piece) : plan;
  const violations = validatePlan(
    {
      ...validationContext(scenario, inflow, openedAt),
      underWay: { time: now, transit: problem.opening.transit },
    },
    executed ? joinPlans([executed.piece, corrected]) : corrected,
  );
  const tripped = (subject: string): boolean => putOff.some(({ unit }) => unit === subject);
  const first = violations.find(({ time, rule, subject }) => {
    if (time < now || (rule === 'outage' && time > now)) return false;
    return !(time === now && tripped(subject) && SEAM_RULES.includes(rule));
  });
  return first && `the plan is not valid: ${describeViolation(first)}`;
}
