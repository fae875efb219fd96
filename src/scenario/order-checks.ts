// Refuses an order that says nothing, or that its unit could never follow.

import { rounded } from '../support/numbers.js';
import { MINUTE, SAMPLE } from '../support/time.js';
import { type OrderTarget, targetOf } from './order-target.js';
import type { Demand } from './orders.js';
import { clashes, demandsOf, type Order, type OrderTerms, rangeUnder } from './orders.js';
import { reservoirsOf, type System } from './system.js';

export type OrderFault = readonly [key: keyof Order, message: string];

const POWER_KEYS = ['on', 'mw', 'minMw', 'maxMw'] as const;
const FLOW_KEYS = ['m3s', 'minM3s', 'maxM3s'] as const;
/** Sizes that are rounded for people may lie this far outside a limit. */
const ROUNDING = 1e-6;

function* keyFaults(order: Order): Generator<OrderFault> {
  const given = (keys: readonly (keyof OrderTerms)[]): (keyof OrderTerms)[] =>
    keys.filter((key) => order[key] !== undefined);
  const [own, other] = order.waterway ? [FLOW_KEYS, POWER_KEYS] : [POWER_KEYS, FLOW_KEYS];
  for (const key of given(other))
    yield [
      key,
      order.waterway
        ? `is for an output; give a waterway ${FLOW_KEYS.join(', ')}`
        : 'needs waterway: discharge, bypass or spill',
    ];
  if (given([...own, ...other]).length === 0)
    yield ['unit', `is ordered nothing; add one of ${own.join(', ')}`];
  const { stepMinutes, from, to } = order;
  const list = order.mw ?? order.m3s;
  if (!Array.isArray(list)) {
    if (stepMinutes) yield ['stepMinutes', 'has no use without a list of values; remove it'];
  } else if (!stepMinutes) yield ['stepMinutes', 'is missing; a list of values needs it'];
  else if (from % SAMPLE !== 0)
    yield ['from', 'must lie on the 5-minute grid, since a list of values begins there'];
  else if (to !== undefined && to !== from + list.length * stepMinutes * MINUTE)
    yield ['to', `is not where its ${list.length} values end; remove it`];
}

function* sizeFaults(order: Order, { range: [least, most], runsFrom }: OrderTarget): Generator<OrderFault> {
  const [fixedKey, leastKey, mostKey] = order.waterway ? FLOW_KEYS : POWER_KEYS.slice(1);
  const size = (value: number): string => `${rounded(value, 6)} ${order.waterway ? 'm³/s' : 'MW'}`;
  if (order.on && runsFrom === 0)
    yield ['on', 'means nothing for a unit that can run at 0 MW; give the order a minMw'];
  for (const demand of demandsOf({ ...order, announced: undefined })) {
    const [low, high] = rangeUnder([demand], runsFrom);
    const isFixed = demand.fixed !== undefined;
    if (low > high)
      yield [isFixed ? fixedKey : leastKey, 'contradicts another key of the order; remove one of them'];
    else if (low > most + ROUNDING)
      yield [isFixed ? fixedKey : leastKey, `${size(low)} is more than its most, ${size(most)}`];
    else if (high < least - ROUNDING)
      yield [isFixed ? fixedKey : mostKey, `${size(high)} is less than its least, ${size(least)}`];
    else if (low > 0 && high < runsFrom - ROUNDING)
      yield [isFixed ? fixedKey : mostKey, `${size(high)} is less than it can run at, ${size(runsFrom)}`];
  }
}

/** The first thing that is wrong with an order whose unit the system has. */
export function orderFault(system: System, order: Order): OrderFault | undefined {
  const { unit, waterway } = order;
  if (unit.startsWith('markets.')) return ['unit', 'is a market; give it trades or limits instead'];
  if (unit.startsWith('lines.'))
    return ['unit', 'is an AC line, whose flow follows from the supply; give it a limit instead'];
  const plant = reservoirsOf(system).find(({ id }) => `hydro.${id}` === unit);
  if (waterway && !plant)
    return ['waterway', 'is for a plant or a reservoir, and not for a generator or another unit'];
  if (waterway === 'spill' && plant?.weir)
    return ['waterway', `"${plant.id}" spills over a weir, which has no gate`];
  const [inKeys] = keyFaults(order);
  if (inKeys) return inKeys;
  const target = targetOf(system, order);
  if (target.range[0] === target.range[1])
    return waterway
      ? ['waterway', `"${plant?.id}" has no ${waterway}`]
      : ['unit', 'has no output; name a waterway'];
  const [inSizes] = sizeFaults(order, target);
  return inSizes;
}

/** The order with the end that its list gives it. */
export function withEnd(order: Order): Order {
  const { from, mw, m3s, stepMinutes = 0 } = order;
  const list = mw ?? m3s;
  return Array.isArray(list) ? { ...order, to: from + list.length * stepMinutes * MINUTE } : order;
}

/** The positions of two orders that clash while neither is the later word, if there are any. */
export function firstClash(system: System, orders: readonly Order[]): [number, number] | undefined {
  const groups = new Map<string, (Demand & { readonly position: number })[]>();
  const begun = new Map<string, number>();
  for (const [position, order] of orders.entries()) {
    const key = JSON.stringify([order.unit, order.waterway, order.announced]);
    // Of two that are announced together with one beginning, the second would replace the first.
    const twin = order.announced === undefined ? undefined : begun.get(key + order.from);
    if (twin !== undefined) return [twin, position];
    begun.set(key + order.from, position);
    const group = groups.get(key) ?? [];
    for (const demand of demandsOf(order)) group.push({ ...demand, position });
    groups.set(key, group);
  }
  for (const group of groups.values()) {
    let standing: typeof group = [];
    for (const demand of group.toSorted((a, b) => a.from - b.from)) {
      const { runsFrom } = targetOf(system, orders[demand.position]);
      standing = standing.filter(({ to }) => to > demand.from);
      const other = standing.find((own) => clashes(own, demand, runsFrom));
      if (other)
        return [Math.min(other.position, demand.position), Math.max(other.position, demand.position)];
      standing.push(demand);
    }
  }
  return undefined;
}
