// Where the system was cut or could not keep to what was asked of it, and when its units started and stopped.

import type { Lasting } from '../../scenario/notices.js';
import { spanOf } from '../../scenario/notices.js';
import type { Order } from '../../scenario/orders.js';
import { plural } from '../../support/plural.js';
import { clockTime, figure } from '../page/format.js';
import type { Section } from '../page/page.js';
import { endOf } from '../page/samples.js';
import { listing } from './layout.js';
import { type Run, titleOf } from './run.js';
import { startsAndStops } from './starts.js';

function orderText({ on, waterway, ...terms }: Order): string {
  const unit = waterway ? `m³/s of ${waterway}` : 'MW';
  const [fixed, least, most] = [
    terms.mw ?? terms.m3s,
    terms.minMw ?? terms.minM3s,
    terms.maxMw ?? terms.maxM3s,
  ];
  const parts = [
    on !== undefined && (on ? 'on' : 'off'),
    fixed !== undefined &&
      (Array.isArray(fixed)
        ? `a schedule of ${plural(fixed.length, 'step')} in ${unit}`
        : `${figure(fixed, 1)} ${unit}`),
    least !== undefined && `at least ${figure(least, 1)} ${unit}`,
    most !== undefined && `at most ${figure(most, 1)} ${unit}`,
  ];
  return parts.filter(Boolean).join(', ');
}

export function eventSection(run: Run): Section | false {
  const { scenario, summary, plans, grid } = run;
  const { shortfalls, trips = [] } = summary;
  const schedules = Object.entries(summary.schedules);
  const breaches = schedules.flatMap(([schedule, own]) =>
    (own.breaches ?? []).map((one) => ({ ...one, schedule })),
  );
  const trades = schedules.flatMap(([schedule, own]) =>
    (own.undeliveredTrades ?? []).map((one) => ({ ...one, schedule })),
  );
  const during = <Own extends Lasting>(all: readonly Own[] = []): (Own & { span: number[] })[] =>
    all
      .map((own) => ({ ...own, span: spanOf(own) }))
      .filter(({ span: [from, to] }) => Math.max(from, grid.from) < Math.min(to, endOf(grid)));
  const main = plans.get(summary.mainSchedule);
  const [outages, orders] = [during(main?.outages), during(main?.orders)];
  const switches = startsAndStops(run);
  if (!switches && [shortfalls, breaches, trades, trips, outages, orders].every(({ length }) => length === 0))
    return false;
  const when = (time: number | string): string =>
    time === Infinity ? 'further notice' : clockTime(new Date(time).getTime(), scenario.timezone);
  return {
    title: 'Events',
    content: [
      listing(
        { caption: 'Outages', head: ['Unit', 'From', 'Until', 'Known', 'Left, MW'], textColumns: 4 },
        outages,
        ({ unit, span, announced, maxMw }) => [
          unit,
          ...span.map(when),
          announced === undefined ? 'beforehand' : when(announced),
          figure(maxMw, 1),
        ],
      ),
      listing(
        { caption: 'Orders', head: ['Unit', 'From', 'Until', 'Known', 'Order'], textColumns: 5 },
        orders,
        (order) => [
          order.unit,
          ...order.span.map(when),
          order.announced === undefined ? 'beforehand' : when(order.announced),
          orderText(order),
        ],
      ),
      listing(
        { caption: 'Trips', head: ['Unit', 'At', 'From, MW', 'To, MW'], textColumns: 2 },
        trips,
        ({ unit, time, fromMw, toMw }) => [unit, when(time), figure(fromMw, 1), figure(toMw, 1)],
      ),
      listing(
        {
          caption: `Supply missed the planned load by ${figure(summary.shortfallMwh, 3)} MWh; the largest first`,
          head: ['Area', 'Miss', 'From', 'Until', 'At most, MW', 'MWh'],
          textColumns: 4,
        },
        shortfalls.toSorted((a, b) => b.mwh - a.mwh),
        ({ area, from, to, peakMw, mwh }) => [
          area,
          peakMw > 0 ? 'shortfall' : 'surplus',
          when(from),
          when(to),
          figure(Math.abs(peakMw), 3),
          figure(mwh, 3),
        ],
      ),
      listing(
        {
          caption: 'Soft limits broken',
          head: ['Schedule', 'Where', 'Limit', 'From', 'Until', 'By at most'],
          textColumns: 5,
        },
        breaches,
        ({ schedule, subject, limit, from, to, worst }) => [
          titleOf(schedule),
          subject,
          limit,
          when(from),
          when(to),
          figure(worst, 3),
        ],
      ),
      listing(
        {
          caption: 'Trades not delivered',
          head: ['Schedule', 'Market', 'From', 'Until', 'MWh'],
          textColumns: 4,
        },
        trades,
        ({ schedule, market, from, to, mwh }) => [
          titleOf(schedule),
          market,
          when(from),
          when(to),
          figure(mwh, 2),
        ],
      ),
      switches,
    ],
  };
}
