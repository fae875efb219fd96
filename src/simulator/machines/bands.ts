// How fast each kind of machine can move.

import type { MachineList } from '../../plan/delivered.js';
import { dischargesFor } from '../../scenario/head.js';
import type { Reservoir } from '../../scenario/hydro-schema.js';
import { generatorsOf, ownerOf, siteAt } from '../../scenario/plants.js';
import { operatingZones, outputRamps, type Slant, slantsOf } from '../../scenario/pq-curve.js';
import { type Change, changeRamp, givenTime, isTimed } from '../../scenario/start-times.js';
import {
  type Cable,
  type HydroMachine,
  type System,
  statedRamps,
  type ThermalUnit,
} from '../../scenario/system.js';
import { total } from '../../support/numbers.js';
import { MINUTE } from '../../support/time.js';
import type { Band, Bands } from './follow.js';

type Speeds = Omit<Band, 'topMw'>;

/** Between zero and the minimum in the time that the scenario gives, if it gives one. */
function timedSpeed(unit: ThermalUnit | HydroMachine, minMw: number, change: Change): number | undefined {
  const time = isTimed(unit) ? givenTime(unit, change) : undefined;
  return time === undefined ? undefined : (minMw * MINUTE) / time;
}

/** What a unit's commitment says of one sample. */
export interface Phase {
  /** It moves within the sample, so the set-point is itself a start or stop. */
  readonly isLaidOut: boolean;
  /** The sample lies in a step of a start, or in one of a stop or after it. */
  readonly isStarting: boolean;
  readonly isStopping: boolean;
}

/** A unit has its extra ramps below its minimum, and at any output while its commitment says that it starts or stops. */
function thermalBands(unit: ThermalUnit, { isLaidOut, isStarting, isStopping }: Phase): Bands {
  const running = statedRamps(unit);
  if (isLaidOut) {
    const [up, down] = [changeRamp(unit, 'start'), changeRamp(unit, 'stop')];
    return [{ topMw: Infinity, up: Math.max(running.up, up), down: Math.max(running.down, down) }];
  }
  const [up, down] = [
    running.up + unit.startupExtraRampMwPerMin,
    running.down + unit.shutdownExtraRampMwPerMin,
  ];
  const above = { topMw: Infinity, up: isStarting ? up : running.up, down: isStopping ? down : running.down };
  if (unit.minMw === 0) return [above];
  const [start, stop] = [timedSpeed(unit, unit.minMw, 'start'), timedSpeed(unit, unit.minMw, 'stop')];
  return [{ topMw: unit.minMw, up: start ?? up, down: stop ?? down }, above];
}

/** The PQ curve. Where output follows the head, its least steep part at the present level stands for all of it. */
function presentSlants(system: System, g: number, volumesMm3: readonly number[]): Slant[] {
  const m = ownerOf(system, g);
  const [slants, site] = [slantsOf(system.hydro[g]), siteAt(system, m, volumesMm3)];
  if (!site) return slants;
  const mostMw = generatorsOf(system, m).map((own) => system.hydro[own].maxMw);
  const flows = Array.from({ length: 11 }, (_, tenths) =>
    total(
      dischargesFor(
        site,
        mostMw.map((mw) => (mw * tenths) / 10),
      ),
    ),
  );
  const mwPerM3s = total(mostMw) / 10 / Math.max(...flows.slice(1).map((m3s, i) => m3s - flows[i]));
  return slants.map(({ topMw }) => ({ topMw, mwPerM3s }));
}

/** The shares of a plant's ramp limits that one of its machines has, and the volumes that give its head. */
export interface RiverShare extends Speeds {
  readonly plant: Reservoir;
  readonly volumesMm3: readonly number[];
}

/** Without start times, a plant passes between zero and its minimum at once. */
function hydroBands(system: System, g: number, isLaidOut: boolean, river?: RiverShare): Bands {
  const plant = system.hydro[g];
  if (isLaidOut || plant.segments.length === 0 || !(river || isTimed(plant))) return [];
  const [{ minMw }] = operatingZones(plant);
  const slants = river ? presentSlants(system, g, river.volumesMm3) : slantsOf(plant);
  const bands = slants.map(({ topMw, mwPerM3s }): Band => {
    // Below its minimum, only the limits on its discharge hold a machine back.
    const keys =
      topMw > minMw
        ? river?.plant
        : { ...river?.plant, rampUpMwPerMin: undefined, rampDownMwPerMin: undefined };
    const limits = outputRamps(keys ?? {}, mwPerM3s);
    const [up, down] = [(river?.up ?? 1) * limits.up, (river?.down ?? 1) * limits.down];
    if (topMw > minMw) return { topMw, up, down };
    const [start, stop] = [timedSpeed(plant, minMw, 'start'), timedSpeed(plant, minMw, 'stop')];
    return {
      topMw,
      up: start ? Math.min(start, up) : Infinity,
      down: stop ? Math.min(stop, down) : Infinity,
    };
  });
  return [...bands, { topMw: Infinity, up: Infinity, down: Infinity }];
}

/** `sharedMwPerMin` is its part of a ramp that it shares with other cables. */
export function cableBands(cable: Cable, sharedMwPerMin = Infinity): Bands {
  const { up, down } = statedRamps(cable);
  return [{ topMw: Infinity, up: Math.min(up, sharedMwPerMin), down: Math.min(down, sharedMwPerMin) }];
}

/** Nothing for a machine that can jump anywhere. */
export function bandsOf(
  system: System,
  list: MachineList,
  index: number,
  phase: Phase,
  river?: RiverShare,
): Bands | undefined {
  let bands: Bands;
  if (list === 'cables') bands = cableBands(system.cables[index]);
  else if (list === 'thermal') bands = thermalBands(system.thermal[index], phase);
  else bands = hydroBands(system, index, phase.isLaidOut, river);
  return bands.some(({ up, down }) => Math.min(up, down) < Infinity) ? bands : undefined;
}
