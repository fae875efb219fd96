// What a thermal unit or a plant that is off can give when a standing product is called.

import { MINUTE } from '../support/time.js';
import { operatingZones, outputRamps, reachOf } from './pq-curve.js';
import type { Holder } from './reserve-products.js';
import { CHANGES, givenTime, isTimed, longestTime } from './start-times.js';
import type { System } from './system.js';

/** Times are in minutes, and ramps in MW per minute. */
export interface Starter {
  readonly minMw: number;
  /** The most that it can reach without crossing a forbidden zone. */
  readonly maxMw: number;
  /** Between zero and `minMw`. */
  readonly start: number;
  readonly stop: number;
  readonly up: number;
  readonly down: number;
  readonly minUp: number;
  readonly minDown: number;
}

/** Nothing for a unit that is never off. A thermal unit without times of its own takes as long as it does in a plan. */
export function starterOf(
  system: System,
  { list, index }: Pick<Holder, 'list' | 'index'>,
  commitmentMinutes: number,
): Starter | undefined {
  if (list !== 'thermal' && list !== 'hydro') return undefined;
  const unit = system[list][index];
  const times = { minUp: unit.minUpMinutes ?? 0, minDown: unit.minDownMinutes ?? 0 };
  if (!('segments' in unit)) {
    const [start, stop] = CHANGES.map(
      (change) => (givenTime(unit, change) ?? longestTime(unit, change, commitmentMinutes * MINUTE)) / MINUTE,
    );
    const { minMw, maxMw, rampUpMwPerMin: up, rampDownMwPerMin: down } = unit;
    return { minMw, maxMw, start, stop, up, down, ...times };
  }
  const zones = operatingZones(unit);
  const [start, stop] = CHANGES.map((change) =>
    isTimed(unit) ? (givenTime(unit, change) ?? 0) / MINUTE : 0,
  );
  const mwPerM3s = Math.min(...zones.map((zone) => zone.mwPerM3s));
  const { minMw, maxMw } = reachOf(zones, 0);
  return { minMw, maxMw, start, stop, ...outputRamps(unit, mwPerM3s), ...times };
}

/** The most that it gives that long after a call, or nothing if it has not reached its minimum by then. */
export function reachMw({ minMw, maxMw, start, up }: Starter, minutes: number): number {
  if (minutes <= start) return minutes < start ? 0 : minMw;
  return Math.min(maxMw, minMw + up * (minutes - start));
}
