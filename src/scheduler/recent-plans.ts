import type { Plan } from '../plan/plan.js';
import type { ScheduleResult } from './schedule.js';
import type { ScheduleRequest } from './search/scheduling.js';

export interface PackedRequest extends ScheduleRequest {
  /** The place of the plan in force among the recent ones, if it was left out. */
  readonly recent?: number;
}

const KEPT = 4;

/**
 * The plan in force is half of a request, and has mostly just come from the same process. Both ends keep the latest plans,
 * so that it need not be sent back.
 */
export class RecentPlans {
  private plans: Plan[] = [];

  add(result: ScheduleResult): void {
    if (result.status === 'planned') this.plans = [result.plan, ...this.plans].slice(0, KEPT);
  }

  pack(request: ScheduleRequest): PackedRequest {
    const recent = this.plans.indexOf(request.problem.inForce as Plan);
    return recent < 0 ? request : { ...request, recent, problem: { ...request.problem, inForce: undefined } };
  }

  unpack({ recent, ...request }: PackedRequest): ScheduleRequest {
    if (recent === undefined) return request;
    return { ...request, problem: { ...request.problem, inForce: this.plans[recent] } };
  }
}
