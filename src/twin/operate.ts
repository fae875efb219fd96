import { inputsOf } from '../inputs/by-target.js';
import { type Plan, unitPlan } from '../plan/plan.js';
import { slicePlan, withCorrections } from '../plan/splice.js';
import { transitAfter } from '../plan/transit.js';
import type { Executed, Operation } from '../results/results.js';
import { type Ruled, runMinutes } from '../scenario/schedules.js';
import type { Standing } from '../scheduler/problem/seam.js';
import { rampLead } from '../scheduler/problem/steps.js';
import type { Calls } from '../simulator/call/call.js';
import { withCalls } from '../simulator/call/called-plan.js';
import { chargeBatteries, withRealFeeds } from '../simulator/charge.js';
import { finalFutureCost, offSince, operatingCost } from '../simulator/cost.js';
import { withinOutages } from '../simulator/cut-output.js';
import { type Moved, moveWater } from '../simulator/move-water.js';
import { asTraded } from '../simulator/trade.js';
import { onTrueCurves } from '../simulator/true-curves.js';
import { breachesIn } from '../simulator/validator/breaches.js';
import { validationContext } from '../simulator/validator/context.js';
import { ordersAt } from '../simulator/weather.js';
import { clamp } from '../support/numbers.js';
import { SAMPLE } from '../support/time.js';
import type { Outlook } from './prices.js';
import { type ScheduleState, storesOf } from './state.js';

/** The plan in force through one sample with this inflow: the stores that it leaves, and the water that it moved. */
function run(
  scenario: Ruled,
  state: ScheduleState,
  now: number,
  inflowM3s: readonly number[],
  { seen, ahead }: Outlook,
  { availableMw, calls }: { availableMw?: readonly number[]; calls?: Calls } = {},
): [ScheduleState, Moved] {
  const { system, rule, outages = [] } = scenario;
  const { volumesMm3, transit, batteriesMwh } = storesOf(system, state);
  const clock = rule.shape === 'steps' && { stepMinutes: runMinutes(scenario, rule) };
  const planned = slicePlan({ ...(state.standing?.plan as Plan), ...clock, outages }, now, now + SAMPLE);
  const traded = asTraded(system, planned, ahead.known({ asOf: seen.time, from: now, count: 1 }));
  const turning = onTrueCurves(system, withinOutages(system, traded), volumesMm3);
  const fed = availableMw ? withRealFeeds(system, turning, availableMw) : turning;
  const scheduled = chargeBatteries(
    system,
    calls ? withCalls(system, fed, calls, volumesMm3) : fed,
    batteriesMwh,
  );
  const moved = moveWater(system, scheduled, volumesMm3, inflowM3s, transit);
  const piece = withCorrections(system, moved.piece, state.executed?.piece);
  const after = {
    ...state,
    executed: { piece, inflowM3s },
    ...(piece.markets &&
      rule.rampMinutes > 0 && {
        traded: [
          { knots: piece.knots, markets: piece.markets },
          ...(state.traded ?? []).slice(0, rampLead(rule) / SAMPLE),
        ],
      }),
    volumesMm3: system.hydro.map(({ id }) => piece.hydro[id].volumeMm3[1]),
    transit: transitAfter(system, transit, piece),
    batteriesMwh: system.batteries.map(({ id }) => unitPlan(piece, 'batteries', id).energyMwh[1]),
  };
  return [after, moved];
}

/** Per thermal unit: when it last ran before `now`, by the plan in force and what that inherited. */
function stopTimes({ system }: Ruled, { plan, opening }: Standing, now: number): number[] {
  return system.thermal.map((unit, j) => {
    const { settled, since } = opening.thermal[j];
    return offSince(plan, unit, now, settled.at(-1) === 1 ? plan.knots[0] : since);
  });
}

/** How a schedule would stand after the sample from `time`, if this much flowed in. */
export function foresee(
  scenario: Ruled,
  state: ScheduleState,
  time: number,
  inflowM3s: readonly number[],
  outlook: Outlook,
): ScheduleState {
  return run(scenario, state, time, inflowM3s, outlook)[0];
}

/** Runs the plan in force through one frame, with the inflow, wind and sun that came, or else their forecast. */
export function operate(
  scenario: Ruled,
  state: ScheduleState,
  outlook: Outlook,
  calls?: Calls,
): [ScheduleState, Operation] {
  const { seen, ahead } = outlook;
  const { time: now, samples } = seen;
  const { system } = scenario;
  const realised = inputsOf(
    scenario,
    (i) => samples[i].measurement?.value,
    (constant) => constant,
  );
  const inflowM3s = realised.inflow.map((m3s, m) => m3s ?? ahead.next().inflow[m][0]);
  const availableMw = system.renewables.map(({ maxMw }, r) =>
    clamp(realised.renewable[r] ?? ahead.next().renewable[r][0], 0, maxMw),
  );
  const { transit } = storesOf(system, state);
  const before = state.executed?.piece;
  const [after, { piece: moved, ...water }] = run(scenario, state, now, inflowM3s, outlook, {
    availableMw,
    calls,
  });
  const { piece } = after.executed as Executed;
  const context = {
    ...validationContext(
      scenario,
      inflowM3s.map((m3s) => [m3s]),
    ),
    underWay: { time: now, transit },
  };
  const breaches = breachesIn(context, piece, before);
  const farms = ordersAt(system, piece, now).map(({ gives }, r) => ({
    availableMw: availableMw[r],
    mw: gives(availableMw[r]),
  }));
  const futureCost = finalFutureCost(system, moved, transit);
  return [
    { ...after, futureCost },
    {
      piece,
      inflowM3s,
      ...water,
      cost: operatingCost(system, moved, before, stopTimes(scenario, state.standing as Standing, now)),
      futureCost,
      waterCost: futureCost - (state.futureCost ?? 0),
      ...(farms.length > 0 && { farms }),
      ...(breaches.length > 0 && { breaches }),
    },
  ];
}
