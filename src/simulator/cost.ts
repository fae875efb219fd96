import { areaUnder, type Curve } from '../curves/spline.js';
import { total } from '../numbers.js';
import { MM3_PER_M3S_MS, type Plan } from '../plan/plan.js';
import { futureCost, type System } from '../scenario/system.js';
import { HOUR } from '../time.js';

/** How often u(t) leaves `state`. A start or stop thus counts once, in the interval where it begins. */
function departures(plan: Plan, commitment: Curve, state: 0 | 1): number {
  const at = (u: number): boolean => Math.abs(u - state) < 1e-9;
  return commitment.filter(
    (piece, i) => at(plan.steps ? (commitment[i - 1] ?? piece)[0] : piece[0]) && !at(piece[3]),
  ).length;
}

/** The paper's objective without the future cost: fuel, starts, stops, bypass and spill. */
export function operatingCost(system: System, plan: Plan): number {
  const thermal = system.thermal.map((unit) => {
    const { mw, commitment = [] } = plan.thermal[unit.id];
    const changes =
      unit.startupCost * departures(plan, commitment, 0) +
      unit.shutdownCost * departures(plan, commitment, 1);
    return unit.costPerMwh * areaUnder(plan.knots, mw, HOUR) + changes;
  });
  const mm3 = (flow: Curve): number => areaUnder(plan.knots, flow, 1 / MM3_PER_M3S_MS);
  const { bypassPerMm3, spillPerMm3 } = system.penalties;
  const gates = Object.values(plan.hydro).map(
    ({ bypassM3s, spillM3s }) => bypassPerMm3 * mm3(bypassM3s) + spillPerMm3 * mm3(spillM3s),
  );
  return total(thermal) + total(gates);
}

/** The future cost of the water that the plan leaves. */
export function finalFutureCost(system: System, plan: Plan): number {
  return futureCost(
    system,
    system.hydro.map(({ id }) => plan.hydro[id].volumeMm3[plan.knots.length - 1]),
  );
}
