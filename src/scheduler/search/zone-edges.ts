import type { Curve } from '../../curves/spline.js';
import { TOLERANCE } from '../../plan/plan.js';
import { operatingZones, touchingZones } from '../../scenario/pq-curve.js';
import { shareOf } from '../model/context.js';
import { areaPrice, dischargePrices } from '../model/marginal.js';
import { curveAt } from '../model/solution.js';
import type { Solved } from './solved.js';

/**
 * How hard a plan's prices press plants against the edges between their zones, in the intervals that begin before `until`. It
 * is the largest share by which a price passes what water costs in the zone beyond the edge, and 0 if no plant would cross.
 */
export function edgePressure({ model, values, duals, commitment }: Solved, until: number): number {
  const { system, grid } = model.problem;
  const prices = system.areas.map((_, a) => areaPrice(model, a, duals));
  const pressures = system.hydro.flatMap((plant, m) => {
    const zones = operatingZones(plant);
    if (zones.length < 2) return [];
    const mw = curveAt(model.hydro[m].mw, values);
    let water: Curve | undefined;
    const price = prices[system.areas.findIndex(({ id }) => id === plant.area)];
    return commitment.hydro[m].flatMap((level, h) => {
      if (level === 0 || grid.knots[h] >= until) return [];
      const [zone, [lowest, highest]] = [zones[level - 1], touchingZones(zones, level - 1)];
      const pressure = (beyond: number, side: number): number[] =>
        price[h].map((perMwh, k) => {
          water ??= dischargePrices(model, m, duals);
          const cost = water[h][k] / shareOf(model.problem, h) / zones[beyond].mwPerM3s;
          return (side * (perMwh - cost)) / Math.max(1, Math.abs(cost));
        });
      return [
        ...(level - 1 > lowest && Math.min(...mw[h]) < zone.minMw + TOLERANCE ? pressure(level - 2, -1) : []),
        ...(level - 1 < highest && Math.max(...mw[h]) > zone.maxMw - TOLERANCE ? pressure(level, 1) : []),
      ];
    });
  });
  return pressures.reduce((most, pressure) => Math.max(most, pressure), 0);
}
