// The schedules that a run compares, and the rule by which each is planned.
import { z } from 'zod';
import { ceilTo, MINUTE } from '../support/time.js';
import type { Fault } from './document.js';
import { amount, minutes, name, optional } from './fields.js';
import type { Horizon, Scenario } from './scenario.js';

const wholeSamples = amount.multipleOf(5, 'must be a multiple of 5 minutes, the length of a sample');
export const leadMinutes = wholeSamples.max(2880, 'must be at most 2880, two days');
export const tracking = z.enum(['exact', 'economic'], 'must be exact or economic');
const shape = z.enum(['steps', 'curves'], 'must be steps or curves');
const length = minutes.max(1440, 'must be at most 1440, a day');

const keys = z.strictObject({
  shape: optional(shape, 'Flat steps, or cubic curves.', 'required for a schedule of your own'),
  stepMinutes: optional(
    length,
    'The length of a step, or of an interval of the curves.',
    'required for steps; `horizon.stepMinutes` for curves',
  ),
  rampMinutes: optional(amount, 'The length of a straight ramp that is centred on each change of step.', 0),
  replanMinutes: optional(
    minutes,
    'The time between two plans.',
    "`stepMinutes` for steps, or the scenario's",
  ),
  leadMinutes: optional(leadMinutes, 'How long before it takes effect a plan is made.', 0),
  tracking: optional(tracking, 'Whether supply may miss the forecast where that pays.', "the scenario's"),
});
type Keys = z.output<typeof keys>;

export const schedules = z.record(
  z.string(),
  z.union([z.literal(false), keys], 'must be false, or the keys of a schedule'),
);
export type Schedules = z.output<typeof schedules>;

export interface ScheduleRule extends Required<Keys> {
  readonly name: string;
}

/** A scenario as one of its schedules sees it: with that schedule's knots and pace. */
export interface Ruled extends Scenario {
  readonly rule: ScheduleRule;
}

const BUILT_IN = new Map<string, Keys>([
  ['continuous', { shape: 'curves' }],
  ['steps60', { shape: 'steps', stepMinutes: 60 }],
  ['steps15', { shape: 'steps', stepMinutes: 15 }],
]);

export function isBuiltIn(schedule: string): boolean {
  return BUILT_IN.has(schedule);
}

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
    };
  });
}

/** The length of the intervals in which steps are run. Units follow a ramp in steps of one sample. */
export function runMinutes({ stepMinutes, rampMinutes }: ScheduleRule): number {
  return rampMinutes > 0 ? 5 : stepMinutes;
}

/** The clock of a schedule's steps, and the lengths of a step and of its ramp. */
export function stairsOf({ anchor, rule }: Ruled): Record<'anchor' | 'step' | 'ramp', number> {
  return { anchor, step: rule.stepMinutes * MINUTE, ramp: rule.rampMinutes * MINUTE };
}

/** A start in steps takes whole steps, and is otherwise no slower than one in curves, nor than an hour. */
export function commitmentInSteps({ commitmentMinutes }: Horizon, stepMinutes: number): number {
  return ceilTo(Math.min(commitmentMinutes, 60), stepMinutes);
}

/** Beyond the next two hours, 5-minute steps look ahead in quarters of an hour, as curves do in longer intervals. */
function horizonOf(horizon: Horizon, rule: ScheduleRule): Horizon {
  const { hours, fine } = horizon;
  const { stepMinutes, replanMinutes } = rule;
  if (rule.shape === 'curves') {
    if (stepMinutes === horizon.stepMinutes) return horizon;
    const commitmentMinutes = ceilTo(horizon.commitmentMinutes, stepMinutes);
    const fits = fine && stepMinutes % fine.stepMinutes === 0;
    return { hours, stepMinutes, commitmentMinutes, ...(fits && { fine }) };
  }
  const commitmentMinutes = commitmentInSteps(horizon, stepMinutes);
  return {
    hours,
    stepMinutes: stepMinutes === 5 && commitmentMinutes % 15 === 0 ? 15 : stepMinutes,
    commitmentMinutes,
    fine: { stepMinutes: runMinutes(rule), hours: Math.max(2, (replanMinutes + stepMinutes) / 60) },
  };
}

export function ruledBy(scenario: Scenario, rule: ScheduleRule): Ruled {
  return { ...scenario, rule, horizon: horizonOf(scenario.horizon, rule), replanMinutes: rule.replanMinutes };
}

function* keyFaults(schedule: string, own: Keys, horizonHours: number): Generator<[keyof Keys, string]> {
  const fixed = BUILT_IN.get(schedule) ?? {};
  const { shape, stepMinutes, rampMinutes = 0, replanMinutes = 0 } = { ...own, ...fixed };
  for (const key of ['shape', 'stepMinutes'] as const)
    if (fixed[key] !== undefined && (own[key] ?? fixed[key]) !== fixed[key])
      yield [key, `is always ${fixed[key]} for ${schedule}; give this schedule another name`];
  if (!shape) yield ['shape', 'is missing; write steps or curves'];
  if (shape === 'steps' && !stepMinutes) yield ['stepMinutes', 'is missing; say how long a step is'];
  if (shape === 'curves' && rampMinutes > 0) yield ['rampMinutes', 'applies to steps alone; remove it'];
  if (shape === 'steps' && rampMinutes > (stepMinutes ?? Infinity))
    yield ['rampMinutes', `must not be longer than a step (${stepMinutes})`];
  if (replanMinutes > horizonHours * 60)
    yield ['replanMinutes', 'is longer than the horizon; shorten it or raise horizon.hours'];
}

function nameFault(schedule: string, all: readonly string[]): string | undefined {
  if (schedule === 'live') return "is the name of the operator's own schedule; choose another";
  const twin = all.find((other) => other !== schedule && other.toLowerCase() === schedule.toLowerCase());
  if (twin && !BUILT_IN.has(schedule))
    return `differs from "${twin}" in case alone, so their files could be the same; choose another name`;
  if (Buffer.byteLength(schedule) > 64) return 'is too long for the name of a file; keep to 64 bytes';
  return name.safeParse(schedule).error?.issues[0].message;
}

export function* scheduleFaults(scenario: Scenario): Generator<Fault> {
  const named = Object.entries(scenario.schedules ?? {});
  const rules = schedulesOf(scenario);
  const names = rules.map((rule) => rule.name);
  if (rules.length === 0) yield { path: ['schedules'], message: 'leaves out every schedule; keep one' };
  for (const [schedule, own] of named) {
    const path = ['schedules', schedule];
    const message = nameFault(schedule, names);
    if (message && own) yield { path, message };
    for (const [key, message] of own ? keyFaults(schedule, own, scenario.horizon.hours) : [])
      yield { path: [...path, key], message };
  }
  const economic = rules.find((rule) => rule.tracking === 'economic');
  if (economic && !scenario.balancing)
    yield {
      path: scenario.tracking === 'economic' ? ['tracking'] : ['schedules', economic.name, 'tracking'],
      message: 'is economic, which needs the prices of balancing; add balancing.upPerMwh and downPerMwh',
    };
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
