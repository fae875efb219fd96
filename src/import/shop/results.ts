// SHOP's own plan, where a case comes with one.

import { total } from '../../support/numbers.js';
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
    return stored?.every(Number.isFinite) ? [[reservoir.name, stored.map(tidy)]] : [];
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
