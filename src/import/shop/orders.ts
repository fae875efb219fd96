// SHOP's schedules and commitments, as orders. Where they stop a unit, `availability.ts` has made an outage.

import type { z } from 'zod';
import type { Site } from '../../scenario/head.js';
import { alone, outputAt } from '../../scenario/head.js';
import { targetOf } from '../../scenario/order-target.js';
import type { Demand } from '../../scenario/orders.js';
import { clashes, type orderKeys } from '../../scenario/orders.js';
import { generatorsOf, ownerOf, siteAt } from '../../scenario/plants.js';
import type { System } from '../../scenario/system.js';
import { reservoirsOf } from '../../scenario/system.js';
import { clamp } from '../../support/numbers.js';
import { isoTime, MINUTE } from '../../support/time.js';
import { tidy } from '../common/units.js';
import type { Context, Ordered } from './context.js';
import type { Item } from './item.js';

type OrderEntry = z.input<typeof orderKeys>;
type Target = Pick<Ordered, 'unit' | 'waterway' | 'isDischarge'>;

/** Notes that an attribute orders the target, if the item has it. `perUnit` turns its values into MW or m³/s. */
export function noteOrders(
  { orders }: Context,
  item: Item,
  key: string,
  sets: Ordered['sets'],
  target: Target,
  perUnit = 1,
): void {
  const values = item.series(key)?.map((value) => value * perUnit);
  if (values?.some((value) => !Number.isNaN(value))) orders.push({ ...target, item, key, sets, values });
}

/** What a generator gives from a discharge, alone and at the opening levels. */
function outputOf(context: Context, system: System, { item, key, unit }: Ordered): (m3s: number) => number {
  const { index } = targetOf(system, { unit });
  const m = ownerOf(system, index);
  const site = siteAt(
    system,
    m,
    reservoirsOf(system).map(({ initialMm3 }) => initialMm3),
  ) as Site;
  const n = generatorsOf(system, m).indexOf(index);
  context.assumeFor(system.hydro[m].id)(
    `${key} of ${item.name}`,
    'in MW',
    'what that discharge gives at the opening head',
  );
  return (m3s) => outputAt(site, n, alone(site, n, m3s));
}

/** Per row: the value within what the target can do, or NaN where there is nothing to order. */
function fitted(context: Context, system: System, own: Ordered): number[] {
  const { item, key, sets, waterway, isDischarge } = own;
  const { range, runsFrom, members } = targetOf(system, own);
  const values = isDischarge ? own.values.map(outputOf(context, system, own)) : own.values;
  return values.map((value) => {
    const isOutage = value <= 0 && members.length > 0;
    if (isOutage || (sets === 'most' && value >= range[1]) || (sets === 'least' && value <= 0))
      return Number.NaN;
    if (sets === 'on') return runsFrom > 0 ? value : Number.NaN;
    const within = clamp(value, sets === 'least' ? 0 : runsFrom, range[1]);
    if (Math.abs(within - value) > 0.005 * range[1])
      item.omit(
        `what lies outside the ${tidy(runsFrom)} to ${tidy(range[1])} ${waterway ? 'm³/s' : 'MW'} that it can do`,
        key,
      );
    return clamp(tidy(within), sets === 'least' ? 0 : runsFrom, range[1]);
  });
}

/** The first row and the one after the last of each run in which `isAlike` holds from each row to the next. */
function runsOf(values: readonly number[], isAlike: (a: number, b: number) => boolean): [number, number][] {
  const runs: [number, number][] = [];
  for (const [i, value] of values.entries()) {
    if (Number.isNaN(value)) continue;
    const last = runs.at(-1);
    if (last?.[1] === i && isAlike(values[i - 1], value)) last[1]++;
    else runs.push([i, i + 1]);
  }
  return runs;
}

function entriesOf(
  { shop }: Context,
  { unit, waterway, sets }: Ordered,
  values: readonly number[],
): OrderEntry[] {
  const { times, end } = shop;
  const names = waterway
    ? { fixed: 'm3s', least: 'minM3s', most: 'maxM3s' }
    : { fixed: 'mw', least: 'minMw', most: 'maxMw' };
  return runsOf(values, (a, b) => sets === 'fixed' || sets === 'on' || a === b).map(([first, after]) => {
    const [own, from] = [values.slice(first, after), isoTime(times[first])];
    if (sets !== 'on' && own.some((value) => value !== own[0]))
      return { unit, waterway, from, stepMinutes: (times[1] - times[0]) / MINUTE, [names[sets]]: own };
    return {
      unit,
      waterway,
      from,
      to: isoTime(times[after] ?? end),
      ...(sets === 'on' ? { on: true } : { [names[sets]]: own[0] }),
    };
  });
}

/** Which of two that contradict each other holds. */
const PRECEDENCE = ['fixed', 'most', 'least', 'on'];

export function ordersOf(context: Context, system: System): OrderEntry[] {
  const taken = new Map<string, Demand[][]>();
  return context.orders
    .toSorted((a, b) => PRECEDENCE.indexOf(a.sets) - PRECEDENCE.indexOf(b.sets))
    .flatMap((own) => {
      const target = JSON.stringify([own.unit, own.waterway]);
      const [rows, { runsFrom }] = [
        taken.get(target) ?? context.shop.times.map((): Demand[] => []),
        targetOf(system, own),
      ];
      taken.set(target, rows);
      const values = fitted(context, system, own).map((value, i) => {
        if (Number.isNaN(value)) return value;
        const demand = { from: 0, to: 0, [own.sets]: own.sets === 'on' || value };
        if (rows[i].some((other) => clashes(other, demand, runsFrom))) {
          own.item.omit('where another of its schedules or limits contradicts it', own.key);
          return Number.NaN;
        }
        rows[i].push(demand);
        return value;
      });
      return entriesOf(context, own, values);
    });
}
