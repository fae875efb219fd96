import { dischargeAt, operatingZones, outputRamps } from '../../../scenario/pq-curve.js';
import { riverPenalties } from '../../problem/penalties.js';
import type { Problem } from '../../problem/problem.js';
import { LEVELS } from '../policy.js';

/** What starts and stops mean for the plants of one area. */
export interface Switching {
  /** What a plant pays to go from one level to the next, or into the first from the opening. */
  cost(plant: number, before: number | undefined, after: number): number;
  /** Per plant: whether a ramp limit lets it start, and stop, only at its least output. */
  readonly gentle: readonly { readonly start: boolean; readonly stop: boolean }[];
}

/** Nothing if no plant pays for starts or stops, or has a ramp limit. */
export function switchingOf(
  { system, opening }: Problem,
  plants: readonly number[],
  typicalPrice: number,
): Switching | undefined {
  const { ramp: penalty } = riverPenalties(system);
  const terms = plants.map((m) => {
    const plant = system.hydro[m];
    const zones = operatingZones(plant);
    const { mwPerM3s = 1 } = zones[0] ?? {};
    const [up, down] = Object.values(outputRamps(plant, mwPerM3s)).map((mwPerMin) => mwPerMin / mwPerM3s);
    const beyondLeast = (m3s: number): number => Math.max(0, m3s - (zones[0]?.minM3s ?? 0));
    /** Per level. */
    const costs = (fee: number, ramp: number): number[] => [
      0,
      ...zones.map((zone) => {
        if (ramp === Infinity) return fee;
        const hours = Math.min(24, beyondLeast(dischargeAt(zone, zone.maxMw)) / ramp / 60);
        return (
          fee +
          penalty * beyondLeast(zone.minM3s) +
          (LEVELS.detour * typicalPrice * (zone.maxMw - zone.minMw) * hours) / 2
        );
      }),
    ];
    const { wasOn, mw = 0 } = opening.hydro[m];
    const zone = zones.findLast(({ minMw }) => minMw <= mw);
    const dischargeM3s = zone ? dischargeAt(zone, mw) : 0;
    const { startupCost = 0, shutdownCost = 0 } = plant;
    return {
      wasOn,
      start: costs(startupCost, up),
      stop: costs(shutdownCost, down),
      stopAtOnce: shutdownCost + (down < Infinity ? penalty * beyondLeast(dischargeM3s) : 0),
      gentle: { start: up < Infinity, stop: down < Infinity },
    };
  });
  if (terms.every(({ start, stop }) => [...start, ...stop].every((cost) => cost === 0))) return undefined;
  return {
    gentle: terms.map(({ gentle }) => gentle),
    cost(plant, before, after) {
      const { wasOn, start, stop, stopAtOnce } = terms[plant];
      const ran = before === undefined ? wasOn : before > 0;
      if (ran === undefined || ran === after > 0) return 0;
      if (!ran) return start[after];
      return before === undefined ? stopAtOnce : stop[before];
    },
  };
}
