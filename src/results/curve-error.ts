// How far the plans' linear curves were from the true ones.

import { MM3_PER_M3S_MS, type Plan } from '../plan/plan.js';
import { generatorsOf, turbineM3s } from '../scenario/plants.js';
import { operatingZones } from '../scenario/pq-curve.js';
import type { System } from '../scenario/system.js';
import { mean, rounded } from '../support/numbers.js';
import { SAMPLE } from '../support/time.js';

/** It is part of the checkpoint's format. */
export interface CurveError {
  /** The water that the turbines took beyond the planned. */
  readonly netMm3: number;
  /** All that they took. */
  readonly dischargeMm3: number;
  /** The largest share by which a plant's planned output differed, in any sample, from what its planned water gives. On a ramp it is a share of the least at which the plant runs. */
  readonly worst: number;
}

/** Beyond this, a reader should know. */
const NOTABLE = 0.01;

/** With one more sample of a dispatch. */
export function withCurveError(
  system: System,
  before: CurveError | undefined,
  { hydro }: Plan,
): CurveError | undefined {
  let sum = before;
  for (const [m, { id }] of system.hydro.entries()) {
    const { curveErrorMm3, dischargeM3s, deficitMm3 } = hydro[id];
    if (!curveErrorMm3) continue;
    const { netMm3 = 0, dischargeMm3 = 0, worst = 0 } = sum ?? {};
    const [m3s, [error]] = [mean(dischargeM3s[0]), curveErrorMm3];
    const mm3 = m3s * SAMPLE * MM3_PER_M3S_MS;
    const minimums = generatorsOf(system, m).map((g) => operatingZones(system.hydro[g])[0].minM3s);
    const least = Math.max(Math.min(...minimums), turbineM3s(system, m) / 20);
    const share = deficitMm3 ? 0 : Math.abs(error) / (Math.max(m3s, least) * SAMPLE * MM3_PER_M3S_MS);
    sum = { netMm3: netMm3 + error, dischargeMm3: dischargeMm3 + mm3, worst: Math.max(worst, share) };
  }
  return sum;
}

export function curveWarning(error?: CurveError): string[] {
  return error && error.worst > NOTABLE
    ? [
        `A plant's planned discharge was up to ${rounded(100 * error.worst, 1)}% from that of its true curves. That happens where each further MW takes less water than the last, or where water is worth nothing.`,
      ]
    : [];
}
