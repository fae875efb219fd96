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
import { floorTo, MINUTE, SAMPLE, spanOfHours } from '../support/time.js';

/** It counts as announced when the twin got it. `issued` is its own stamp. */
export interface KeptNotice extends Notice {
  readonly issued: number;
}

/** For how long after its end an outage can still excuse a thermal unit, or a reserve product that recovers. */
function memoryOf({ system, horizon }: Scenario): number {
  const rest = Math.max(0, ...system.thermal.map((unit) => unit.minDownMinutes));
  const recoveries = system.reserves.map(({ recoveryMinutes = 0 }) => recoveryMinutes);
  return Math.max(4 * horizon.commitmentMinutes + rest, ...recoveries) * MINUTE;
}

/** The outages that are known at `now`, from when a plan can reach them until they can excuse nothing. */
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
  const period = horizon.commitmentMinutes * MINUTE;
  const memory = memoryOf(scenario);
  const reach =
    floorTo(now + leadMinutes * MINUTE, period, anchor) +
    spanOfHours(horizonAt({ ...scenario, outages: [] }, now).hours) +
    2 * longestPeriod(horizon);
  const all = outagesIn([...own, ...notices.map(({ issued: _, ...notice }) => notice)]);
  return onGenerators(system, all).filter(
    (outage) => outage.from < reach + noticeNeeded(scenario, outage) && spanOf(outage)[1] + memory > now,
  );
}

function saysTheSame(a: Notice, b: Notice): boolean {
  return a.to === b.to && a.maxMw === b.maxMw && a.cancelled === b.cancelled;
}

/** The notice that replaced the one at position `i`, if any has. */
function successorOf(notices: readonly KeptNotice[], i: number): KeptNotice | undefined {
  return notices.find((other, n) => n > i && sameOutage(other, notices[i]));
}

/**
 * A notice without `from` begins as it is given, so each repeat of it seems to be of a new outage. It is a repeat if an
 * earlier outage of that unit, with the same limit and end, stood at that time.
 */
function restatesOutage(notices: readonly KeptNotice[], notice: KeptNotice): boolean {
  if (notice.cancelled || notice.from !== floorTo(notice.issued, SAMPLE)) return false;
  if (notices.some((other) => sameOutage(other, notice))) return false;
  return notices.some(
    (other, i) =>
      other.unit === notice.unit &&
      other.from < notice.from &&
      saysTheSame(other, notice) &&
      notice.issued < (successorOf(notices, i)?.issued ?? Infinity),
  );
}

/** The notices that still bear on a plan at `now`. */
function withoutSpent(scenario: Scenario, notices: readonly KeptNotice[], now: number): KeptNotice[] {
  const since = now - memoryOf(scenario);
  return notices.flatMap((notice, i) => {
    const { from, to = Infinity, announced = -Infinity, cancelled } = notice;
    const next = successorOf(notices, i);
    const ends = cancelled ? from : to;
    if (Math.max(announced, Math.min(ends, next?.announced ?? Infinity)) > since) return notice;
    // Without its first and its last notice, an outage of the scenario's would hold as the scenario has it.
    if (!scenario.outages?.some((outage) => sameOutage(outage, notice))) return [];
    if (!next) return notice;
    return notices.find((other) => sameOutage(other, notice)) === notice
      ? { ...notice, cancelled: true }
      : [];
  });
}

/** The notices with one more, unless it is a repeat or has been overtaken, and without those that are spent. */
export function withNotice(
  scenario: Scenario,
  notices: readonly KeptNotice[],
  { type: _, time: issued, ...said }: OutageEvent,
  now: number,
): readonly KeptNotice[] {
  const notice = { ...said, announced: now, issued };
  const isOvertaken = notices.some((other) => sameOutage(other, notice) && issued < other.issued);
  if (isOvertaken || restatesOutage(notices, notice)) return notices;
  // Of the notices on one outage that a frame brings, only the last counts.
  const earlier = notices.filter((other) => other.announced !== now || !sameOutage(other, notice));
  const last = earlier.findLast((other) => sameOutage(other, notice));
  if (last && saysTheSame(last, notice)) return earlier.with(earlier.indexOf(last), { ...last, issued });
  return withoutSpent(scenario, [...earlier, notice], now);
}
