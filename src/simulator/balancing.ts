import { meanOver } from '../curves/spline.js';
import type { Plan } from '../plan/plan.js';
import { energyMwh, type Imbalance } from '../results/imbalance.js';
import type { Scenario } from '../scenario/scenario.js';
import { SAMPLE } from '../support/time.js';

/** An imbalance with what it costs and what the plan's reserve leaves of it, where there are prices and reserve. */
export function balanced({ balancing }: Scenario, plan: Plan | undefined, row: Imbalance): Imbalance {
  const { time, area, mw } = row;
  const held = plan?.areas[area][mw > 0 ? 'reserveUpMw' : 'reserveDownMw'];
  const side = mw > 0 ? 'upPerMwh' : 'downPerMwh';
  const own = balancing && Object.hasOwn(balancing.areas, area) ? balancing.areas[area][side] : undefined;
  return {
    ...row,
    ...(plan &&
      held && {
        beyondReserveMw: Math.max(0, Math.abs(mw) - meanOver(plan.knots, held, time, time + SAMPLE)),
      }),
    ...(balancing && { cost: (own ?? balancing[side]) * energyMwh(mw) }),
  };
}
