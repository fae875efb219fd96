import { meanOver } from '../curves/spline.js';
import type { Plan } from '../plan/plan.js';
import { energyMwh, type Imbalance } from '../results/imbalance.js';
import type { AreaPrices } from '../results/results.js';
import { SAMPLE } from '../support/time.js';

/**
 * An imbalance with the worth of its energy and, where there are premiums and reserve, what those make of it. What called
 * reserve has covered is paid for in fuel and water, and not here.
 */
export function balanced(
  prices: AreaPrices,
  plan: Plan | undefined,
  row: Imbalance,
  coveredMw?: number,
): Imbalance {
  const { time, area, mw } = row;
  // A product that several areas share is no one area's.
  const held = !plan?.reserves && plan?.areas[area][mw > 0 ? 'reserveUpMw' : 'reserveDownMw'];
  const leftMw = mw - (coveredMw ?? 0);
  const premium = leftMw > 0 ? prices.upPerMwh : prices.downPerMwh;
  return {
    ...row,
    energyCost: prices.referencePerMwh * Math.sign(leftMw) * energyMwh(leftMw),
    ...(plan &&
      held && {
        beyondReserveMw: Math.max(0, Math.abs(mw) - meanOver(plan.knots, held, time, time + SAMPLE)),
      }),
    ...(coveredMw !== undefined && { uncoveredMw: leftMw }),
    ...(premium !== undefined && { cost: premium * energyMwh(leftMw) }),
  };
}
