// The outages and orders of a scenario's file.

import { z } from 'zod';
import { SourceDocument } from './document.js';
import type { Fault, KeyPath } from './faults.js';
import { keyName } from './faults.js';
import { parseTime } from './local-time.js';
import { type Lasting, onGrid } from './notices.js';
import { firstClash, orderFault, withEnd } from './order-checks.js';
import { type Order, orderKeys } from './orders.js';
import { findUnit, type Outage } from './outages.js';
import type { ScenarioFile } from './scenario.js';
import type { System } from './system.js';

type Written = Record<'unit' | 'from', string> & Partial<Record<'to' | 'announced', string>>;

/** The unit and the times of one entry. Adds what is wrong with them to `faults`. */
function lastingOf(keys: Written, path: KeyPath, timezone: string, system: System, faults: Fault[]): Lasting {
  const fault = (key: string, message: string): void => void faults.push({ path: [...path, key], message });
  const [from = Number.NaN, to, announced] = (['from', 'to', 'announced'] as const).map((key) => {
    const time = keys[key] === undefined ? undefined : parseTime(keys[key], timezone);
    if (typeof time !== 'string') return time;
    fault(key, time);
    return undefined;
  });
  const found = findUnit(system, keys.unit);
  if ('fault' in found) fault('unit', found.fault);
  if (to !== undefined && to <= from) fault('to', 'must come after from');
  return { unit: 'unit' in found ? found.unit : '', from, to, announced };
}

/** Adds what is wrong with the outages to `faults`. */
export function outagesOf({ outages, timezone }: ScenarioFile, system: System, faults: Fault[]): Outage[] {
  return outages.map((keys, i) => {
    const { announced, ...own } = lastingOf(keys, ['outages', i], timezone, system, faults);
    if (keys.sudden && announced !== undefined)
      faults.push({ path: ['outages', i, 'announced'], message: 'contradicts sudden; remove one of them' });
    return onGrid({ ...own, maxMw: keys.maxMw, announced: keys.sudden ? own.from : announced });
  });
}

/** The scenario's own list, or that in the file which it names. Throws what is wrong with them. */
export function ordersOf(
  scenario: SourceDocument,
  { orders = [], timezone }: ScenarioFile,
  system: System,
): Order[] {
  const isInline = typeof orders !== 'string';
  const document = isInline ? scenario : new SourceDocument(scenario.fileNamed('orders', orders));
  const prefix = isInline ? ['orders'] : [];
  const faults: Fault[] = [];
  const all = (isInline ? orders : document.parse(z.array(orderKeys), document.value)).map((keys, i) => {
    const before = faults.length;
    const order = { ...keys, ...lastingOf(keys, [i], timezone, system, faults) } as Order;
    const fault = faults.length === before && orderFault(system, order);
    if (fault) faults.push({ path: [i, fault[0]], message: fault[1] });
    return onGrid(withEnd(order));
  });
  const clash = faults.length === 0 && firstClash(system, all);
  if (clash)
    faults.push({
      path: [clash[1], 'from'],
      message: `clashes with ${keyName([...prefix, clash[0]])}; make them one, end that sooner, or announce this later`,
    });
  if (faults.length > 0) throw document.error(faults, prefix);
  return all;
}
