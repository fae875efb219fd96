// The times at which a plant, a generator or a pump may give less than its size, as outages.
import { isoTime } from '../../support/time.js';
import { tidy } from '../common/units.js';
import type { Context } from './context.js';
import { type Item, orElse } from './item.js';

const SCHEDULES = ['production_schedule', 'discharge_schedule', 'consumption_schedule', 'upflow_schedule'];

/** Per row of the case: whether it is maintained, ordered off, or allowed no water. */
function stopsOf({ shop }: Context, item: Item): boolean[] {
  const orders = ['committed_in', ...SCHEDULES].flatMap((key) => {
    const values = item.isUsed(key) ? item.series(key) : undefined;
    return values ? [values] : [];
  });
  const [maintained, water] = [item.series('maintenance_flag'), item.series('max_q_constr')];
  return shop.times.map(
    (_, i) => (maintained?.[i] ?? 0) > 0 || water?.[i] === 0 || orders.some((values) => values[i] === 0),
  );
}

/** The most that it ever may give. The times at which it may give less become outages of `unit`. */
export function capacityOf(context: Context, item: Item, unit: string, sizeMw: number): number {
  const { times, end } = context.shop;
  const limits = orElse(item.series('max_p_constr') ?? times.map(() => sizeMw), sizeMw);
  const highest = limits.reduce((a, b) => Math.max(a, b));
  const most = Math.min(sizeMw, highest) || sizeMw;
  const stops = stopsOf(context, item);
  const left = limits.map((mw, i) => (stops[i] ? 0 : tidy(mw)));
  for (const [i, maxMw] of left.entries()) {
    if (maxMw >= tidy(most) || maxMw === left[i - 1]) continue;
    let next = i + 1;
    while (left[next] === maxMw) next++;
    context.outages.push({ unit, from: isoTime(times[i]), to: isoTime(times[next] ?? end), maxMw });
  }
  return most;
}
