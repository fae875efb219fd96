// What balancing energy costs. Each price is a number or a series.
import { z } from 'zod';
import type { Fault } from './faults.js';
import { minutes, optional, preset, required } from './fields.js';
import { plainSeries } from './series-schema.js';

export const PRICE_KEYS = ['referencePerMwh', 'upPerMwh', 'downPerMwh'] as const;
export type PriceKey = (typeof PRICE_KEYS)[number];

const price = z.union([z.number(), plainSeries], 'must be a number, or a series with file and column');
const prices = z.strictObject({
  referencePerMwh: optional(price, 'The price of energy, to which the next two are premiums.', 'derived'),
  upPerMwh: required(price, 'The cost of balancing where load is above supply.'),
  downPerMwh: required(price, 'The cost of balancing where load is below supply.'),
});
export const balancing = prices.extend({
  settlementMinutes: optional(
    minutes.refine((length) => 60 % length === 0, 'must divide an hour, such as 15'),
    'Imbalance is netted within periods of this length before it is priced.',
    5,
  ),
  areas: preset(z.record(z.string(), prices.partial()), {}, 'By area: prices that replace the general ones.'),
});
export type Balancing = z.output<typeof balancing>;
type Price = z.output<typeof price>;

/** The price that holds in an area, and its key under `balancing`, which is the id of its series. */
export function priceIn(
  given: Balancing | undefined,
  area: string,
  key: PriceKey,
): { id: string; price?: Price } {
  const own = given && Object.hasOwn(given.areas, area) ? given.areas[area][key] : undefined;
  return own === undefined ? { id: key, price: given?.[key] } : { id: `areas.${area}.${key}`, price: own };
}

/** The series among the prices that the areas use, by id. */
export function priceSeries(
  given: Balancing | undefined,
  areas: readonly { id: string }[],
): [string, z.output<typeof plainSeries>][] {
  const used = areas.flatMap((area) => PRICE_KEYS.map((key) => priceIn(given, area.id, key)));
  return [...new Map(used.flatMap(({ id, price }) => (typeof price === 'object' ? [[id, price]] : [])))];
}

/** A plan could earn without limit by being short and over at once, if the two prices added up to less than nothing. */
export function* premiumFaults(
  given: Balancing | undefined,
  areas: readonly { id: string }[],
): Generator<Fault> {
  for (const { id } of areas) {
    const [up, down] = (['upPerMwh', 'downPerMwh'] as const).map((key) => priceIn(given, id, key).price);
    if (typeof up === 'number' && typeof down === 'number' && up + down < 0)
      yield {
        path: ['balancing'],
        message: `pays more for a surplus in "${id}" (${-down}) than it charges for a shortfall (${up}), so economic tracking has no answer`,
      };
  }
}
