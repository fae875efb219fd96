import type { DataEvent } from '../../inputs/events.js';
import type { Scenario } from '../../scenario/scenario.js';
import { isoTime, MINUTE } from '../../support/time.js';
import { ownSubject } from './subjects.js';

/** An event's standard subject and payload. */
export function encodeEvent(scenario: Scenario, event: DataEvent): [string, string] {
  const time = isoTime(event.time);
  if (event.type === 'cuts')
    return [ownSubject(scenario, 'cuts'), JSON.stringify({ time, cuts: event.cuts })];
  if (event.type === 'outage' || event.type === 'order') {
    const { type, from, to, ...terms } = event;
    const notice = { ...terms, time, from: isoTime(from), to: to === undefined ? to : isoTime(to) };
    return [ownSubject(scenario, type), JSON.stringify(notice)];
  }
  if (event.type === 'volume') {
    const { id } = scenario.system.hydro[event.plant];
    return [ownSubject(scenario, 'volume', id), JSON.stringify({ time, value: event.value })];
  }
  const { kind, id } = scenario.series[event.series];
  if (event.type === 'sample') {
    const { value, filled, gap, parts } = event;
    // However early it is sent, it tells nothing before its time.
    const issued = kind === 'price' ? time : undefined;
    return [ownSubject(scenario, kind, id), JSON.stringify({ time, value, filled, gap, parts, issued })];
  }
  const { from, step, values } = event;
  return [
    ownSubject(scenario, `forecast.${kind}`, id),
    JSON.stringify({ issued: time, time: isoTime(from), stepMinutes: step / MINUTE, values }),
  ];
}
