// Imbalance is netted within each settlement period before it is priced.

import type { Imbalance } from '../results/imbalance.js';
import type { AreaPrices } from '../results/results.js';
import type { Scenario } from '../scenario/scenario.js';
import { floorTo, HOUR, MINUTE, SAMPLE } from '../support/time.js';

/** One schedule's period in one area, so far. It is part of the checkpoint's format. */
export interface Settling {
  readonly schedule: string;
  readonly area: string;
  readonly from: number;
  readonly samples: number;
  readonly netMwh: number;
  /** The sums of the samples' prices. */
  readonly reference: number;
  readonly up: number;
  readonly down: number;
}

/** The net energy at the period's mean prices. */
function costsOf({ samples, netMwh, reference, up, down }: Settling): { cost: number; energyCost: number } {
  const perSample = samples > 0 ? netMwh / samples : 0;
  return { cost: (netMwh > 0 ? up : down) * Math.abs(perSample), energyCost: reference * perSample };
}

/**
 * Rows in time order, each with what it adds to the cost of its period so far, which may be less than nothing. Returns the
 * periods too, for the next rows to go on from.
 */
export function settled(
  { balancing, anchor }: Scenario,
  rows: readonly Imbalance[],
  pricesOf: (row: Imbalance) => AreaPrices,
  open: readonly Settling[] = [],
): [Imbalance[], Settling[]] {
  const period = (balancing?.settlementMinutes ?? 0) * MINUTE;
  if (period <= SAMPLE) return [[...rows], []];
  const keyOf = ({ schedule, area }: Imbalance | Settling): string => JSON.stringify([schedule, area]);
  const periods = new Map(open.map((own) => [keyOf(own), own]));
  const priced = rows.map((row) => {
    if (!row.counted) return row;
    const { schedule, area, time, mw, nettedMw = mw, uncoveredMw = nettedMw } = row;
    const { referencePerMwh, upPerMwh = 0, downPerMwh = 0 } = pricesOf(row);
    const [from, known] = [floorTo(time, period, anchor), periods.get(keyOf(row))];
    const before =
      known?.from === from
        ? known
        : { schedule, area, from, samples: 0, netMwh: 0, reference: 0, up: 0, down: 0 };
    const after = {
      ...before,
      samples: before.samples + 1,
      netMwh: before.netMwh + (uncoveredMw * SAMPLE) / HOUR,
      reference: before.reference + referencePerMwh,
      up: before.up + upPerMwh,
      down: before.down + downPerMwh,
    };
    periods.set(keyOf(row), after);
    const [was, is] = [before, after].map(costsOf);
    return { ...row, cost: is.cost - was.cost, energyCost: is.energyCost - was.energyCost };
  });
  return [priced, [...periods.values()]];
}
