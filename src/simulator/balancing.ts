// From one schedule's imbalance in each area to what is left of it, and what that costs.
import { meanOver } from '../curves/spline.js';
import type { Plan } from '../plan/plan.js';
import type { LineFlows } from '../results/grid.js';
import { energyMwh, type Imbalance } from '../results/imbalance.js';
import type { AreaPrices } from '../results/results.js';
import { positionIn } from '../scenario/positions.js';
import type { System } from '../scenario/system.js';
import { SAMPLE } from '../support/time.js';
import type { Calls } from './call/call.js';
import { type LineState, overloadsOf, scheduledLines } from './grid/line-state.js';
import { netted } from './grid/netting.js';
import { realFlows } from './grid/real-flows.js';

/** One schedule in one sample. */
export interface Balanced {
  readonly rows: Imbalance[];
  /** These two are absent without lines. `lines` has the flows of the schedule and of the netting. */
  readonly lines?: LineState;
  readonly flows?: LineFlows;
}

/**
 * An imbalance with the worth of its energy and, where there are premiums and reserve, what those make of it. What called
 * reserve has covered is paid for in fuel and water, and not here.
 */
function priced(prices: AreaPrices, plan: Plan | undefined, row: Imbalance, coveredMw?: number): Imbalance {
  const { time, area, nettedMw: mw = row.mw } = row;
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

/** An area whose imbalance is unknown is taken to have none. */
function overLines(system: System, piece: Plan, given: readonly Imbalance[], calls?: Calls): Balanced {
  const lackMw = system.areas.map(() => 0);
  for (const { area, mw, counted } of given) lackMw[positionIn(system.areas, area)] = counted ? mw : 0;
  const broughtMw = (area: string): number => calls?.broughtMw.get(area) ?? 0;
  const scheduled = scheduledLines(system, piece);
  const { leftMw, lines } = netted(scheduled, lackMw);
  const real = realFlows(
    scheduled,
    system.areas.map(({ id }, a) => broughtMw(id) - lackMw[a]),
  );
  const rows = given.map((row) => ({
    ...row,
    nettedMw: row.counted ? leftMw[positionIn(system.areas, row.area)] : row.mw,
    controlErrorMw: broughtMw(row.area) - row.mw,
  }));
  const [{ time, schedule }] = given;
  return { rows, lines, flows: { time, schedule, mw: real.flowsMw, overloadMw: overloadsOf(real) } };
}

/**
 * The rows of one schedule in one sample, netted and priced. `prices` are per area. `plan` has the reserve that was held, and with
 * lines it is that one sample.
 */
export function balanced(
  system: System,
  prices: readonly AreaPrices[],
  plan: Plan | undefined,
  given: Imbalance[],
  calls?: Calls,
): Balanced {
  const isJoined = plan && system.lines.length > 0 && given.length > 0;
  const { rows, ...grid } = isJoined ? overLines(system, plan, given, calls) : { rows: given };
  return {
    ...grid,
    rows: rows.map((row) =>
      priced(prices[positionIn(system.areas, row.area)], plan, row, calls?.coveredMw.get(row.area)),
    ),
  };
}
