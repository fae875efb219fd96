// The outages and orders that the twin knows of, from its scenario and from notices on the stream.

import { isDeepStrictEqual } from 'node:util';
import type { OrderEvent, OutageEvent } from '../inputs/events.js';
import type { Lasting, Notice } from '../scenario/notices.js';
import { asWithdrawn, hasSameTarget, isOnSameMatter, spanOf } from '../scenario/notices.js';
import { targetOf } from '../scenario/order-target.js';
import type { Order } from '../scenario/orders.js';
import { clashes, demandsOf } from '../scenario/orders.js';
import { type Outage, onGenerators } from '../scenario/outages.js';
import type { Scenario } from '../scenario/scenario.js';
import { longestPeriod } from '../scheduler/problem/grid.js';
import { horizonAt, noticeNeeded } from '../scheduler/problem/reach.js';
import { floorTo, MINUTE, SAMPLE, spanOfHours } from '../support/time.js';

/** It counts as announced when the twin got it. `issued` is its own stamp. */
export type KeptNotice<Own extends Lasting = Outage> = Notice<Own> & { readonly issued: number };

/** Those from the stream that still matter: of outages, and of orders. */
export interface KeptNotices {
  readonly notices?: readonly KeptNotice[];
  readonly orderNotices?: readonly KeptNotice<Order>[];
}

/** For how long after its end an outage can still excuse a thermal unit, or a reserve product that recovers. */
function memoryOf({ system, horizon }: Scenario): number {
  const rest = Math.max(0, ...system.thermal.map((unit) => unit.minDownMinutes));
  const recoveries = system.reserves.map(({ recoveryMinutes = 0 }) => recoveryMinutes);
  return Math.max(4 * horizon.commitmentMinutes + rest, ...recoveries) * MINUTE;
}

/** What the scenario and the notices have told by `now`. */
function knownBy<Own extends Lasting>(
  now: number,
  listed: readonly Own[] = [],
  notices: readonly KeptNotice<Own>[] = [],
): Own[] {
  const own = listed
    .filter(({ announced = -Infinity }) => announced <= now)
    .map(({ withdrawn: _, ...rest }) => rest);
  return asWithdrawn([...own, ...notices.map(({ issued: _, ...notice }) => notice)] as Notice<Own>[]);
}

/** The outages and orders that are known at `now`, from when a plan can reach them until they can excuse nothing. */
export function knownNotices(
  scenario: Scenario,
  { notices, orderNotices }: KeptNotices,
  now: number,
  leadMinutes = 0,
): Required<Pick<Scenario, 'outages' | 'orders'>> {
  const { system, horizon, anchor } = scenario;
  const [outages, orders] = [
    knownBy(now, scenario.outages, notices),
    knownBy(now, scenario.orders, orderNotices),
  ];
  if (outages.length + orders.length === 0) return { outages, orders };
  const period = horizon.commitmentMinutes * MINUTE;
  const memory = memoryOf(scenario);
  const reach =
    floorTo(now + leadMinutes * MINUTE, period, anchor) +
    spanOfHours(horizonAt({ ...scenario, outages: [] }, now).hours) +
    2 * longestPeriod(horizon);
  const matters = (own: Lasting): boolean =>
    own.from < reach + noticeNeeded(scenario, own) && spanOf(own)[1] + memory > now;
  return { outages: onGenerators(system, outages).filter(matters), orders: orders.filter(matters) };
}

function saysTheSame(a: KeptNotice<Lasting>, b: KeptNotice<Lasting>): boolean {
  const terms = ({ from, announced, issued, ...rest }: KeptNotice<Lasting>): object => rest;
  return isDeepStrictEqual(terms(a), terms(b));
}

/** The notice that replaced the one at position `i`, if any has. */
function successorOf<Own extends KeptNotice<Lasting>>(notices: readonly Own[], i: number): Own | undefined {
  return notices.find((other, n) => n > i && isOnSameMatter(other, notices[i]));
}

/**
 * A notice without `from` begins as it is given, so each repeat of it seems to be new. It is a repeat if an
 * earlier one of that unit, with the same terms and end, stood at that time.
 */
function isRepeat(notices: readonly KeptNotice<Lasting>[], notice: KeptNotice<Lasting>): boolean {
  if (notice.cancelled || notice.from !== floorTo(notice.issued, SAMPLE)) return false;
  if (notices.some((other) => isOnSameMatter(other, notice))) return false;
  return notices.some(
    (other, i) =>
      other.from < notice.from &&
      saysTheSame(other, notice) &&
      notice.issued < (successorOf(notices, i)?.issued ?? Infinity),
  );
}

/** The notices that still bear on a plan at `now`. */
function withoutSpent<Own extends KeptNotice<Lasting>>(
  scenario: Scenario,
  listed: readonly Lasting[],
  notices: readonly Own[],
  now: number,
): Own[] {
  const since = now - memoryOf(scenario);
  return notices.flatMap((notice, i) => {
    const { from, to = Infinity, announced = -Infinity, cancelled } = notice;
    const next = successorOf(notices, i);
    const ends = cancelled ? from : to;
    if (Math.max(announced, Math.min(ends, next?.announced ?? Infinity)) > since) return notice;
    // Without its first and its last notice, one that the scenario lists would hold as the scenario has it.
    if (!listed.some((own) => isOnSameMatter(own, notice))) return [];
    if (!next) return notice;
    return notices.find((other) => isOnSameMatter(other, notice)) === notice
      ? { ...notice, cancelled: true }
      : [];
  });
}

/** The notices with one more, unless it is a repeat or has been overtaken, and without those that are spent. */
function withKept<Own extends KeptNotice<Lasting>>(
  scenario: Scenario,
  listed: readonly Lasting[],
  notices: readonly Own[],
  notice: Own,
  now: number,
): readonly Own[] {
  const { issued } = notice;
  const isOvertaken = notices.some((other) => isOnSameMatter(other, notice) && issued < other.issued);
  if (isOvertaken || isRepeat(notices, notice)) return notices;
  // Of the notices on one matter that a frame brings, only the last counts.
  const earlier = notices.filter((other) => other.announced !== now || !isOnSameMatter(other, notice));
  const last = earlier.findLast((other) => isOnSameMatter(other, notice));
  if (last && saysTheSame(last, notice)) return earlier.with(earlier.indexOf(last), { ...last, issued });
  return withoutSpent(scenario, listed, [...earlier, notice], now);
}

export function withNotice(
  scenario: Scenario,
  notices: readonly KeptNotice[],
  { type: _, time: issued, ...said }: OutageEvent,
  now: number,
): readonly KeptNotice[] {
  return withKept(scenario, scenario.outages ?? [], notices, { ...said, announced: now, issued }, now);
}

/** An order that acts at once ends the earlier ones that it overrules for good, so that orders without an end do not pile up. */
export function withOrder(
  scenario: Scenario,
  notices: readonly KeptNotice<Order>[],
  { type: _, time: issued, ...said }: OrderEvent,
  now: number,
): readonly KeptNotice<Order>[] {
  const notice = { ...said, announced: now, issued };
  const kept = withKept(scenario, scenario.orders ?? [], notices, notice, now);
  if (!kept.includes(notice) || notice.cancelled || notice.from > now || notice.to !== undefined) return kept;
  const [[demand], { runsFrom }] = [demandsOf(notice), targetOf(scenario.system, notice)];
  const isOverruled = (own: KeptNotice<Order>): boolean =>
    own.from < notice.from &&
    own.to === undefined &&
    !own.cancelled &&
    hasSameTarget(own, notice) &&
    clashes(demandsOf(own)[0], demand, runsFrom);
  return kept.map((own) => (isOverruled(own) ? { ...own, to: now } : own));
}
