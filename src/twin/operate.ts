import type { Operation } from '../metrics/sink.js';
import { type Plan, unitPlan } from '../plan/plan.js';
import { slicePlan, withCorrections } from '../plan/splice.js';
import { transitAfter } from '../plan/transit.js';
import type { Scenario } from '../scenario/scenario.js';
import { breachesIn } from '../simulator/breaches.js';
import { chargeBatteries } from '../simulator/charge.js';
import { finalFutureCost, operatingCost } from '../simulator/cost.js';
import { withinOutages } from '../simulator/cut-output.js';
import { moveWater } from '../simulator/move-water.js';
import { ordersAt } from '../simulator/weather.js';
import { SAMPLE } from '../time.js';
import { conditionsOf } from './conditions.js';
import type { Inputs } from './inputs.js';
import { storesOf, type TwinState } from './state.js';
import { VOLUME_MEMORY } from './updates.js';

/** Runs the plan in force through one frame, with the inflow, wind and sun that came. */
export function operate(
  scenario: Scenario,
  state: TwinState,
  now: number,
  realised: Omit<Inputs<number>, 'load'>,
): [TwinState, Operation] {
  const { system, outages = [] } = scenario;
  const { inflow: inflowM3s } = realised;
  const { volumesMm3, transit, batteriesMwh } = storesOf(system, state);
  const before = state.executed?.piece;
  const planned = slicePlan({ ...(state.standing?.plan as Plan), outages }, now, now + SAMPLE);
  const scheduled = chargeBatteries(system, withinOutages(system, planned), batteriesMwh);
  const { piece: moved, ...water } = moveWater(system, scheduled, volumesMm3, inflowM3s, transit);
  const piece = withCorrections(system, moved, before);
  const conditions = {
    ...conditionsOf(
      scenario,
      inflowM3s.map((m3s) => [m3s]),
    ),
    underWay: { time: now, transit },
  };
  const breaches = breachesIn(conditions, piece, before);
  const farms = ordersAt(system, piece, now).map(({ gives }, r) => ({
    availableMw: realised.renewable[r],
    mw: gives(realised.renewable[r]),
  }));
  return [
    {
      ...state,
      executed: { piece, inflowM3s },
      volumesMm3: system.hydro.map(({ id }) => piece.hydro[id].volumeMm3[1]),
      pastVolumesMm3: [...state.pastVolumesMm3, volumesMm3].slice(-VOLUME_MEMORY / SAMPLE),
      transit: transitAfter(system, transit, piece),
      batteriesMwh: system.batteries.map(({ id }) => unitPlan(piece, 'batteries', id).energyMwh[1]),
    },
    {
      piece,
      inflowM3s,
      ...water,
      cost: operatingCost(system, moved, before),
      futureCost: finalFutureCost(system, moved, transit),
      ...(farms.length > 0 && { farms }),
      ...(breaches.length > 0 && { breaches }),
    },
  ];
}
