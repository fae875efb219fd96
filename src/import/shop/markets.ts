// Production areas, and the energy markets in them.

import { mean } from '../../support/numbers.js';
import type { ScenarioEntry, SystemEntry } from '../common/imported.js';
import type { Context } from './context.js';
import { type Item, orElse } from './item.js';
import { isEnergyMarket } from './reserves.js';

export interface Trade extends Pick<SystemEntry, 'areas' | 'markets'>, Pick<ScenarioEntry, 'price' | 'load'> {
  readonly areaOf: (plant: Item) => string;
  /** The mean size of the first market's price, if there is a market. */
  readonly usualPerMwh?: number;
}

function numberOf(item: Item): number {
  return item.series('prod_area')?.find((number) => !Number.isNaN(number)) ?? 1;
}

function priceOf(market: Item, key: string): number[] | undefined {
  const prices = market.series(key);
  const first = prices?.find((price) => !Number.isNaN(price));
  if (!prices || first === undefined) return undefined;
  let last = first;
  return prices.map((price) => {
    last = Number.isNaN(price) ? last : price;
    return last;
  });
}

export function tradeOf({ shop, series, assumeFor }: Context): Trade {
  const assume = assumeFor();
  const energy = shop.all('market').filter(isEnergyMarket);
  const numbers = energy.length > 0 ? [...new Set(energy.map(numberOf))] : [1];
  const idOf = (number: number): string => `area${number}`;
  const loads = new Map<string, number[]>();
  const sizes: number[] = [];
  const price: Trade['price'] = {};
  const markets = energy.flatMap((market) => {
    const [id, area] = [market.name, idOf(numberOf(market))];
    const load = orElse(market.series('load') ?? [], 0);
    if (load.some(Boolean))
      loads.set(
        area,
        load.map((mw, i) => mw + (loads.get(area)?.[i] ?? 0)),
      );
    const [buy, sale] = [priceOf(market, 'buy_price'), priceOf(market, 'sale_price')];
    const [high, low] = [buy ?? sale, sale ?? buy];
    if (!high || !low) return [];
    if (high.some((own, i) => own < low[i]))
      assume(`spreadPerMwh of ${id}`, 0, 'where selling pays more than buying costs');
    const middle = high.map((own, i) => (own + low[i]) / 2);
    price[id] = series.add(`price ${id}`, middle);
    sizes.push(mean(middle.map(Math.abs)));
    const [maxBuyMw, maxSellMw] = (
      [
        ['max_buy', buy],
        ['max_sale', sale],
      ] as const
    ).map(([key, prices]) => {
      const most = market.series(key);
      if (!most && prices) assume(`${key} of ${id}`, 'no limit', 'the case gives a price, but no amount');
      return prices ? most && series.varying(`${key} ${id}`, orElse(most, 0).map(Math.abs)) : 0;
    });
    const spreadPerMwh = series.varying(
      `spread ${id}`,
      high.map((own, i) => Math.max(0, own - low[i])),
    );
    const stepMinutes = assume(
      `stepMinutes of ${id}`,
      shop.stepMinutes,
      "trade is in blocks as long as the case's first steps",
    );
    return { id, area, maxBuyMw, maxSellMw, spreadPerMwh, stepMinutes };
  });
  return {
    areas: numbers.map((number) => ({ id: idOf(number) })),
    markets,
    price,
    load:
      loads.size === 0
        ? undefined
        : Object.fromEntries([...loads].map(([area, mw]) => [area, series.add(`load ${area}`, mw)])),
    usualPerMwh: sizes[0],
    areaOf(plant) {
      const own = numberOf(plant);
      return numbers.includes(own)
        ? idOf(own)
        : assume(`area of ${plant.name}`, idOf(numbers[0]), `its prod_area, ${own}, has no market`);
    },
  };
}
