// After a trip, a reserve product is given time to be refilled.

import { total } from '../support/numbers.js';
import { MINUTE } from '../support/time.js';
import { spanOf } from './notices.js';
import { type Outage, unitKey } from './outages.js';
import { covers } from './reserve-products.js';
import type { ReserveProduct, System, UnitList } from './system.js';

interface Recovery {
  readonly from: number;
  readonly to: number;
  readonly mw: number;
}

/** The kinds of unit whose trip draws on reserve in each direction. */
const DRAWING: Readonly<Record<ReserveProduct['direction'], readonly UnitList[]>> = {
  up: ['thermal', 'hydro', 'renewables', 'batteries', 'cables'],
  down: ['pumps', 'batteries', 'cables'],
};

/** The capacity that an outage takes from the product's areas. It is the same under every schedule. */
function lostMw(system: System, product: ReserveProduct, outage: Outage): number {
  const lost = DRAWING[product.direction].flatMap((list) =>
    system[list].flatMap((unit) => {
      const areas = 'area' in unit ? [unit.area] : [unit.from, unit.to];
      const isHit = unitKey(list, unit.id) === outage.unit && areas.some((area) => covers(product, area));
      return isHit ? Math.max(0, unit.maxMw - outage.maxMw) : [];
    }),
  );
  return total(lost);
}

/** One for each outage that came without notice. */
export function recoveriesOf(
  system: System,
  product: ReserveProduct,
  outages: readonly Outage[] = [],
): Recovery[] {
  const { recoveryMinutes } = product;
  if (!recoveryMinutes) return [];
  return outages
    .filter(({ from, announced = -Infinity }) => announced >= from)
    .map((outage) => {
      const [from] = spanOf(outage);
      return { from, to: from + recoveryMinutes * MINUTE, mw: lostMw(system, product, outage) };
    })
    .filter(({ mw }) => mw > 0);
}

/** What the product may lack throughout [from, to]. */
export function excusedMw(recoveries: readonly Recovery[], from: number, to: number): number {
  return total(recoveries.filter((own) => own.from <= from && to <= own.to).map(({ mw }) => mw));
}
