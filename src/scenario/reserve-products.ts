// Who may hold each named reserve product.

import { unitKey } from './outages.js';
import { operatingZones } from './pq-curve.js';
import { hasStorage, type ReserveProduct, type System } from './system.js';

const HOLDER_LISTS = ['thermal', 'hydro', 'batteries', 'renewables'] as const;
export type HolderList = (typeof HOLDER_LISTS)[number];

export interface Holder {
  readonly list: HolderList;
  readonly index: number;
  /** Such as `thermal.coal`. */
  readonly key: string;
  readonly area: string;
  /** All that may stand for it under `units`. A plant's name stands for its generators. */
  readonly names: readonly string[];
}

function isControlled(system: System, list: HolderList, index: number): boolean {
  if (list === 'hydro')
    return operatingZones(system.hydro[index]).length > 0 && hasStorage(system, system.hydro[index]);
  return list !== 'renewables' || !(system.renewables[index].mustTake || system.renewables[index].charges);
}

const listed = new WeakMap<System, readonly Holder[]>();

/** The units that could hold reserve at all. */
export function possibleHolders(system: System): readonly Holder[] {
  const all =
    listed.get(system) ??
    HOLDER_LISTS.flatMap((list) =>
      system[list].flatMap(({ id, area }, index) => {
        const ids = [
          id,
          ...(list === 'hydro' && system.hydro[index].owner?.id ? [system.hydro[index].owner.id] : []),
        ];
        const names = ids.flatMap((own) => [own, unitKey(list, own)]);
        return isControlled(system, list, index) ? { list, index, key: unitKey(list, id), area, names } : [];
      }),
    );
  listed.set(system, all);
  return all;
}

export function covers({ areas }: ReserveProduct, area: string): boolean {
  return areas?.includes(area) ?? true;
}

/** A farm holds only the products that name it. */
export function mayHold(product: ReserveProduct, { list, area, names }: Holder): boolean {
  return (
    covers(product, area) && (product.units?.some((unit) => names.includes(unit)) ?? list !== 'renewables')
  );
}

export function directionOf({ direction }: ReserveProduct): 'reserveUpMw' | 'reserveDownMw' {
  return direction === 'up' ? 'reserveUpMw' : 'reserveDownMw';
}
