// Reserve groups, with their obligations and their markets, as products.
import type { SystemEntry } from '../common/imported.js';
import type { Context } from './context.js';
import { type Item, orElse } from './item.js';

type ProductEntry = NonNullable<SystemEntry['reserves']>[number];

/** The minutes within which each kind is delivered in the Nordic system. SHOP's cases do not say. */
const RESPONSE_MINUTES = { fcr_n: 3, fcr_d: 0.5, frr: 5, rr: 15 };
const DIRECTIONS = ['up', 'down'] as const;

export function isEnergyMarket(market: Item): boolean {
  return (market.text('market_type') ?? 'ENERGY').toUpperCase() === 'ENERGY';
}

/** The generators that are connected to the group, or that give its number for that type of reserve. */
function membersOf({ shop }: Context, group: Item, type: string): Item[] {
  const number = group.number('group_id') ?? Number(group.name);
  const numbered = shop.all('generator').filter((generator) => {
    const numbers = generator.series(`${type}_group`) ?? [];
    if (numbers.includes(number) && numbers.some((own) => own !== number))
      generator.omit('it belongs to its groups throughout', `${type}_group`);
    return numbers.includes(number);
  });
  return [...new Set([...shop.joined(group, 'generator'), ...numbered])];
}

function saleOf({ shop, series }: Context, group: Item, type: string, id: string): Partial<ProductEntry> {
  const [market, ...others] = shop
    .joined(group, 'market')
    .filter((own) => own.text('market_type')?.toLowerCase() === type);
  for (const other of others) other.omit(`${id} has another market already`);
  const [prices, most] = ['sale_price', 'max_sale'].map((key) => market?.series(key));
  if (market?.series('max_buy')?.some((mw) => mw > 0)) market.omit('reserve cannot be bought', 'max_buy');
  if (!prices?.some((price) => price > 0)) return {};
  return {
    sellPerMwh: series.varying(
      `price ${id}`,
      orElse(prices, 0).map((price) => Math.max(0, price)),
    ),
    maxSellMw: most && series.varying(`max_sale ${id}`, orElse(most, 0).map(Math.abs)),
  };
}

/** One for each type of reserve that a group owes or can sell. `unitOf` names a generator, if it can hold any. */
export function productsOf(
  context: Context,
  unitOf: (generator: Item) => string | undefined,
): ProductEntry[] {
  const { shop, series, assumeFor } = context;
  for (const market of shop.all('market'))
    if (!isEnergyMarket(market) && shop.joined(market, 'reserve_group').length === 0)
      market.omit('a market for reserve that no reserve_group is connected to');
  return shop.all('reserve_group').flatMap((group) =>
    Object.entries(RESPONSE_MINUTES).flatMap(([kind, minutes]) =>
      DIRECTIONS.flatMap((direction): ProductEntry[] => {
        const type = `${kind}_${direction}`;
        const id = `${group.name} ${type}`;
        const [owed, sale] = [
          orElse(group.series(`${type}_obligation`) ?? [0], 0),
          saleOf(context, group, type, id),
        ];
        const members = membersOf(context, group, type);
        if (owed.every((mw) => mw === 0) && sale.sellPerMwh === undefined) return [];
        const units = members.flatMap((generator) => unitOf(generator) ?? []);
        if (units.length === 0) {
          group.omit('no generator with storage belongs to it', `${type}_obligation`);
          return [];
        }
        for (const generator of members) generator.holdsReserve = true;
        for (const pump of shop.joined(group, 'pump')) pump.omit('a pump holds no reserve', group.name);
        if (kind.startsWith('fcr'))
          group.omit('a generator may hold any share of it, whatever its droop', `${type}_obligation`);
        const responseMinutes = assumeFor()(
          `responseMinutes of ${id}`,
          minutes,
          'usual in the Nordic system',
        );
        const requiredMw = series.varying(`obligation ${id}`, owed);
        return [
          {
            id,
            direction,
            requiredMw,
            responseMinutes,
            units,
            standing: type === 'rr_up' || undefined,
            ...sale,
          },
        ];
      }),
    ),
  );
}
