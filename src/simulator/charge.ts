import { meanAbove } from '../curves/bernstein.js';
import { optionalSection, type Plan, unitPlan } from '../plan/plan.js';
import type { System } from '../scenario/system.js';
import { clamp, mean } from '../support/numbers.js';
import { HOUR } from '../support/time.js';

/** One interval of a plan, with the energy that it leaves in each battery. */
export function chargeBatteries(system: System, piece: Plan, energyMwh: readonly number[]): Plan {
  const hours = (piece.knots[1] - piece.knots[0]) / HOUR;
  const batteries = optionalSection(system, 'batteries', (unit, b) => {
    const curves = unitPlan(piece, 'batteries', unit.id);
    const out = meanAbove(curves.mw[0], 0);
    const gain = (out - mean(curves.mw[0])) * unit.chargeEfficiency - out / unit.dischargeEfficiency;
    return {
      ...curves,
      energyMwh: [
        energyMwh[b],
        clamp(energyMwh[b] + gain * hours, Math.min(unit.minMwh, energyMwh[b]), unit.maxMwh),
      ],
    };
  });
  return { ...piece, ...batteries };
}
