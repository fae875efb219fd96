import { meanOver } from '../curves/spline.js';
import type { Plan } from '../plan/plan.js';
import { energyMwh, type Imbalance } from '../results/imbalance.js';
import type { AreaPrices } from '../results/results.js';
import { SAMPLE } from '../support/time.js';

/** An imbalance with the worth of its energy and, where there are premiums and reserve, what those make of it. */
export function balanced(prices: AreaPrices, plan: Plan | undefined, row: Imbalance): Imbalance {
  const { time, area, mw } = row;
  const held = plan?.areas[area][mw > 0 ? 'reserveUpMw' : 'reserveDownMw'];
  const premium = mw > 0 ? prices.upPerMwh : prices.downPerMwh;
  return {
    ...row,
    energyCost: prices.referencePerMwh * Math.sign(mw) * energyMwh(mw),
    ...(plan &&
      held && {
        beyondReserveMw: Math.max(0, Math.abs(mw) - meanOver(plan.knots, held, time, time + SAMPLE)),
      }),
    ...(premium !== undefined && { cost: premium * energyMwh(mw) }),
  };
}
