// How far a rolling window has to see, where units are too slow for the scenario's horizon.
import type { Lasting } from '../../scenario/notices.js';
import { generatorOf, unitKey } from '../../scenario/outages.js';
import type { Horizon, Scenario } from '../../scenario/scenario.js';
import { CHANGES, isTimed, LONGEST_WINDOW, longestTime } from '../../scenario/start-times.js';
import { groupOf, plannedRamps } from '../../scenario/system.js';
import { floorTo, HOUR, MINUTE, SAMPLE } from '../../support/time.js';

/** How long before an outage a thermal unit, plant or cable may have to begin coming down. */
export function noticeNeeded({ system, horizon }: Scenario, outage: Lasting): number {
  const unit = generatorOf(system, outage);
  const cable = system.cables.find(({ id }) => unitKey('cables', id) === outage.unit);
  const stop =
    unit && (isTimed(unit) || 'costPerMwh' in unit)
      ? longestTime(unit, 'stop', horizon.commitmentMinutes * MINUTE)
      : 0;
  let minutes = unit && 'costPerMwh' in unit ? (unit.maxMw - unit.minMw) / unit.rampDownMwPerMin : 0;
  if (cable) {
    const { up, down } = plannedRamps(cable);
    const shared = groupOf(system, cable)?.cables.length ?? 1;
    minutes = shared * Math.max(cable.maxMw / down, (cable.maxReverseMw ?? cable.maxMw) / up);
  }
  const time = stop + minutes * MINUTE;
  return time < LONGEST_WINDOW ? time : 0;
}

/** The scenario's horizon, lengthened until it holds each unit's start and stop, and each outage that must be prepared for. */
export function horizonAt(scenario: Scenario, now: number, inForceUntil = now): Horizon {
  const { system, horizon, replanMinutes, outages = [] } = scenario;
  const period = horizon.commitmentMinutes * MINUTE;
  const ahead = replanMinutes * MINUTE + period;
  const changes = [...system.thermal, ...system.hydro.filter(isTimed)]
    .flatMap((unit) => CHANGES.map((change) => longestTime(unit, change, period)))
    .filter((time) => time > 2 * period - SAMPLE && time < LONGEST_WINDOW)
    .map((time) => time + period);
  const due = outages
    .map((outage) => ({ until: outage.from - now, needed: noticeNeeded(scenario, outage) }))
    .filter(({ until, needed }) => needed > period && until <= needed + ahead)
    .map(({ until }) => until + period);
  const kept = inForceUntil - floorTo(now, period, scenario.anchor) - period;
  return {
    ...horizon,
    hours: Math.max(horizon.hours, ...[...changes, ...due, kept].map((time) => time / HOUR)),
  };
}
