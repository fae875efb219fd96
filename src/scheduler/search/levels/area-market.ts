import type { Reservoir } from '../../../scenario/hydro-schema.js';
import { orderedOver } from '../../../scenario/ordered-ranges.js';
import { generatorsOf } from '../../../scenario/plants.js';
import { dischargeAt, operatingZones, reachOf, type Zone } from '../../../scenario/pq-curve.js';
import { isTimed } from '../../../scenario/start-times.js';
import { hasStorage, reservoirsOf } from '../../../scenario/system.js';
import { clamp, mean, total } from '../../../support/numbers.js';
import { HOUR } from '../../../support/time.js';
import { curveOf } from '../../model/context.js';
import { lengths } from '../../problem/grid.js';
import { orderPrice, riverPenalties } from '../../problem/penalties.js';
import { capIn, opensDry, type Problem } from '../../problem/problem.js';
import { heldOn } from '../../problem/timeline.js';
import type { Prices } from './prices.js';
import { type Ramps, rampsFor } from './ramps.js';
import { type Storage, storageOf } from './storage.js';
import { type Switching, switchingOf } from './switching.js';

/**
 * The offers of an area's plants for one coefficient, indexed by plant × `stride` + level. Costs are counted from
 * each plant's best at the LP's price of power, so none is negative.
 */
export interface Moment {
  readonly demandMw: number;
  readonly hours: number;
  /** At the level's least output. */
  readonly cost: Float64Array;
  readonly price: Float64Array;
  /** At its best output. Off beside a ramp counts as the lowest zone, so it has the lower of the two. */
  readonly least: Float64Array;
  /** The level's most, within what an outage leaves. */
  readonly maxMw: Float64Array;
  /** What the plants are to hold in reserve, and how far each level can move up and down for it. */
  readonly reserve?: {
    readonly upMw: number;
    readonly downMw: number;
    readonly ceiling: Float64Array;
    readonly floor: Float64Array;
  };
}

/** One area's hydro plants, cut loose from the cascade by prices on water and from the grid by a fixed demand. */
export interface AreaMarket {
  /** Positions in `system.hydro`. */
  readonly plants: readonly number[];
  readonly levelCounts: readonly number[];
  readonly stride: number;
  readonly minMw: Float64Array;
  /** Per interval and coefficient. */
  readonly moments: readonly (readonly Moment[])[];
  /** Per interval, plant and level: the least that the level adds to the interval. It is infinite for one that is barred. */
  readonly leastCost: readonly Float64Array[];
  readonly storages: readonly (Storage | undefined)[];
  readonly continuous: boolean;
  /** Per plant: the output that it continues from at the first knot, if any. */
  readonly openingMw: readonly (number | undefined)[];
  readonly switching?: Switching;
  /** Per plant that ramps to and from its minimum. */
  readonly ramps: readonly (Ramps | undefined)[];
  /** What a MWh typically costs here. Penalties are multiples of it. */
  readonly typicalPrice: number;
  /** Under economic tracking, balancing can take up a jump in the area's output. This is about its cost, in typical prices. */
  readonly jumpPrice?: number;
  /** Per knot: how much of such a jump the area's batteries can take up. */
  readonly bufferMw: readonly number[];
}

/** The limits on its flows that a machine has to keep alone. A generator shares its plant's, and so has none. */
function riverOf({ system }: Problem, g: number): Partial<Reservoir> {
  return reservoirsOf(system)[g] ?? {};
}

function isBarred(problem: Problem, m: number, h: number, zone: Zone | undefined): boolean {
  const { creekInflowM3s = 0, maxBypassM3s = 0, maxReleaseM3s = 0 } = riverOf(problem, m);
  const cap = capIn(problem, 'hydro', m, h);
  if (zone && zone.minMw > cap) return true;
  const mostM3s = zone ? dischargeAt(zone, zone.maxMw) : maxReleaseM3s;
  if (
    cap === Infinity &&
    generatorsOf(problem.system, m).length === 0 &&
    mostM3s + maxBypassM3s < creekInflowM3s
  )
    return true;
  const on = heldOn(problem, m, h);
  if (on !== undefined && on !== (zone !== undefined)) return true;
  const [{ mw }, dry] = [problem.opening.hydro[m], opensDry(problem, m)];
  if (h > 0) return false;
  const continues = zone && mw !== undefined && problem.hydroContinuity && problem.grid.degree === 3;
  return continues ? mw < zone.minMw - 1e-7 || (!dry && mw > Math.min(zone.maxMw, cap) + 1e-7) : false;
}

/** The m³/s by which a level cannot but miss the plant's soft limits on its discharge. */
function missedM3s(problem: Problem, m: number, zone: Zone | undefined): number {
  const { minDischargeM3s = 0, maxDischargeM3s = Infinity } = riverOf(problem, m);
  if (!zone) return problem.system.hydro[m].segments.length > 0 ? minDischargeM3s : 0;
  return Math.max(0, minDischargeM3s - dischargeAt(zone, zone.maxMw), zone.minM3s - maxDischargeM3s);
}

/** The price per hour of what a level cannot but miss of the orders for that machine alone. */
function orderCost(
  { system, grid, ordered = [] }: Problem,
  m: number,
  h: number,
  zone: Zone | undefined,
): number {
  const costs = ordered.map((range) => {
    const { list, members, waterway } = range;
    const own =
      list === 'hydro' &&
      String(members) === String(m) &&
      orderedOver(range, grid.knots[h], grid.knots[h + 1]);
    if (!own) return 0;
    const [least, most] =
      waterway && zone ? [zone.minM3s, dischargeAt(zone, zone.maxMw)] : [zone?.minMw ?? 0, zone?.maxMw ?? 0];
    return (
      orderPrice(system, waterway !== undefined, !own.excuse) *
      Math.max(0, own.least - most, least - own.most)
    );
  });
  return total(costs);
}

/** Half of the range of an area's batteries and markets in one interval, since where in it they are is not known. */
function bufferIn(problem: Problem, area: number, h: number): number {
  const { batteries, areas } = problem.system;
  const ranges = batteries.map((unit, b) => {
    const cap = unit.area === areas[area].id ? capIn(problem, 'batteries', b, h) : 0;
    return Math.min(cap, unit.maxMw) + Math.min(cap, unit.maxChargeMw);
  });
  const trade = problem.system.markets.map((own) =>
    own.area === areas[area].id ? own.maxBuyMw + own.maxSellMw : 0,
  );
  return total([...ranges, ...trade]) / 2;
}

export function areaMarket(
  problem: Problem,
  area: number,
  prices: Prices,
  changePenalty: number,
): AreaMarket {
  const { system, grid } = problem;
  const plants = system.hydro.flatMap((plant, m) => (plant.area === system.areas[area].id ? [m] : []));
  const zones = plants.map((m): (Zone | undefined)[] => [undefined, ...operatingZones(system.hydro[m])]);
  const stride = Math.max(1, ...zones.map((levels) => levels.length));
  const shares = lengths(grid, HOUR).map((hours) => hours / (grid.degree + 1));
  const table = (entry: (zone: Zone | undefined, m: number, i: number) => number): Float64Array => {
    const entries = new Float64Array(plants.length * stride).fill(Infinity);
    for (let i = 0; i < zones.length; i++) {
      for (let level = 0; level < zones[i].length; level++)
        entries[i * stride + level] = entry(zones[i][level], plants[i], i * stride + level);
    }
    return entries;
  };
  const minMw = table((zone) => zone?.minMw ?? 0);
  const maxMw = table((zone) => zone?.maxMw ?? 0);
  const capped = (limits: Float64Array, h: number): Float64Array =>
    problem.outages.length === 0
      ? limits
      : table((_zone, m, at) => Math.max(minMw[at], Math.min(limits[at], capIn(problem, 'hydro', m, h))));
  // A plant that holds no reserve is taken to be at both its edges, where the LP has it.
  const edge = (side: 'minMw' | 'maxMw', h: number, k: number): Float64Array =>
    table((zone, m, at) => {
      if (!zone) return 0;
      if (!hasStorage(system, system.hydro[m])) return clamp(prices.mw[m][h][k], zone.minMw, zone.maxMw);
      return reachOf(operatingZones(system.hydro[m]), (at % stride) - 1)[side];
    });
  const least = ({ cost, price }: Pick<Moment, 'cost' | 'price'>, at: number): number =>
    cost[at] + Math.min(0, price[at] * (maxMw[at] - minMw[at]));

  const moments = curveOf(problem, (h, k): Moment => {
    const power = prices.power[area][h][k];
    const water = (m: number): number => prices.discharge[m][h][k];
    // A plant that is off must still let its creek and its least river flow pass.
    const cost = table((zone, m) =>
      zone
        ? water(m) * zone.minM3s - power * zone.minMw
        : water(m) * Math.max(riverOf(problem, m).creekInflowM3s ?? 0, riverOf(problem, m).minFlowM3s ?? 0),
    );
    const price = table((zone, m) => (zone ? water(m) / zone.mwPerM3s - power : 0));
    for (const [i, levels] of zones.entries()) {
      const best = Math.min(...levels.map((_, level) => least({ cost, price }, i * stride + level)));
      for (let level = 0; level < levels.length; level++) cost[i * stride + level] -= best;
    }
    const demandMw = total(plants.map((m) => prices.mw[m][h][k])) + prices.shortfallMw[area][h][k];
    const [upMw, downMw] = prices.reserveMw?.[area].map((curve) => curve[h][k]) ?? [0, 0];
    const reserve =
      upMw + downMw > 0
        ? { upMw, downMw, ceiling: capped(edge('maxMw', h, k), h), floor: edge('minMw', h, k) }
        : undefined;
    const lowest = table((zone, m, at) =>
      Math.min(
        least({ cost, price }, at),
        !zone && isTimed(system.hydro[m]) ? least({ cost, price }, at + 1) : Infinity,
      ),
    );
    return { demandMw, hours: shares[h], cost, price, least: lowest, maxMw: capped(maxMw, h), reserve };
  });

  const perMwh = prices.power[area]
    .flatMap((piece, h) => Math.abs(mean(piece)) / shares[h])
    .sort((a, b) => a - b);
  const typicalPrice = Math.max(1, perMwh[Math.floor(perMwh.length / 2)]);
  const storages = plants.map((m) => storageOf(problem, m, prices, typicalPrice));
  const flowPenalty = riverPenalties(system).flow * (grid.degree + 1);
  const levelCost = shares.map((share, h) =>
    table((zone, m, at) => {
      if (isBarred(problem, m, h, zone)) return Infinity;
      const away = prices.mw[m][h].map((mw) => Math.max(0, minMw[at] - mw, mw - maxMw[at]));
      const missed =
        flowPenalty * share * missedM3s(problem, m, zone) +
        share * (grid.degree + 1) * orderCost(problem, m, h, zone);
      return missed + (storages[plants.indexOf(m)] ? changePenalty : 0) * typicalPrice * share * total(away);
    }),
  );
  const buffers = shares.map((_, h) => bufferIn(problem, area, h));
  const continuous = problem.hydroContinuity && grid.degree === 3;
  const tracking = continuous ? problem.tracking?.[area] : undefined;
  return {
    plants,
    levelCounts: zones.map((levels) => levels.length),
    stride,
    minMw,
    moments,
    switching: switchingOf(problem, plants, typicalPrice),
    ramps: plants.map((m) => rampsFor(problem, m)),
    leastCost: moments.map((piece, h) =>
      table((_zone, _m, at) => levelCost[h][at] + total(piece.map((moment) => moment.least[at]))),
    ),
    storages,
    continuous,
    openingMw: plants.map((m) => (continuous ? problem.opening.hydro[m].mw : undefined)),
    typicalPrice,
    bufferMw: grid.knots.map((_, h) => Math.min(buffers[h - 1] ?? Infinity, buffers[h] ?? Infinity)),
    jumpPrice: tracking && (mean(tracking.upPerMwh) + mean(tracking.downPerMwh)) / 4 / typicalPrice,
  };
}
