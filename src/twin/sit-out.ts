// A rival that has no plan, or that the scenario leaves out for a while, is counted as the main schedule, but keeps
// the water and the charge that it had more or less.

import { byId, optionalSection, type Plan, unitPlan } from '../plan/plan.js';
import { transitMm3 } from '../plan/transit.js';
import { futureCost, reservoirsOf, type System } from '../scenario/system.js';
import type { Stores } from '../scheduler/problem/seam.js';
import { clamp } from '../support/numbers.js';
import { type ScheduleState, storesOf } from './state.js';

/** The main schedule's sample, as if it had ended with these stores. */
function endingWith(
  system: System,
  piece: Plan,
  volumesMm3: readonly number[],
  batteriesMwh: readonly number[],
): Plan {
  return {
    ...piece,
    hydro: {
      ...piece.hydro,
      ...byId(reservoirsOf(system), ({ id }, m) => ({
        ...piece.hydro[id],
        volumeMm3: piece.hydro[id].volumeMm3.with(1, volumesMm3[m]),
      })),
    },
    ...optionalSection(system, 'batteries', ({ id }, b) => {
      const curves = unitPlan(piece, 'batteries', id);
      return { ...curves, energyMwh: curves.energyMwh.with(1, batteriesMwh[b]) };
    }),
  };
}

/** The future cost of the water in the reservoirs and on its way to them. */
function waterCostOf(
  system: System,
  { volumesMm3, transit }: Pick<Stores, 'volumesMm3' | 'transit'>,
): number {
  const underWay = transitMm3(system, transit);
  return futureCost(
    system,
    volumesMm3.map((mm3, m) => mm3 + underWay[m]),
  );
}

/** The rival after a sample that it sat out, in which the main schedule went from `before` to `after`. */
export function afterSittingOut(
  system: System,
  own: ScheduleState,
  before: ScheduleState,
  after: ScheduleState,
): ScheduleState {
  const [had, was, is] = [own, before, after].map((state) => storesOf(system, state));
  const volumesMm3 = reservoirsOf(system).map(({ maxMm3 }, m) =>
    clamp(is.volumesMm3[m] + (had.volumesMm3[m] - was.volumesMm3[m]), 0, maxMm3),
  );
  const batteriesMwh = system.batteries.map(({ maxMwh }, b) =>
    clamp(is.batteriesMwh[b] + (had.batteriesMwh[b] - was.batteriesMwh[b]), 0, maxMwh),
  );
  // New cuts change the worth of the water that it has more or less. That stays unbooked until it runs again.
  const unbooked =
    waterCostOf(system, had) - (own.futureCost ?? 0) - (waterCostOf(system, was) - (before.futureCost ?? 0));
  const { name, openFrom, errors } = own;
  const { openedAt, executed, transit } = after;
  return {
    ...{ name, openFrom, errors, openedAt, transit, volumesMm3, batteriesMwh },
    executed: executed && {
      ...executed,
      piece: endingWith(system, executed.piece, volumesMm3, batteriesMwh),
    },
    futureCost: waterCostOf(system, { volumesMm3, transit: is.transit }) - unbooked,
    storageCost: (own.storageCost ?? 0) + (after.storageCost ?? 0) - (before.storageCost ?? 0),
  };
}
