import { PRICE_KEYS, type PriceKey, priceIn } from '../scenario/balancing.js';
import { type Scenario, seriesIndex } from '../scenario/scenario.js';

/** An area's prices of balancing. One that the scenario does not give, or whose series has said nothing, is absent. */
export type GivenPrices<Value> = Partial<Record<PriceKey, Value>>;

/** `series` gets a position in `scenario.series`, and `fixed` gets a price that is a number. */
export function givenPrices<Value>(
  scenario: Scenario,
  area: string,
  series: (index: number) => Value | undefined,
  fixed: (price: number) => Value,
): GivenPrices<Value> {
  const entries = PRICE_KEYS.flatMap((key) => {
    const { id, price } = priceIn(scenario.balancing, area, key);
    if (price === undefined) return [];
    return [[key, typeof price === 'number' ? fixed(price) : series(seriesIndex(scenario, 'balancing', id))]];
  });
  return Object.fromEntries(entries);
}

/** `gross` prices hold the worth of the energy already, so their reference is zero. */
export type ReferenceSource = 'given' | 'gross' | 'market' | 'derived';

/**
 * Where an area's reference price comes from. Without one of its own, prices are gross if a surplus mostly earns money.
 * Otherwise its market's price serves.
 * `known` gives the values of a series so far.
 */
export function referenceSource(
  scenario: Scenario,
  area: string,
  known: (index: number) => readonly (number | null)[],
): ReferenceSource {
  const { referencePerMwh = [], downPerMwh = [] } = givenPrices(scenario, area, known, (price) => [price]);
  if (referencePerMwh.some((price) => price !== null)) return 'given';
  const lean = downPerMwh.reduce<number>((sum, price) => sum + Math.sign(price ?? 0), 0);
  if (lean < 0 && priceIn(scenario.balancing, area, 'referencePerMwh').price === undefined) return 'gross';
  return scenario.system.markets.some((market) => market.area === area) ? 'market' : 'derived';
}
