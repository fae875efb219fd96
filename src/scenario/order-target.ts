// What an order needs to know of the unit or the waterway that it is for.
import { mean, total } from '../support/numbers.js';
import { MINUTE, SAMPLE } from '../support/time.js';
import type { Lasting } from './notices.js';
import { capOver, type Outage } from './outages.js';
import { machinesOf, turbineM3s } from './plants.js';
import { positionIn } from './positions.js';
import { operatingZones, outputRamps } from './pq-curve.js';
import { type Change, givenTime, isTimed, longestTime, wholeSamples } from './start-times.js';
import {
  dischargeRamps,
  plannedRamps,
  rangeOf,
  reservoirsOf,
  type System,
  statedRamps,
  type UnitList,
} from './system.js';

/** Sizes are in MW, or for a waterway in m³/s. */
export interface OrderTarget {
  readonly list: UnitList;
  readonly index: number;
  /** The positions of the units whose outputs it is the sum of. A gate has none. */
  readonly members: readonly number[];
  readonly isFlow?: boolean;
  readonly range: readonly [least: number, most: number];
  /** Between zero and this it can only start or stop. */
  readonly runsFrom: number;
  /** Per minute. */
  readonly ramps: { readonly up: number; readonly down: number };
  /** The scenario says how it stands as the run opens. */
  readonly hasInitial: boolean;
  /** The time between zero and `runsFrom`, where thermal units switch on periods of that length. */
  switchTime(change: Change, period: number): number;
  /** Its start or stop has to wait for such a period. */
  readonly waitsForPeriod?: boolean;
}

const AT_ONCE = {
  runsFrom: 0,
  ramps: { up: Infinity, down: Infinity },
  hasInitial: false,
  switchTime: () => 0,
};

function plantTarget(system: System, index: number, waterway?: string): OrderTarget {
  const plant = reservoirsOf(system)[index];
  const gate = (most: number): OrderTarget => ({
    ...AT_ONCE,
    list: 'hydro',
    index,
    members: [],
    isFlow: true,
    range: [0, most],
  });
  if (waterway === 'bypass') return gate(plant.maxBypassM3s);
  if (waterway === 'spill') return gate(plant.maxSpillM3s ?? Infinity);
  if (waterway && plant.maxReleaseM3s !== undefined)
    return { ...gate(plant.maxReleaseM3s), ramps: dischargeRamps(plant) };
  const members = machinesOf(system, index);
  const machines = members.map((g) => system.hydro[g]);
  const zones = machines.map(operatingZones).filter(({ length }) => length > 0);
  const mostMw = Math.min(
    plant?.totalMaxMw ?? Infinity,
    total(zones.map((own) => own[own.length - 1].maxMw)),
  );
  const mwPerM3s = Math.min(...zones.flat().map((zone) => zone.mwPerM3s));
  return {
    ...{ list: 'hydro', index, members, isFlow: waterway !== undefined },
    range: [0, waterway ? turbineM3s(system, index) : mostMw],
    runsFrom: Math.min(...zones.map(([lowest]) => lowest[waterway ? 'minM3s' : 'minMw'])),
    ramps: waterway ? dischargeRamps(plant) : outputRamps(system.hydro[index], mwPerM3s),
    hasInitial: machines.some(({ initial }) => initial),
    switchTime: (change) =>
      Math.max(...machines.map((own) => (isTimed(own) ? wholeSamples(givenTime(own, change) ?? 0) : 0))),
  };
}

/** Of an order whose unit the system has. */
export function targetOf(
  system: System,
  { unit, waterway }: Pick<Lasting, 'unit' | 'waterway'>,
): OrderTarget {
  const list = unit.slice(0, unit.indexOf('.')) as UnitList;
  const index = positionIn(system[list], unit.slice(list.length + 1));
  if (list === 'hydro') return plantTarget(system, index, waterway);
  const common = { ...AT_ONCE, list, index, members: [index], range: rangeOf(system, list, index) };
  if (list === 'cables') return { ...common, ramps: plannedRamps(system.cables[index]) };
  if (list === 'pumps') return { ...common, runsFrom: system.pumps[index].minMw ?? 0 };
  if (list !== 'thermal') return common;
  const own = system.thermal[index];
  return {
    ...common,
    runsFrom: own.minMw,
    ramps: statedRamps(own),
    hasInitial: own.initial !== undefined,
    switchTime(change, period) {
      const given = givenTime(own, change);
      return given === undefined ? longestTime(own, change, period) : wholeSamples(given);
    },
    waitsForPeriod: !isTimed(own),
  };
}

/** The most that outages leave of it over [from, to). */
export function mostLeft(
  system: System,
  target: OrderTarget,
  outages: readonly Outage[],
  from: number,
  to: number,
): number {
  const { list, members, range, isFlow } = target;
  const units = members.map((i) => system[list][i]);
  const left = units.map((unit) => Math.min(unit.maxMw, capOver(outages, list, unit, from, to)));
  if (units.every(({ maxMw }, n) => left[n] === maxMw)) return range[1];
  return isFlow
    ? (range[1] * mean(left)) / mean(units.map(({ maxMw }) => maxMw))
    : Math.min(range[1], total(left));
}

/** A cubic from rest to rest makes its whole change in a third of an interval, so a move takes longer than its ramp says. */
export function moveTime({ ramps }: OrderTarget, change: number): number {
  const time = (Math.abs(change) * MINUTE) / (change > 0 ? ramps.up : ramps.down);
  return wholeSamples(Math.min(3 * time, time + 2 * SAMPLE) || 0);
}
