// The energy in batteries is worth the mean reference price of the run so far, which is the same for every schedule.

import type { AreaPrices, Operation } from '../results/results.js';
import type { System } from '../scenario/system.js';
import { storageCost } from '../simulator/cost.js';
import { type ScheduleState, storesOf, type TwinState } from './state.js';

/** With one more frame's prices, per area. */
export function withMeanReference(
  system: System,
  state: TwinState,
  prices: readonly AreaPrices[],
): TwinState {
  if (system.batteries.length === 0) return state;
  const { perMwh = [], count = 0 } = state.meanReference ?? {};
  const means = prices.map(
    ({ referencePerMwh }, a) => ((perMwh[a] ?? 0) * count + referencePerMwh) / (count + 1),
  );
  return { ...state, meanReference: { perMwh: means, count: count + 1 } };
}

/** A schedule after a frame, with what that added to the cost of its batteries' energy. */
export function withStorageCost(
  system: System,
  { meanReference }: TwinState,
  [own, operation]: [ScheduleState, Operation],
): [ScheduleState, Operation] {
  if (!meanReference) return [own, operation];
  const cost = storageCost(system, storesOf(system, own).batteriesMwh, meanReference.perMwh);
  return [
    { ...own, storageCost: cost },
    { ...operation, storageCost: cost - (own.storageCost ?? 0) },
  ];
}
