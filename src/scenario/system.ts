import type { z } from 'zod';
import { HOUR, MINUTE } from '../support/time.js';
import type { HydroEntry, HydroMachine, RampKey, Reservoir } from './hydro-schema.js';
import { positionIn } from './positions.js';
import { RESERVE_MINUTES, type systemSchema } from './system-schema.js';

export type System = z.output<typeof systemSchema>;
export type Cable = System['cables'][number];
export type Line = System['lines'][number];
export type CableGroup = NonNullable<System['cableGroups']>[number];
export type FrequencyControl = NonNullable<System['frequency']>[number];
export type ThermalUnit = System['thermal'][number];
export type { HydroMachine, Reservoir };
export type Pump = System['pumps'][number];
export type Tunnel = NonNullable<System['tunnels']>[number];
export type Battery = System['batteries'][number];
export type Market = System['markets'][number];
export type ReserveProduct = System['reserves'][number];
export type Cut = System['cuts'][number];

/** The lists whose members have an output or a flow in MW. */
export const UNIT_LISTS = [
  'thermal',
  'hydro',
  'cables',
  'renewables',
  'batteries',
  'pumps',
  'markets',
  'lines',
] as const;
export type UnitList = (typeof UNIT_LISTS)[number];

/** One value for each kind of unit. Where code goes by this type, the compiler asks for a new kind's. */
export type PerKind<Value> = Readonly<Record<UnitList, Value>>;

/** The lists whose members join two areas. */
export const TIE_LISTS = ['cables', 'lines'] as const;
export type TieList = (typeof TIE_LISTS)[number];

export function isTie(list: string): list is TieList {
  return list === 'cables' || list === 'lines';
}

const reservoirLists = new WeakMap<System['hydro'], readonly Reservoir[]>();

/** The reservoirs, in the order of the scenario. `system.hydro` begins with their plants, in the same order. */
export function reservoirsOf({ hydro }: Pick<System, 'hydro'>): readonly Reservoir[] {
  const reservoirs = reservoirLists.get(hydro) ?? (hydro as HydroEntry[]).filter(({ owner }) => !owner);
  reservoirLists.set(hydro, reservoirs);
  return reservoirs;
}

/** The reservoir of that id. None where water leaves the system. */
export function reservoirNamed(system: System, id: string | undefined): Reservoir | undefined {
  return reservoirsOf(system)[positionIn(reservoirsOf(system), id)];
}

/** The reservoir whose water a machine uses. */
export function reservoirOf(system: System, machine: HydroMachine): Reservoir {
  return reservoirNamed(system, (machine.owner ?? machine).id) as Reservoir;
}

/** The three ways out of a reservoir: the key that says where each leads, and its curve in a plan. */
export const WATERWAYS = [
  { name: 'discharge', to: 'dischargeTo', flow: 'dischargeM3s' },
  { name: 'bypass', to: 'bypassTo', flow: 'bypassM3s' },
  { name: 'spill', to: 'spillTo', flow: 'spillM3s' },
] as const;
export type Waterway = (typeof WATERWAYS)[number];

/** How long water takes along a waterway. On one that leaves the system, that does not matter. */
export function travelTime(plant: Reservoir, { name, to }: Waterway): number {
  return plant[to] === undefined ? 0 : (plant[`${name}TravelMinutes`] ?? plant.travelMinutes ?? 0) * MINUTE;
}

export function isRunOfRiver({ maxMm3 }: Reservoir): boolean {
  return maxMm3 === 0;
}

/** Whether a machine has stored water to draw on. */
export function hasStorage(system: System, machine: HydroMachine): boolean {
  return !isRunOfRiver(reservoirOf(system, machine));
}

/** In m³/s per minute. */
export function dischargeRamps(plant: Pick<Reservoir, RampKey>): {
  readonly up: number;
  readonly down: number;
} {
  const both = plant.dischargeRampM3sPerMin ?? Infinity;
  return { up: plant.dischargeRampUpM3sPerMin ?? both, down: plant.dischargeRampDownM3sPerMin ?? both };
}

/** In MW per minute. A ramp that the scenario leaves out loads as the whole range per minute, and is no limit. */
export function statedRamps(unit: ThermalUnit | Cable): { readonly up: number; readonly down: number } {
  const range = unit.maxMw + ('from' in unit ? (unit.maxReverseMw ?? unit.maxMw) : 0);
  const stated = (mwPerMin: number): number => (mwPerMin === range ? Infinity : mwPerMin);
  return { up: stated(unit.rampUpMwPerMin), down: stated(unit.rampDownMwPerMin) };
}

/** In MW per minute: how fast a cable's schedule may change, which may be slower than the cable can. */
export function plannedRamps(cable: Cable): { readonly up: number; readonly down: number } {
  const pace = (cable.maxChangeMwPerHour ?? Infinity) / 60;
  return { up: Math.min(pace, cable.rampUpMwPerMin), down: Math.min(pace, cable.rampDownMwPerMin) };
}

/** The group whose ramp a cable shares, if any. */
export function groupOf({ cableGroups }: System, { id }: Cable): CableGroup | undefined {
  return cableGroups?.find(({ cables }) => cables.includes(id));
}

const reverseMw = ({ maxMw, maxReverseMw = maxMw }: Cable | Line): number => -maxReverseMw;

const LEAST_MW: PerKind<(system: System, index: number) => number> = {
  thermal: () => 0,
  hydro: () => 0,
  cables: ({ cables }, l) => reverseMw(cables[l]),
  renewables: () => 0,
  batteries: ({ batteries }, b) => -batteries[b].maxChargeMw,
  pumps: () => 0,
  markets: ({ markets }, i) => -markets[i].maxSellMw,
  lines: ({ lines }, l) => reverseMw(lines[l]),
};

/** The least and the most of a unit's `mw`. It is negative for a cable or line in reverse, a battery that charges and a sale. */
export function rangeOf(system: System, list: UnitList, index: number): [number, number] {
  return [LEAST_MW[list](system, index), system[list][index].maxMw];
}

export function hasAreaReserves({ areas }: System): boolean {
  return areas.some(({ reserveUpMw, reserveDownMw }) => reserveUpMw || reserveDownMw);
}

export function hasReserves(system: System): boolean {
  return system.reserves.length > 0 || hasAreaReserves(system);
}

/** The time within which a product must be delivered, or else the areas' own reserve. */
export function reserveMinutes(system: System, product?: ReserveProduct): number {
  return product?.responseMinutes ?? system.reserveMinutes ?? RESERVE_MINUTES;
}

/** For how long water or a battery's charge has to keep reserve up: the longest of those times. */
export function lastingMinutes(system: System): number {
  const own = hasAreaReserves(system) ? reserveMinutes(system) : 0;
  return Math.max(own, ...system.reserves.map((product) => reserveMinutes(system, product)));
}

/** The positions of the farms that charge a battery. */
export function feedersOf({ renewables }: System, { id }: Battery): number[] {
  return renewables.flatMap(({ charges }, r) => (charges === id ? r : []));
}

/** The water that one MW of a plant's reserve takes over the reserve's time, at its least efficient. */
export function reserveMm3PerMw(system: System, { id }: Reservoir): number {
  const segments = system.hydro.flatMap((one) => ((one.owner?.id ?? one.id) === id ? one.segments : []));
  return (lastingMinutes(system) * 60e-6) / Math.min(...segments.map(({ mwPerM3s }) => mwPerM3s));
}

/** Water on its way to a run-of-river plant that the cut leaves out is worth what it will be below that plant. */
export function waterValue(system: System, cut: Cut, plant: Reservoir): number {
  if (Object.hasOwn(cut.waterValuePerMm3, plant.id)) return cut.waterValuePerMm3[plant.id];
  const below = isRunOfRiver(plant) && reservoirNamed(system, plant.dischargeTo);
  return below ? waterValue(system, cut, below) : 0;
}

/** What one cut says of the future cost, at volumes in the order of the reservoirs. */
export function cutValue(system: System, cut: Cut, volumesMm3: readonly number[]): number {
  return reservoirsOf(system).reduce(
    (rest, plant, m) => rest - waterValue(system, cut, plant) * volumesMm3[m],
    cut.constant,
  );
}

/** The paper's α: the highest cut, or zero without cuts. */
export function futureCost(system: System, volumesMm3: readonly number[]): number {
  if (system.cuts.length === 0) return 0;
  return system.cuts.reduce((most, cut) => Math.max(most, cutValue(system, cut, volumesMm3)), -Infinity);
}

/** Whether a cable or battery loses or costs by direction, and so keeps one direction through each interval. */
export function turnsAtKnots(unit: Cable | Battery): boolean {
  if (!('maxMwh' in unit)) return Boolean(unit.lossFraction) && unit.maxReverseMw !== 0;
  const { maxChargeMw, chargeEfficiency, dischargeEfficiency, costPerMwh, chargeCostPerMwh = 0 } = unit;
  return maxChargeMw > 0 && (chargeEfficiency * dischargeEfficiency < 1 || costPerMwh + chargeCostPerMwh > 0);
}

/**
 * The standing loss of a battery through an interval of that length, in MW for each MWh that it holds as the interval opens.
 * What it takes in meanwhile loses nothing until the next.
 */
export function leakPerHour({ standingLossPerHour }: Battery, length: number): number {
  return standingLossPerHour ? ((1 - (1 - standingLossPerHour) ** (length / HOUR)) * HOUR) / length : 0;
}

/** A battery that opens below its minimum goes no lower. One with a standing loss may, so its minimum is a soft limit. */
export function floorMwh({ minMwh, standingLossPerHour }: Battery, openingMwh: number): number {
  return standingLossPerHour ? 0 : Math.min(minMwh, openingMwh);
}

/** The prices of a flow forward and in reverse. To go there and back never pays. */
export function flowPrices(forward = 0, reverse = forward): [forward: number, reverse: number] {
  return [forward, Math.max(reverse, -forward)];
}
