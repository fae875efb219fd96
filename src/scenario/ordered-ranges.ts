// From orders to the range that each unit has to keep at each time. No machine can jump, so this also says where it is on its way.

import { clamp } from '../support/numbers.js';
import { ceilTo, floorTo, MINUTE, SAMPLE } from '../support/time.js';
import { type Lasting, spanOf } from './notices.js';
import { mostLeft, moveTime, type OrderTarget, targetOf } from './order-target.js';
import { type Demand, demandsOf, type Order, prevailing, rangeUnder } from './orders.js';
import { type Outage, unitKey } from './outages.js';
import { CHANGES } from './start-times.js';
import type { System } from './system.js';

/** In MW, or for a waterway in m³/s. */
export interface OrderedStretch {
  readonly from: number;
  readonly to: number;
  readonly least: number;
  readonly most: number;
  /** The range for the output with its reserve called. Only a fixed schedule makes the two differ. */
  readonly called: readonly [least: number, most: number];
  /**
   * Absent where the order is firm. `turning`: the unit is on its way between two orders. `late`: the order came too late
   * for the unit to be sure of following it by now.
   */
  readonly excuse?: 'turning' | 'late';
}

export interface OrderedRange
  extends Pick<Lasting, 'unit' | 'waterway'>,
    Pick<OrderTarget, 'list' | 'index' | 'members' | 'runsFrom'> {
  /** In order. */
  readonly stretches: readonly OrderedStretch[];
  /** The times at which an order begins, changes or ends. */
  readonly edges: readonly number[];
  /** The times at which the unit would set out for those, or arrive. */
  readonly knots: readonly number[];
}

export interface OrderSetting {
  readonly system: System;
  readonly orders?: readonly Order[];
  /** Those of a plant are on its generators. */
  readonly outages?: readonly Outage[];
  /** When the system was in its initial state. */
  readonly start: number;
  readonly anchor: number;
  readonly commitmentMinutes: number;
}

/** A time in which the same demands and outages hold. */
interface Spell extends OrderedStretch {
  readonly isOrdered: boolean;
  /** An outage leaves less than the unit's size. */
  readonly isOut: boolean;
  readonly announced: number;
}

function sortedTimes(times: readonly number[]): number[] {
  return [...new Set(times)].sort((a, b) => a - b);
}

function spellsOf(setting: OrderSetting, target: OrderTarget, demands: readonly Demand[]): Spell[] {
  const { system, outages = [], start } = setting;
  const { list, members, range, runsFrom, hasInitial } = target;
  const units = members.map((i) => unitKey(list, system[list][i].id));
  const own = outages.filter(({ unit }) => units.includes(unit));
  const times = sortedTimes([...demands.flatMap(({ from, to }) => [from, to]), ...own.flatMap(spanOf)]);
  return times.slice(1).map((to, i): Spell => {
    const from = times[i];
    const held = prevailing(
      demands.filter((demand) => demand.from <= from && to <= demand.to),
      runsFrom,
    );
    const left = mostLeft(system, target, own, from, to);
    const isOut = left < range[1];
    const within = (all: readonly Demand[]): [number, number] => {
      const [least, most] = rangeUnder(all, runsFrom).map((size) =>
        clamp(size, isOut ? Math.max(range[0], -left) : range[0], left),
      );
      return most > 0 && most < runsFrom - 1e-6
        ? [0, 0]
        : [least > 0 ? Math.min(most, Math.max(least, runsFrom)) : least, most];
    };
    const [least, most] = within(held);
    const called = within(held.map((demand) => (demand.fixed ? { ...demand, fixed: undefined } : demand)));
    const announced = Math.max(
      hasInitial ? start : -Infinity,
      ...held.map((demand) => demand.announced ?? -Infinity),
    );
    return { from, to, least, most, called, isOrdered: held.length > 0, isOut, announced };
  });
}

/** When a unit that is off at `time` can be at `size`, or with `sign` −1 when it has to leave that to be off by `time`. */
function switchedAt(
  { anchor, commitmentMinutes }: OrderSetting,
  target: OrderTarget,
  time: number,
  size: number,
  sign: 1 | -1,
): number[] {
  const period = commitmentMinutes * MINUTE;
  const node = target.waitsForPeriod ? (sign > 0 ? ceilTo : floorTo)(time, period, anchor) : time;
  const running = node + sign * target.switchTime(sign > 0 ? 'start' : 'stop', period);
  return size > target.runsFrom
    ? [running, running + sign * moveTime(target, sign * (size - target.runsFrom))]
    : [running];
}

/** A time in which a unit is excused, and may come as low as `least`. */
interface Passage {
  readonly from: number;
  readonly to: number;
  readonly excuse: 'turning' | 'late';
  readonly least?: number;
  readonly knots: readonly number[];
}

/**
 * The way between two spells that have no value in common. It is centred on their edge, so that the energy is as ordered. But a
 * unit has to be off, or within its outage, throughout such a spell, so then the whole way lies on the other side.
 */
function turn(setting: OrderSetting, target: OrderTarget, before: Spell, after: Spell): Passage[] {
  const rises = after.least > before.most;
  if (!rises && before.least <= after.most) return [];
  const [low, high, sign] = rises ? ([before, after, 1] as const) : ([after, before, -1] as const);
  const [edge, needed] = [before.to, moveTime(target, sign * (high.least - low.most))];
  const isOff = low.most === 0 && target.runsFrom > 0;
  if (!isOff && !low.isOut) {
    const half = ceilTo(needed / 2, SAMPLE);
    return [{ from: edge - half, to: edge + half, excuse: 'turning', knots: [edge - half, edge + half] }];
  }
  const knots =
    isOff || target.members.length > 1
      ? switchedAt(setting, target, edge, high.least, sign)
      : [edge + sign * needed];
  const far = knots[knots.length - 1];
  return [{ from: Math.min(edge, far), to: Math.max(edge, far), excuse: 'turning', least: low.least, knots }];
}

/** For as long after it has heard of an order as it needs to get there from anywhere. */
function lateness(
  setting: OrderSetting,
  target: OrderTarget,
  { from, least, most, announced }: Spell,
): Passage[] {
  if (announced === -Infinity) return [];
  const [lowest, highest] = target.range;
  const moved = announced + Math.max(moveTime(target, least - lowest), moveTime(target, most - highest));
  const starts = least > 0 && target.runsFrom > 0 ? switchedAt(setting, target, announced, least, 1) : [];
  const stops = most === 0 && target.runsFrom > 0;
  const period = setting.commitmentMinutes * MINUTE;
  const node = target.waitsForPeriod ? ceilTo(moved, period, setting.anchor) : moved;
  const knots = [
    announced + SAMPLE,
    moved,
    ...starts,
    ...(stops ? [node + target.switchTime('stop', period)] : []),
  ];
  const to = Math.max(...knots);
  return to > from ? [{ from: announced, to, excuse: 'late', knots }] : [];
}

function rangeOfOrders(setting: OrderSetting, orders: readonly Order[]): OrderedRange {
  const target = targetOf(setting.system, orders[0]);
  const spells = spellsOf(setting, target, orders.flatMap(demandsOf));
  const turns = spells.slice(1).flatMap((after, i) => turn(setting, target, spells[i], after));
  const ordered = spells.filter(({ isOrdered }) => isOrdered);
  const lates = ordered.map((spell) => lateness(setting, target, spell));
  const stretches = ordered.flatMap(({ from, to, least, most, called }, n) => {
    const passages = [...turns, ...lates[n]].filter((own) => own.from < to && own.to > from);
    const times = sortedTimes([
      from,
      to,
      ...passages.flatMap((own) => [own.from, own.to]).map((time) => clamp(time, from, to)),
    ]);
    return times.slice(1).map((end, i): OrderedStretch => {
      const now = passages.filter((own) => own.from <= times[i] && end <= own.to);
      const floor = Math.min(...now.map((own) => own.least ?? Infinity));
      return {
        ...{ from: times[i], to: end, least: Math.min(least, floor), most },
        called: [Math.min(called[0], floor), called[1]],
        ...(now.length > 0 && { excuse: now[0].excuse }),
      };
    });
  });
  // Where no order comes before or after, a curve needs short intervals to get there and away, and knots to start and stop at.
  const period = setting.commitmentMinutes * MINUTE;
  const reaches = [
    SAMPLE,
    2 * SAMPLE,
    ...CHANGES.map((change) => (target.waitsForPeriod ? 0 : target.switchTime(change, period))),
  ];
  const beside = ordered.flatMap(({ from, to }, n) => [
    ...(ordered[n - 1]?.to === from ? [] : reaches.map((time) => from - time)),
    ...(ordered[n + 1]?.from === to ? [] : reaches.map((time) => to + time)),
  ]);
  // A step would else hold the initial state for all its length.
  const opening = target.hasInitial ? lates.flat().filter(({ from }) => from === setting.start) : [];
  const [{ unit, waterway }, { list, index, members, runsFrom }] = [orders[0], target];
  return {
    ...{ unit, waterway, list, index, members, runsFrom, stretches },
    edges: sortedTimes([...ordered.flatMap(({ from, to }) => [from, to]), ...opening.map(({ to }) => to)]),
    knots: sortedTimes([...beside, ...[...turns, ...lates.flat()].flatMap(({ knots }) => knots)]),
  };
}

/** One for each unit and waterway that has orders. */
export function orderedRanges(setting: OrderSetting): OrderedRange[] {
  const byTarget = new Map<string, Order[]>();
  for (const order of setting.orders ?? []) {
    const key = JSON.stringify([order.unit, order.waterway]);
    byTarget.set(key, [...(byTarget.get(key) ?? []), order]);
  }
  return [...byTarget.values()].map((orders) => rangeOfOrders(setting, orders));
}

/** What holds throughout [from, to): the strictest of its firm stretches, or else of its others. Nothing if there is no order then. */
export function orderedOver(
  { stretches }: OrderedRange,
  from: number,
  to: number,
): OrderedStretch | undefined {
  const all = stretches.filter((own) => own.from < to && own.to > from);
  const firm = all.filter(({ excuse }) => !excuse);
  return (firm.length > 0 ? firm : all).reduce<OrderedStretch | undefined>(
    (strictest, own) =>
      strictest && strictest.most - strictest.least <= own.most - own.least ? strictest : own,
    undefined,
  );
}
