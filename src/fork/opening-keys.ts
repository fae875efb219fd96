// A run's state at one time, as the keys with which a scenario's system opens.

import { meanOver } from '../curves/spline.js';
import { unitPlan } from '../plan/plan.js';
import { asPriorFlows } from '../plan/transit.js';
import { generatorsOf } from '../scenario/plants.js';
import { operatingZones } from '../scenario/pq-curve.js';
import type { Scenario } from '../scenario/scenario.js';
import { reservoirsOf, type System } from '../scenario/system.js';
import type { HydroOpening, Ongoing, ThermalOpening } from '../scheduler/problem/problem.js';
import { openingAt, type Standing } from '../scheduler/problem/seam.js';
import { clamp } from '../support/numbers.js';
import { ceilTo, MINUTE, SAMPLE, timesBetween } from '../support/time.js';
import { storesOf, type TwinState } from '../twin/state.js';

/** A value for the key at a path. Null removes the key. */
export type Setting = readonly [path: readonly string[], value: unknown];

interface Running {
  readonly on: boolean;
  readonly mw?: number;
  readonly since?: number;
  readonly ongoing?: Ongoing;
}

/** A start or stop that is under way counts as just done, since a scenario has no key for the middle of one. */
function initialOf({ on, mw, since = -Infinity, ongoing }: Running, minMw: number, time: number): object {
  if (ongoing)
    return ongoing.change === 'start' ? { on: true, mw: minMw, forMinutes: 0 } : { on: false, forMinutes: 0 };
  const forMinutes = since > -Infinity ? Math.max(0, time - since) / MINUTE : undefined;
  return { on, mw: on ? mw : undefined, forMinutes };
}

function thermalSettings({ thermal }: System, openings: readonly ThermalOpening[], time: number): Setting[] {
  return thermal.map(({ id, minMw, maxMw }, j) => {
    const { settled, value = minMw, ...rest } = openings[j];
    const running = { ...rest, on: settled.at(-1) === 1, mw: clamp(value, minMw, maxMw) };
    return [['thermal', id, 'initial'], initialOf(running, minMw, time)];
  });
}

function machineSettings(system: System, openings: readonly HydroOpening[], time: number): Setting[] {
  return reservoirsOf(system).flatMap(({ id }, m) =>
    [m, ...generatorsOf(system, m)].flatMap((g): Setting[] => {
      const machine = system.hydro[g];
      if (machine.maxMw === 0) return [];
      const path = g === m ? [id] : [id, 'generators', machine.id.slice(id.length + 1)];
      const running = { ...openings[g], on: openings[g].wasOn ?? false };
      return [[['hydro', ...path, 'initial'], initialOf(running, operatingZones(machine)[0].minMw, time)]];
    }),
  );
}

/** The blocks that have begun by `time`, or whose gate has closed. */
function closedTrades({ system, anchor }: Scenario, { plan }: Standing, time: number): Setting[] {
  return system.markets.map(({ id, stepMinutes, gateClosureMinutes = 0 }) => {
    const until = stepMinutes
      ? ceilTo(time + gateClosureMinutes * MINUTE, stepMinutes * MINUTE, anchor)
      : time;
    const trades = timesBetween(time, Math.min(until, plan.knots[plan.knots.length - 1])).map((from) =>
      meanOver(plan.knots, unitPlan(plan, 'markets', id).mw, from, from + SAMPLE),
    );
    return [['markets', id, 'closedMw'], trades.length > 0 ? trades : null];
  });
}

/** The keys under `system` that make it open at `time` as the main schedule stands then. */
export function openingKeys(
  scenario: Scenario,
  { schedules: [main], cuts }: TwinState,
  time: number,
): Setting[] {
  const { system } = scenario;
  const { standing } = main;
  if (!standing) return [];
  const stores = storesOf(system, main);
  const opening = openingAt(standing, system, time, stores);
  const water = reservoirsOf(system).flatMap(({ id, maxMm3 }, m): Setting[] => [
    [['hydro', id, 'initialMm3'], maxMm3 > 0 ? stores.volumesMm3[m] : null],
    [['hydro', id, 'priorM3s'], asPriorFlows(stores.transit[m]) ?? null],
  ]);
  const charge = system.batteries.flatMap(({ id, finalMwh, maxMwh }, b): Setting[] => [
    [['batteries', id, 'initialMwh'], clamp(stores.batteriesMwh[b], 0, maxMwh)],
    [['batteries', id, 'finalMwh'], finalMwh],
  ]);
  return [
    ...thermalSettings(system, opening.thermal, time),
    ...machineSettings(system, opening.hydro, time),
    ...water,
    ...charge,
    ...closedTrades(scenario, standing, time),
    ...(cuts ? [[['cuts'], cuts.cuts] as const] : []),
  ];
}
