// Trades that were made, but that the units did not deliver.

import { pieceOver } from '../curves/spline.js';
import { type Plan, TOLERANCE, unitPlan } from '../plan/plan.js';
import { undeliveredMw } from '../plan/supply.js';
import type { System } from '../scenario/system.js';
import { clamp, mean } from '../support/numbers.js';
import { HOUR, SAMPLE, timesBetween } from '../support/time.js';

/** An unbroken stretch in which an area with a trade that is made misses its plan. It is part of the checkpoint's format. */
export interface TradeMiss {
  readonly market: string;
  readonly from: number;
  readonly to: number;
  /** What was sold and not given, or bought and not taken. */
  readonly mwh: number;
  /** What was given or taken beyond the trade. */
  readonly beyondMwh: number;
}

/** Less than this is rounding. */
const LEAST_MWH = 0.005;

/** Adds the samples of a plan or a dispatch to the stretches so far. */
export function extendTradeMisses(system: System, misses: TradeMiss[], plan: Plan): TradeMiss[] {
  const { knots } = plan;
  for (const { id: market, area } of system.markets) {
    const { leastMw = [], mostMw = [] } = unitPlan(plan, 'markets', market);
    const lateMw = knots.length === 2 ? undeliveredMw(system, plan, undefined, area) : 0;
    for (const from of timesBetween(knots[0], knots[knots.length - 1])) {
      const [least, most, shortfall] = [leastMw, mostMw, plan.areas[area].shortfallMw].map((curve) =>
        mean(pieceOver(knots, curve, from, from + SAMPLE)),
      );
      const missMw = shortfall + lateMw;
      if (least !== most || Math.abs(missMw) <= TOLERANCE) continue;
      // A sale is negative, and goes undelivered where the area is short.
      const lacking = clamp(-Math.sign(most) * missMw, 0, Math.abs(most));
      const [mwh, beyondMwh] = [lacking, lacking > 0 ? 0 : Math.abs(missMw)].map(
        (mw) => (mw * SAMPLE) / HOUR,
      );
      const i = misses.findLastIndex((miss) => miss.market === market);
      const last = misses[i];
      if (last?.to === from)
        misses[i] = {
          ...last,
          to: from + SAMPLE,
          mwh: last.mwh + mwh,
          beyondMwh: last.beyondMwh + beyondMwh,
        };
      else misses.push({ market, from, to: from + SAMPLE, mwh, beyondMwh });
    }
  }
  return misses;
}

/** A ramp across a block's edge gives about as much too early as too late. That is imbalance, and no failure to deliver. */
export function undeliveredTrades(misses: readonly TradeMiss[]): Omit<TradeMiss, 'beyondMwh'>[] {
  return misses.flatMap(({ beyondMwh, ...miss }) =>
    miss.mwh > Math.max(LEAST_MWH, 3 * beyondMwh) ? miss : [],
  );
}
