import { total } from '../support/numbers.js';
import type { RampKey, Reservoir } from './hydro-schema.js';
import type { HydroMachine } from './system.js';
import { dischargeRamps } from './system.js';

/** A stretch of the PQ curve in which a running plant may stay for a whole interval. */
export interface Zone {
  readonly minMw: number;
  readonly maxMw: number;
  /** The discharge at `minMw`. */
  readonly minM3s: number;
  readonly mwPerM3s: number;
}

/** The permitted segments, cut to the plant's limits, from the lowest up. A zone may be a single point. */
export function operatingZones(plant: HydroMachine): Zone[] {
  const zones: Zone[] = [];
  let mw = 0;
  let m3s = 0;
  for (const [n, { maxM3s, mwPerM3s, forbidden }] of plant.segments.entries()) {
    const endMw = mw + maxM3s * mwPerM3s;
    const minMw = Math.max(forbidden ? endMw : mw, plant.minMw);
    const maxMw = Math.min(endMw, plant.maxMw);
    // The far end of a forbidden segment needs a zone of its own only if no open segment begins there.
    const covered = forbidden && plant.segments[n + 1]?.forbidden === false;
    if (minMw <= maxMw + 1e-9 && !covered) {
      zones.push({ minMw, maxMw: Math.max(minMw, maxMw), minM3s: m3s + (minMw - mw) / mwPerM3s, mwPerM3s });
    }
    mw = endMw;
    m3s += maxM3s;
  }
  return zones;
}

export function dischargeAt(zone: Zone, mw: number): number {
  return zone.minM3s + (mw - zone.minMw) / zone.mwPerM3s;
}

/** A straight part of the PQ curve, up to `topMw`. */
export interface Slant {
  readonly topMw: number;
  readonly mwPerM3s: number;
}

/** The curve that a plant passes along as it moves: straight from zero to its minimum, and then every segment. */
export function slantsOf(plant: HydroMachine): Slant[] {
  const [{ minMw, minM3s }] = operatingZones(plant);
  let topMw = 0;
  const segments = plant.segments.map(({ maxM3s, mwPerM3s }) => {
    topMw += maxM3s * mwPerM3s;
    return { topMw, mwPerM3s };
  });
  return [
    ...(minMw > 0 ? [{ topMw: minMw, mwPerM3s: minMw / minM3s }] : []),
    ...segments.filter((segment) => segment.topMw > minMw),
  ];
}

/** The first and the last zone that output can reach from the n-th without crossing a forbidden segment. */
export function touchingZones(zones: readonly Zone[], n: number): [number, number] {
  const touches = (lower: number): boolean => zones[lower + 1]?.minMw - zones[lower]?.maxMw < 1e-9;
  let [low, high] = [n, n];
  while (touches(low - 1)) low--;
  while (touches(high)) high++;
  return [low, high];
}

/** How far output can move from a zone without crossing a forbidden segment. */
export function reachOf(zones: readonly Zone[], n: number): Pick<Zone, 'minMw' | 'maxMw'> {
  const [low, high] = touchingZones(zones, n);
  return { minMw: zones[low].minMw, maxMw: zones[high].maxMw };
}

/** The most that a plant can give up to `mw` and its discharge there, or nothing if it cannot run that low. */
export function permittedUpTo(plant: HydroMachine, mw: number): { mw: number; m3s: number } | undefined {
  const zone = operatingZones(plant).findLast(({ minMw }) => minMw <= mw);
  if (!zone) return undefined;
  const most = Math.min(mw, zone.maxMw);
  return { mw: most, m3s: dischargeAt(zone, most) };
}

/** The width of the forbidden segments that lie between the lowest zone and that output. */
export function forbiddenBelow(zones: readonly Zone[], mw: number): number {
  return total(
    zones.map((zone, n) => (n > 0 && zone.minMw <= mw + 1e-5 ? zone.minMw - zones[n - 1].maxMw : 0)),
  );
}

/** In MW per minute: what its ramp limits leave a machine whose output rises by `mwPerM3s` with each m³/s. */
export function outputRamps(
  machine: Pick<Reservoir, RampKey>,
  mwPerM3s: number,
): { readonly up: number; readonly down: number } {
  const { up, down } = dischargeRamps(machine);
  const { rampUpMwPerMin = Infinity, rampDownMwPerMin = Infinity } = machine;
  return { up: Math.min(up * mwPerM3s, rampUpMwPerMin), down: Math.min(down * mwPerM3s, rampDownMwPerMin) };
}

export function hasOutputRamps({ rampUpMwPerMin, rampDownMwPerMin }: Pick<Reservoir, RampKey>): boolean {
  return (rampUpMwPerMin ?? rampDownMwPerMin) !== undefined;
}
