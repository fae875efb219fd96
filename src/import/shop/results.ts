// SHOP's own plan, where a case comes with one.

import { MM3_PER_M3S_MS } from '../../plan/plan.js';
import { rounded, total } from '../../support/numbers.js';
import { HOUR, isoTime } from '../../support/time.js';
import { tidy } from '../common/units.js';
import type { Context } from './context.js';
import { type Item, orElse } from './item.js';
import { isEnergyMarket } from './reserves.js';

/** Per row: what the energy markets paid, less what was bought. Sales are negative in SHOP. */
function incomeOf({ shop }: Context, knots: readonly number[]): number[] | undefined {
  const trades = shop
    .all('market')
    .filter(isEnergyMarket)
    .flatMap((market) =>
      (['sale', 'buy'] as const).flatMap((side) => {
        const [mw, prices] = [market.series(side), market.series(`${side}_price`)];
        const sign = side === 'sale' ? 1 : -1;
        return mw && prices ? [mw.map((own, i) => sign * Math.abs(own) * prices[i] || 0)] : [];
      }),
    );
  if (trades.length === 0) return undefined;
  return shop.times.map((time, i) =>
    tidy((total(trades.map((perHour) => perHour[i])) * (knots[i + 1] - time)) / HOUR),
  );
}

/** The share of its water by which a reservoir's results may miss its inflow. */
const BALANCE_MARGIN = 0.02;

/** Results that were saved after the case was changed show in a reservoir at the top of the river, whose balance is plain. */
function warnIfStale(
  { shop, warnings }: Context,
  reservoir: Item,
  storedMm3: readonly number[],
  knots: readonly number[],
): void {
  const links = shop
    .linksOf(reservoir)
    .filter(({ from, to }) => from.type !== 'cut_group' && to.type !== 'cut_group');
  const isPlain = links.every(
    ({ to }) => ['plant', 'gate'].includes(to.type) && shop.joined(to, 'pump').length === 0,
  );
  const outflows = isPlain ? links.map(({ to }) => to.series('discharge')) : [undefined];
  if (outflows.includes(undefined)) return;
  const mm3Of = (m3s: readonly number[] = []): number =>
    total(orElse(m3s, 0).map((own, i) => own * (knots[i + 1] - knots[i]) * MM3_PER_M3S_MS));
  const [inMm3, outMm3] = [mm3Of(reservoir.series('inflow')), total(outflows.map(mm3Of))];
  const impliedMm3 = storedMm3[storedMm3.length - 1] - storedMm3[0] + outMm3;
  if (Math.abs(impliedMm3 - inMm3) > BALANCE_MARGIN * Math.max(inMm3, outMm3) + 0.001)
    warnings.push(
      `SHOP's results give ${reservoir.name} ${rounded(impliedMm3, 2)} Mm³ of inflow, and the case gives it ${rounded(inMm3, 2)}. So they are of other inputs, and the report compares unlike plans.`,
    );
}

/** The text of the file that `compareWith` names. Nothing if no plant has a production. `plants` has each by its module. */
export function resultsOf(context: Context, plants: ReadonlyMap<string, Item>): string | undefined {
  const { shop } = context;
  const knots = [...shop.times, shop.end];
  const mw = [...plants].flatMap(([id, plant]) => {
    const produced = plant.series('production');
    return produced ? [[id, orElse(produced, 0).map(tidy)] as const] : [];
  });
  if (!mw.some(([, own]) => own.some(Boolean))) return undefined;
  const volumes = shop.all('reservoir').flatMap((reservoir) => {
    const stored = reservoir.instants('storage', knots);
    if (!stored?.every(Number.isFinite)) return [];
    warnIfStale(context, reservoir, stored, knots);
    return [[reservoir.name, stored.map(tidy)]];
  });
  const plan = {
    ...{ name: 'SHOP', knots: knots.map(isoTime) },
    ...{
      mw: Object.fromEntries(mw),
      volumeMm3: Object.fromEntries(volumes),
      income: incomeOf(context, knots),
    },
  };
  return `${JSON.stringify(plan)}\n`;
}
