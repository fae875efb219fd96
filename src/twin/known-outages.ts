import type { OutageEvent } from '../inputs/events.js';
import {
  type Notice,
  type Outage,
  onGenerators,
  outagesIn,
  sameOutage,
  spanOf,
} from '../scenario/outages.js';
import type { Scenario } from '../scenario/scenario.js';
import { longestPeriod } from '../scheduler/problem/grid.js';
import { horizonAt, noticeNeeded } from '../scheduler/problem/reach.js';
import { floorTo, MINUTE, spanOfHours } from '../support/time.js';

/** It counts as announced when the twin got it. `issued` is its own stamp. */
export interface KeptNotice extends Notice {
  readonly issued: number;
}

/** The outages that are known at `now`, from when a plan can reach them until they can excuse no thermal unit. */
export function knownOutages(
  scenario: Scenario,
  notices: readonly KeptNotice[],
  now: number,
  leadMinutes = 0,
): Outage[] {
  const { outages = [], system, horizon, anchor } = scenario;
  const own = outages
    .filter(({ announced = -Infinity }) => announced <= now)
    .map(({ withdrawn: _, ...outage }) => outage);
  const rest = Math.max(0, ...system.thermal.map((unit) => unit.minDownMinutes));
  const period = horizon.commitmentMinutes * MINUTE;
  const memory = 4 * period + rest * MINUTE;
  const reach =
    floorTo(now + leadMinutes * MINUTE, period, anchor) +
    spanOfHours(horizonAt({ ...scenario, outages: [] }, now).hours) +
    2 * longestPeriod(horizon);
  const all = outagesIn([...own, ...notices.map(({ issued: _, ...notice }) => notice)]);
  return onGenerators(system, all).filter(
    (outage) => outage.from < reach + noticeNeeded(scenario, outage) && spanOf(outage)[1] + memory > now,
  );
}

/** The notices with one more, unless it is a repeat or has been overtaken, and without those that are over. */
export function withNotice(
  scenario: Scenario,
  notices: readonly KeptNotice[],
  event: OutageEvent,
  now: number,
): readonly KeptNotice[] {
  const { type: _, time: issued, ...notice } = event;
  const last = notices.findLast((other) => sameOutage(other, notice));
  const repeats =
    last && last.to === notice.to && last.maxMw === notice.maxMw && last.cancelled === notice.cancelled;
  if (last && issued < last.issued) return notices;
  if (repeats) return notices.map((other) => (other === last ? { ...last, issued } : other));
  const open = [...(scenario.outages ?? []), ...knownOutages(scenario, notices, now)];
  const kept = notices.filter(
    (other) =>
      other.from > now ||
      [other, ...onGenerators(scenario.system, [other])].some((own) =>
        open.some((outage) => sameOutage(outage, own)),
      ),
  );
  return [...kept, { ...notice, announced: now, issued }];
}
