import { type Fault, suggestion } from './faults.js';
import { name } from './fields.js';
import type { Scenario } from './scenario.js';
import type { ScheduleKeys } from './schedule-schema.js';
import { BUILT_IN, longestRampMinutes, schedulesOf } from './schedules.js';

function* keyFaults(
  schedule: string,
  own: ScheduleKeys,
  horizonHours: number,
): Generator<[keyof ScheduleKeys, string]> {
  const fixed = BUILT_IN.get(schedule) ?? {};
  const { shape, stepMinutes, replanMinutes = 0 } = { ...own, ...fixed };
  const rampMinutes = longestRampMinutes(own);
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
    if (!own && !BUILT_IN.has(schedule))
      yield { path, message: `leaves out no schedule; ${suggestion(schedule, [...BUILT_IN.keys()])}` };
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
