// The schedules that a run compares, and the rule by which each is planned.
import { ceilTo, MINUTE, SAMPLE } from '../support/time.js';
import type { Horizon, Scenario } from './scenario.js';
import type { ScheduleKeys } from './schedule-schema.js';
import { UNIT_LISTS, type UnitList } from './system.js';

export interface ScheduleRule extends Required<ScheduleKeys> {
  readonly name: string;
}

/** A scenario as one of its schedules sees it: with that schedule's knots and pace. */
export interface Ruled extends Scenario {
  readonly rule: ScheduleRule;
}

export const BUILT_IN: ReadonlyMap<string, ScheduleKeys> = new Map([
  ['continuous', { shape: 'curves' }],
  ['steps60', { shape: 'steps', stepMinutes: 60 }],
  ['steps15', { shape: 'steps', stepMinutes: 15 }],
]);

/** The first is the main one, which the others are compared with: `continuous`, unless that is left out. */
export function schedulesOf(scenario: Scenario): ScheduleRule[] {
  const named = new Map(Object.entries(scenario.schedules ?? {}));
  return [...new Set([...BUILT_IN.keys(), ...named.keys()])].flatMap((name) => {
    const given = named.get(name);
    if (given === false) return [];
    const own = { ...BUILT_IN.get(name), ...given };
    const { shape = 'curves', stepMinutes = scenario.horizon.stepMinutes } = own;
    return {
      name,
      shape,
      stepMinutes,
      rampMinutes: own.rampMinutes ?? 0,
      replanMinutes: own.replanMinutes ?? (shape === 'steps' ? stepMinutes : scenario.replanMinutes),
      leadMinutes: own.leadMinutes ?? (name === 'continuous' ? (scenario.leadMinutes ?? 0) : 0),
      tracking: own.tracking ?? scenario.tracking ?? 'exact',
      delivery: own.delivery ?? scenario.delivery ?? 'physical',
    };
  });
}

/** The length of the straight ramp that a schedule orders at each change of step, for one kind of unit. */
export function rampMinutesOf({ rampMinutes = 0 }: ScheduleKeys, list: UnitList): number {
  return typeof rampMinutes === 'number' ? rampMinutes : (rampMinutes[list] ?? 0);
}

export function longestRampMinutes(rule: ScheduleKeys): number {
  return Math.max(...UNIT_LISTS.map((list) => rampMinutesOf(rule, list)));
}

/** How long before a step begins its plan is made, in whole samples: the lead time, and half of the longest ramp. */
export function noticeMinutes(rule: ScheduleRule): number {
  return rule.leadMinutes + ceilTo(longestRampMinutes(rule) / 2, SAMPLE / MINUTE);
}

/** A start in steps takes whole steps, and is otherwise no slower than one in curves, nor than an hour. */
function commitmentInSteps({ commitmentMinutes }: Horizon, stepMinutes: number): number {
  return ceilTo(Math.min(commitmentMinutes, 60), stepMinutes);
}

/** Beyond the next two hours, 5-minute steps look ahead in quarters of an hour, as curves do in longer intervals. */
function horizonOf(scenario: Scenario, rule: ScheduleRule): Horizon {
  const { horizon } = scenario;
  const { hours, fine } = horizon;
  const coarse = (period: number): Pick<Horizon, 'coarse'> =>
    horizon.coarse ? { coarse: horizon.coarse.filter((own) => own.stepMinutes % period === 0) } : {};
  const { stepMinutes, replanMinutes } = rule;
  if (rule.shape === 'curves') {
    if (stepMinutes === horizon.stepMinutes) return horizon;
    const commitmentMinutes = ceilTo(horizon.commitmentMinutes, stepMinutes);
    const fits = fine && stepMinutes % fine.stepMinutes === 0;
    return { hours, stepMinutes, commitmentMinutes, ...(fits && { fine }), ...coarse(commitmentMinutes) };
  }
  const commitmentMinutes = commitmentInSteps(horizon, stepMinutes);
  return {
    hours,
    stepMinutes: stepMinutes === 5 && commitmentMinutes % 15 === 0 ? 15 : stepMinutes,
    commitmentMinutes,
    fine: { stepMinutes, hours: Math.max(2, (replanMinutes + stepMinutes) / 60) },
    ...coarse(commitmentMinutes),
  };
}

export function ruledBy(scenario: Scenario, rule: ScheduleRule): Ruled {
  return { ...scenario, rule, horizon: horizonOf(scenario, rule), replanMinutes: rule.replanMinutes };
}

/** In words that fit in a sentence. */
export function scheduleLabel(schedule: string): string {
  const known = new Map([
    ['continuous', 'the continuous schedule'],
    ['steps60', 'hourly steps'],
    ['steps15', '15-minute steps'],
    ['live', 'the live schedule'],
  ]);
  return known.get(schedule) ?? schedule;
}
