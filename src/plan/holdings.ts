// What a unit's or an area's reserve is held for: each named product, and the areas' own requirements.

import { addCurves, areaUnder, type Curve } from '../curves/spline.js';
import { unitKey } from '../scenario/outages.js';
import { directionOf, possibleHolders } from '../scenario/reserve-products.js';
import type { ReserveProduct, System, UnitList } from '../scenario/system.js';
import { clamp, mean } from '../support/numbers.js';
import { HOUR } from '../support/time.js';
import { valueIn } from './known.js';
import { type Plan, type ReserveKey, unitPlan } from './plan.js';

export interface Holding {
  /** Absent on what is held for the areas' own requirements. */
  readonly product?: ReserveProduct;
  readonly mw: Curve;
}

/** A unit's shares of the named products of one direction. */
export function sharesOf(system: System, plan: Plan, unit: string, key: ReserveKey): Holding[] {
  return system.reserves.flatMap((product) => {
    const mw = directionOf(product) === key && plan.reserves?.[product.id][unit];
    return mw ? { product, mw } : [];
  });
}

function less(whole: Curve, parts: readonly Holding[]): Curve {
  return parts.reduce((rest, { mw }) => addCurves(rest, -1, mw), whole);
}

/** All of a unit's reserve in one direction. */
export function holdingsOf(
  system: System,
  plan: Plan,
  list: UnitList,
  id: string,
  key: ReserveKey,
): Holding[] {
  const whole = unitPlan(plan, list, id)[key];
  const shares = sharesOf(system, plan, unitKey(list, id), key);
  return whole ? [{ mw: less(whole, shares) }, ...shares] : shares;
}

/** What an area holds towards its own requirement. */
export function ownReserve(system: System, plan: Plan, area: string, key: ReserveKey): Curve | undefined {
  const whole = plan.areas[area][key];
  if (!whole || !plan.reserves) return whole;
  const holders = possibleHolders(system).filter((holder) => holder.area === area);
  return less(
    whole,
    holders.flatMap((holder) => sharesOf(system, plan, holder.key, key)),
  );
}

/** What the reserve that is held beyond a product's requirement earns. */
export function reserveIncome(plan: Plan, product: ReserveProduct): number {
  if (product.sellPerMwh === undefined) return 0;
  const perHour = (plan.reserves?.[product.id].mw ?? []).map((piece, i) => {
    const [required = 0, price = 0, most = Infinity] = (
      ['requiredMw', 'sellPerMwh', 'maxSellMw'] as const
    ).map((key) => valueIn(plan, 'reserves', product, key, i));
    return [price * clamp(mean(piece) - required, 0, most)];
  });
  return areaUnder(plan.knots, perHour, HOUR);
}
