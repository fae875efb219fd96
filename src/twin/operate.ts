import { inputsOf } from '../inputs/by-target.js';
import type { Executed, Operation } from '../results/results.js';
import { unitKey } from '../scenario/outages.js';
import type { Ruled } from '../scenario/schedules.js';
import { breachCosts } from '../scheduler/problem/breach-cost.js';
import type { Standing } from '../scheduler/problem/seam.js';
import type { CallsWithStarts } from '../simulator/call/starts.js';
import { finalFutureCost, offSince, operatingCost, weatherCost } from '../simulator/cost.js';
import { breachesIn } from '../simulator/validator/breaches.js';
import { validationContext } from '../simulator/validator/context.js';
import { ordersAt } from '../simulator/weather.js';
import { clamp } from '../support/numbers.js';
import type { Outlook } from './prices.js';
import { runSample } from './run-sample.js';
import { type ScheduleState, storesOf } from './state.js';

/** Per thermal unit: when it last ran before `now`, by the plan in force, what that inherited, and calls of reserve. */
function stopTimes({ system }: Ruled, { standing, calledRuns }: ScheduleState, now: number): number[] {
  const { plan, opening } = standing as Standing;
  return system.thermal.map((unit, j) => {
    const { settled, since } = opening.thermal[j];
    const planned = offSince(plan, unit, now, settled.at(-1) === 1 ? plan.knots[0] : since);
    return Math.max(planned, calledRuns?.[unitKey('thermal', unit.id)]?.offAt ?? -Infinity);
  });
}

/** How a schedule would stand after the sample from `time`, if this much flowed in, with a plan for `openFrom` still to make. */
export function foresee(
  scenario: Ruled,
  state: ScheduleState,
  time: number,
  inflowM3s: readonly number[],
  outlook: Outlook,
  openFrom: number,
): ScheduleState {
  return runSample(scenario, state, time, inflowM3s, outlook, { openFrom })[0];
}

/** Runs the plan in force through one frame, with the inflow, wind and sun that came, or else their forecast. */
export function operate(
  scenario: Ruled,
  state: ScheduleState,
  outlook: Outlook,
  calls?: CallsWithStarts,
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
  const [after, ran] = runSample(scenario, state, now, inflowM3s, outlook, { availableMw, calls });
  const { piece: moved, paths, cutMw, overflowMm3, deficitMm3 } = ran;
  const { piece } = after.executed as Executed;
  const isPhysical = scenario.rule.delivery === 'physical';
  const context = {
    ...validationContext(
      scenario,
      inflowM3s.map((m3s) => [m3s]),
    ),
    underWay: { time: now, transit },
    isPhysical,
  };
  const breaches = breachesIn(context, piece, before);
  const farms = ordersAt(system, piece, now).map(({ gives }, r) => ({
    availableMw: availableMw[r],
    mw: gives(availableMw[r]),
  }));
  const futureCost = finalFutureCost(system, moved, transit) - (state.inheritedCost ?? 0);
  return [
    { ...after, futureCost },
    {
      piece,
      inflowM3s,
      overflowMm3,
      deficitMm3,
      ...(isPhysical && { isPhysical }),
      ...(Object.keys(paths).length > 0 && { paths }),
      ...(Object.keys(cutMw).length > 0 && { cutMw }),
      cost:
        operatingCost(system, moved, before, stopTimes(scenario, state, now)) +
        weatherCost(system, piece, farms),
      futureCost,
      waterCost: futureCost - (state.futureCost ?? 0),
      ...(farms.length > 0 && { farms }),
      ...(breaches.length > 0 && { breaches, ...breachCosts(system, piece, breaches) }),
    },
  ];
}
