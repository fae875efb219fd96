// Messages that tell of an outage, or give an order.

import type { OrderEvent, OutageEvent } from '../../inputs/events.js';
import { keyName, suggestion } from '../../scenario/faults.js';
import type { Notice } from '../../scenario/notices.js';
import { onGrid } from '../../scenario/notices.js';
import { orderFault, withEnd } from '../../scenario/order-checks.js';
import { orderTerms } from '../../scenario/orders.js';
import { findUnit } from '../../scenario/outages.js';
import type { Scenario } from '../../scenario/scenario.js';
import { checkSchema } from '../../scenario/schema-faults.js';
import { Malformed, type Payload } from './payload.js';

const NOTICE_KEYS = ['time', 'unit', 'from', 'to', 'cancelled', 'reason'];
export const OUTAGE_KEYS = [...NOTICE_KEYS, 'maxMw'];
export const ORDER_KEYS = [...NOTICE_KEYS, ...Object.keys(orderTerms.shape)];

/** What every notice has. A misspelt key could take a unit out whole or for ever, so none is let pass. */
function noticeOf(
  payload: Payload,
  { system }: Scenario,
  keys: readonly string[],
): Notice & { readonly time: number } {
  const time = payload.time('time');
  const unknown = payload.keys.find((key) => !keys.includes(key));
  if (unknown !== undefined) throw new Malformed(`unknown key "${unknown}"; ${suggestion(unknown, keys)}`);
  const [text, cancelled] = ['unit', 'cancelled'].map((key) => payload.get(key) ?? undefined);
  if (typeof text !== 'string' && typeof text !== 'number')
    throw new Malformed('unit must name a unit or a cable');
  const found = findUnit(system, String(text));
  if ('fault' in found) throw new Malformed(found.fault);
  const [from = time, to] = ['from', 'to'].map((key) =>
    (payload.get(key) ?? undefined) === undefined ? undefined : payload.time(key),
  );
  if (to !== undefined && to <= from)
    throw new Malformed('to must come after from, which is time unless given');
  if (cancelled !== undefined && typeof cancelled !== 'boolean')
    throw new Malformed('cancelled must be true or false');
  if (cancelled && payload.get('from') === undefined)
    throw new Malformed('cancelled needs from, to say which one is meant');
  return { time, unit: found.unit, from, to, ...(cancelled && { cancelled }) };
}

export function outageOf(payload: Payload, scenario: Scenario): OutageEvent {
  const { cancelled, ...notice } = noticeOf(payload, scenario, OUTAGE_KEYS);
  const size = payload.get('maxMw') ?? undefined;
  const maxMw = size === undefined ? 0 : payload.number('maxMw', size, 1);
  if (maxMw < 0) throw new Malformed('maxMw must not be negative');
  return { type: 'outage', ...onGrid({ ...notice, maxMw }), ...(cancelled && { cancelled }) };
}

export function orderOf(payload: Payload, scenario: Scenario): OrderEvent {
  const notice = noticeOf(payload, scenario, ORDER_KEYS);
  const given = Object.keys(orderTerms.shape).flatMap((key) =>
    (payload.get(key) ?? null) === null ? [] : [[key, payload.get(key)]],
  );
  const terms = checkSchema(orderTerms, Object.fromEntries(given));
  if ('faults' in terms) throw new Malformed(`${keyName(terms.faults[0].path)}: ${terms.faults[0].message}`);
  const order = { ...notice, ...terms.data } as Omit<OrderEvent, 'type'>;
  const fault = !order.cancelled && orderFault(scenario.system, order);
  if (fault) throw new Malformed(fault.join(': '));
  return { type: 'order', ...onGrid({ ...order, ...withEnd(order) }) };
}
