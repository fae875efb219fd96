// The prices that steer a plan away from what it should not do. None is part of a dispatch's cost.

import { machinesOf } from '../../scenario/plants.js';
import { reservoirNamed, reservoirsOf, type System, WATERWAYS, waterValue } from '../../scenario/system.js';
import { LEAST_SHORTFALL_PER_MWH } from '../../scenario/system-schema.js';
import { total } from '../../support/numbers.js';
import { MM3_PER_M3S_HOUR } from './problem.js';

const dearest = new WeakMap<System, number>();

/** The most that one Mm³ is worth anywhere in the system, and at least 1. */
function dearestWaterPerMm3(system: System): number {
  let most = dearest.get(system);
  if (most === undefined) {
    const values = system.cuts.map((cut) =>
      Math.max(...reservoirsOf(system).map((plant) => waterValue(system, cut, plant))),
    );
    most = Math.max(1, system.penalties.spillPerMm3, system.penalties.bypassPerMm3, ...values);
    dearest.set(system, most);
  }
  return most;
}

const shortfallPrices = new WeakMap<System, number>();

function defaultShortfallPerMwh(system: System): number {
  const { thermal, renewables, cables, batteries, markets } = system;
  const units = [
    ...thermal.flatMap((unit) => [unit, ...(unit.costSteps ?? [])]),
    ...renewables,
    ...cables,
    ...batteries,
  ];
  const prices = [
    ...units.map(({ costPerMwh = 0 }) => costPerMwh),
    ...markets.map(({ topPerMwh = 0 }) => topPerMwh),
    ...system.reserves.map(({ sellPerMwh = 0 }) => sellPerMwh),
  ];
  const water = dearestWaterPerMm3(system) * MM3_PER_M3S_HOUR * 20;
  return prices.reduce(
    (most, price) => Math.max(most, 100 * Math.abs(price)),
    Math.max(LEAST_SHORTFALL_PER_MWH, water),
  );
}

/** The price of shortfall and surplus: far above any fuel's or market's, whatever the currency. */
export function shortfallPerMwh(system: System): number {
  const price =
    system.penalties.shortfallPerMwh ?? shortfallPrices.get(system) ?? defaultShortfallPerMwh(system);
  shortfallPrices.set(system, price);
  return price;
}

/** More than the shortfall that one m³/s over an hour could spare, if it ran through every plant, and a breach too. */
export function pricelessWater(system: System): number {
  const mwPerM3s = system.hydro.map(({ segments }) =>
    Math.max(0, ...segments.map((segment) => segment.mwPerM3s)),
  );
  const spared = Math.max(1, total(mwPerM3s)) * shortfallPerMwh(system);
  return spared + dearestWaterPerMm3(system) * MM3_PER_M3S_HOUR + riverPenalties(system).flow;
}

/** Far above any fuel's price, and far below that of missing the load. */
export function softPerMwh(system: System): number {
  return shortfallPerMwh(system) / 10;
}

function bestMwPerM3s({ hydro }: System): number {
  let best = 1;
  for (const { segments } of hydro) for (const { mwPerM3s } of segments) best = Math.max(best, mwPerM3s);
  return best;
}

/** Per m³/s over an hour, for flow and volume, and per m³/s of change beyond a ramp limit. */
export function riverPenalties(system: System): Record<'flow' | 'volume' | 'ramp', number> {
  const usual = bestMwPerM3s(system) * softPerMwh(system);
  const { flowPerMm3, volumePerMm3Hour, rampPerM3s = usual } = system.penalties;
  const scaled = (perMm3?: number): number => (perMm3 === undefined ? usual : perMm3 * MM3_PER_M3S_HOUR);
  return { flow: scaled(flowPerMm3), volume: scaled(volumePerMm3Hour), ramp: rampPerM3s };
}

/** Per MW of change beyond a plant's ramp limit on its output. */
export function outputRampPrice(system: System): number {
  return riverPenalties(system).ramp / bestMwPerM3s(system);
}

/** Of each MW by which a generator that follows its head moves: a thousandth of what the dearest water makes a MWh cost. */
export function movementPerMw(system: System): number {
  return (dearestWaterPerMm3(system) * MM3_PER_M3S_HOUR) / bestMwPerM3s(system) / 1000;
}

export function reservePerMwh(system: System): number {
  return system.penalties.reservePerMwh ?? softPerMwh(system);
}

/** Of one m³/s over an hour beyond a spillway's capacity: more than it could spare in the plants below. */
export function overtoppingPrice(system: System, m: number): number {
  const below = (id?: string): number => {
    const plant = reservoirNamed(system, id);
    if (!plant) return 0;
    return (
      Math.max(
        0,
        ...machinesOf(system, reservoirsOf(system).indexOf(plant)).flatMap((g) =>
          system.hydro[g].segments.map(({ mwPerM3s }) => mwPerM3s),
        ),
      ) + Math.max(...WATERWAYS.map(({ to }) => below(plant[to])))
    );
  };
  return riverPenalties(system).flow + below(reservoirsOf(system)[m].spillTo) * shortfallPerMwh(system);
}

/** Whether a plan that meets the load beats any that does not. Prices that the system sets itself say otherwise. */
export function loadComesFirst({
  penalties: { bypassPerMm3: _bypass, spillPerMm3: _spill, ...own },
}: System): boolean {
  return Object.values(own).every((price) => price === undefined);
}

/**
 * The price of missing an order by one MW, or one m³/s, for an hour. A firm order comes before the load. One that the unit is
 * still on its way to weighs as a soft limit does.
 */
export function orderPrice(system: System, isFlow: boolean, isFirm: boolean): number {
  const perMwh = isFirm ? 2 * shortfallPerMwh(system) : softPerMwh(system);
  return isFlow ? perMwh * bestMwPerM3s(system) : perMwh;
}
