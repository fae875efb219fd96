import { inputsOf } from '../inputs/by-target.js';
import { type Plan, unitPlan } from '../plan/plan.js';
import { slicePlan, withCorrections } from '../plan/splice.js';
import { transitAfter } from '../plan/transit.js';
import type { Operation } from '../results/results.js';
import { chargeBatteries } from '../simulator/charge.js';
import { finalFutureCost, operatingCost } from '../simulator/cost.js';
import { withinOutages } from '../simulator/cut-output.js';
import { moveWater } from '../simulator/move-water.js';
import { breachesIn } from '../simulator/validator/breaches.js';
import { validationContext } from '../simulator/validator/context.js';
import { ordersAt } from '../simulator/weather.js';
import { clamp } from '../support/numbers.js';
import { SAMPLE } from '../support/time.js';
import type { Forecast } from './forecast.js';
import type { Observation } from './observe.js';
import { storesOf, type TwinState } from './state.js';
import { VOLUME_MEMORY } from './updates.js';

/** Runs the plan in force through one frame, with the inflow, wind and sun that came, or else their forecast. */
export function operate(
  state: TwinState,
  { time: now, scenario, samples }: Observation,
  ahead: Forecast,
): [TwinState, Operation] {
  const { system, outages = [] } = scenario;
  const realised = inputsOf(
    scenario,
    (i) => samples[i].measurement?.value,
    (constant) => constant,
  );
  const inflowM3s = realised.inflow.map((m3s, m) => m3s ?? ahead(1).inflow[m][0]);
  const { volumesMm3, transit, batteriesMwh } = storesOf(system, state);
  const before = state.executed?.piece;
  const planned = slicePlan({ ...(state.standing?.plan as Plan), outages }, now, now + SAMPLE);
  const scheduled = chargeBatteries(system, withinOutages(system, planned), batteriesMwh);
  const { piece: moved, ...water } = moveWater(system, scheduled, volumesMm3, inflowM3s, transit);
  const piece = withCorrections(system, moved, before);
  const context = {
    ...validationContext(
      scenario,
      inflowM3s.map((m3s) => [m3s]),
    ),
    underWay: { time: now, transit },
  };
  const breaches = breachesIn(context, piece, before);
  const farms = ordersAt(system, piece, now).map(({ gives }, r) => {
    const availableMw = clamp(
      realised.renewable[r] ?? ahead(1).renewable[r][0],
      0,
      system.renewables[r].maxMw,
    );
    return { availableMw, mw: gives(availableMw) };
  });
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
