// A large system has too many areas and units to show them all.
import { total } from '../support/numbers.js';
import type { EnergyTable } from './imbalance.js';
import type { Comparison } from './ledger.js';

/** Up to this many are all shown. Of more, half as many are. */
const ALL_UP_TO = 24;
const SHOWN_WARNINGS = 8;

export function areMany(count: number): boolean {
  return count > ALL_UP_TO;
}

/** All of them in their own order if they are few, and else the largest first. */
export function foremost<Item>(items: readonly Item[], sizeOf: (item: Item) => number): Item[] {
  if (!areMany(items.length)) return [...items];
  return items
    .map((item) => ({ item, size: sizeOf(item) }))
    .sort((a, b) => b.size - a.size)
    .slice(0, ALL_UP_TO / 2)
    .map(({ item }) => item);
}

/** Those with the most imbalance. Where there is none, those with the dearest energy. */
export function foremostAreas({
  mainSchedule,
  imbalanceMwh,
  referencePerMwh,
}: Pick<Comparison, 'mainSchedule' | 'referencePerMwh'> & { readonly imbalanceMwh: EnergyTable }): string[] {
  return foremost(Object.keys(imbalanceMwh[mainSchedule] ?? {}), (area) => {
    const mwh = total(Object.values(imbalanceMwh).map((own) => (Object.hasOwn(own, area) ? own[area] : 0)));
    return mwh + 1e-6 * (referencePerMwh[area]?.mean ?? 0);
  });
}

/** Warnings of one kind. `rest` says where the others are. */
export function firstWarnings(warnings: readonly string[], rest: string): string[] {
  if (warnings.length <= SHOWN_WARNINGS) return [...warnings];
  const shown = warnings.slice(0, SHOWN_WARNINGS / 2);
  return [...shown, `There are ${warnings.length - shown.length} more warnings of this kind; ${rest}.`];
}
