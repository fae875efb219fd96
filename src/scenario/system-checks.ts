import { rounded } from '../support/numbers.js';
import type { Fault, KeyPath } from './faults.js';
import { above } from './faults.js';
import { gridFaults } from './grid-checks.js';
import type { Reservoir } from './hydro-schema.js';
import { OPENING_MARGIN } from './opening-states.js';
import { findUnit } from './outages.js';
import { generatorsOf, ownerOf } from './plants.js';
import { positionIn } from './positions.js';
import { operatingZones } from './pq-curve.js';
import { mayHold, possibleHolders } from './reserve-products.js';
import type { PerKind } from './system.js';
import {
  type Battery,
  type Cut,
  type HydroMachine,
  type ReserveProduct,
  reservoirsOf,
  type System,
  type ThermalUnit,
  UNIT_LISTS,
} from './system.js';
import { unknownId } from './unknown-id.js';
import { pumpFaults, waterFaults } from './water-checks.js';

/** Where a module stands in the file. */
function pathOf(system: System, m: number): KeyPath {
  const owner = ownerOf(system, m);
  return owner === m ? ['hydro', m] : ['hydro', owner, 'generators', generatorsOf(system, owner).indexOf(m)];
}

function* duplicateIds(system: System): Generator<Fault> {
  for (const list of ['areas', 'reserves', 'tunnels', ...UNIT_LISTS] as const) {
    const members = system[list] ?? [];
    for (const [i, { id }] of members.entries()) {
      if (positionIn(members, id) < i)
        yield {
          path: [...(list === 'hydro' ? pathOf(system, i) : [list, i]), 'id'],
          message: `"${id}" is used twice; rename one`,
        };
    }
  }
}

function* generatorFaults(path: KeyPath, unit: ThermalUnit | HydroMachine, system: System): Generator<Fault> {
  yield* unknownId([...path, 'area'], unit.area, 'area', system.areas);
  yield* above(path, unit, 'minMw', 'maxMw');
  if (unit.initial?.mw === undefined) return;
  const { on, mw } = unit.initial;
  const running = 'segments' in unit ? operatingZones(unit) : [unit];
  const ranges = on ? running : [{ minMw: 0, maxMw: 0 }];
  if (ranges.some((range) => mw >= range.minMw - 1e-9 && mw <= range.maxMw + 1e-9)) return;
  const allowed = ranges.map((range) => `${rounded(range.minMw)} to ${rounded(range.maxMw)}`).join(' or ');
  const message = `"${unit.id}" cannot give ${mw} MW while ${on ? 'on' : 'off'}; give ${allowed}`;
  yield { path: [...path, 'initial', 'mw'], message };
}

function* thermalFaults(path: KeyPath, unit: ThermalUnit, system: System): Generator<Fault> {
  yield* generatorFaults(path, unit, system);
  for (const [key, ramp] of [
    ['startupExtraRampMwPerMin', unit.rampUpMwPerMin],
    ['shutdownExtraRampMwPerMin', unit.rampDownMwPerMin],
  ] as const)
    if (unit[key] < -ramp)
      yield { path: [...path, key], message: `takes away more than the ramp limit of ${ramp}; raise it` };
  let below = { aboveMw: 0, costPerMwh: unit.costPerMwh };
  for (const [n, step] of (unit.costSteps ?? []).entries()) {
    const at = [...path, 'costSteps', n];
    if (step.aboveMw <= below.aboveMw || step.aboveMw >= unit.maxMw)
      yield {
        path: [...at, 'aboveMw'],
        message: `must lie between ${below.aboveMw} and maxMw (${unit.maxMw}); list the steps from the lowest up`,
      };
    if (step.costPerMwh < below.costPerMwh)
      yield {
        path: [...at, 'costPerMwh'],
        message: `is less than the ${below.costPerMwh} below it, but the cost must be convex; use noLoadCostPerHour for a dear first MW`,
      };
    below = step;
  }
  let sooner = { afterMinutes: 0, startupCost: unit.startupCost };
  for (const [n, step] of (unit.startupSteps ?? []).entries()) {
    const at = [...path, 'startupSteps', n];
    if (step.afterMinutes <= sooner.afterMinutes)
      yield {
        path: [...at, 'afterMinutes'],
        message: `must be above ${sooner.afterMinutes}; list the steps from the shortest up`,
      };
    if (step.startupCost < sooner.startupCost)
      yield {
        path: [...at, 'startupCost'],
        message: `is less than the ${sooner.startupCost} of a warmer start; the unit's own startupCost is that of a hot one`,
      };
    sooner = step;
  }
}

function* farmFaults(path: KeyPath, farm: System['renewables'][number], system: System): Generator<Fault> {
  yield* unknownId([...path, 'area'], farm.area, 'area', system.areas);
  yield* unknownId([...path, 'charges'], farm.charges, 'battery', system.batteries);
  if (farm.charges !== undefined && farm.mustTake)
    yield {
      path: [...path, 'mustTake'],
      message: 'cannot hold once the battery is full; remove it or charges',
    };
}

function* productFaults(path: KeyPath, product: ReserveProduct, system: System): Generator<Fault> {
  for (const [n, area] of (product.areas ?? []).entries())
    yield* unknownId([...path, 'areas', n], area, 'area', system.areas);
  if (product.standing && product.direction === 'down')
    yield {
      path: [...path, 'standing'],
      message: 'is for upward products, since a unit that is off cannot give less; remove it',
    };
  const holders = possibleHolders(system);
  for (const [n, text] of (product.units ?? []).entries()) {
    const [found, at] = [findUnit(system, text), [...path, 'units', n]];
    const named = holders.find(({ names }) => names.includes(text));
    if ('fault' in found) yield { path: at, message: found.fault };
    else if (!named)
      yield {
        path: at,
        message: `"${text}" can hold no reserve; name thermal units, plants with storage, batteries, or farms that may be curtailed`,
      };
    else if (!mayHold(product, named))
      yield {
        path: at,
        message: `"${text}" lies in "${named.area}", outside the product's areas; remove it or add that area`,
      };
  }
}

function* batteryFaults(path: KeyPath, battery: Battery, system: System): Generator<Fault> {
  yield* unknownId([...path, 'area'], battery.area, 'area', system.areas);
  yield* above(path, battery, 'minMwh', 'maxMwh');
  if (battery.initialMwh < 0) yield { path: [...path, 'initialMwh'], message: 'must not be negative' };
  yield* above(path, battery, 'initialMwh', 'maxMwh');
  if (battery.finalMwh !== battery.initialMwh) yield* above(path, battery, 'finalMwh', 'maxMwh');
  if (battery.costPerMwh + (battery.chargeCostPerMwh ?? 0) < 0)
    yield {
      path: [...path, 'costPerMwh'],
      message: 'must not be negative when chargeCostPerMwh is added, or cycling the battery would earn money',
    };
  for (const [n, { minMwh = 0, maxMwh = Infinity }] of (battery.targets ?? []).entries())
    if (minMwh > Math.min(maxMwh, battery.maxMwh))
      yield {
        path: [...path, 'targets', n, 'minMwh'],
        message: "is above its own maxMwh or the battery's; lower it",
      };
}

function* machineFaults(system: System, g: number): Generator<Fault> {
  const [path, machine] = [pathOf(system, g), system.hydro[g]];
  yield* generatorFaults(path, machine, system);
  if (machine.minMw > 0 && machine.minMw <= machine.maxMw && operatingZones(machine).length === 0) {
    const message = `no permitted segment of "${machine.id}" lies between minMw and maxMw; widen them or add a segment`;
    yield { path: [...path, 'segments'], message };
  }
}

export function* cutFaults(cuts: readonly Cut[], system: System): Generator<Fault> {
  for (const [i, cut] of cuts.entries()) {
    for (const id of Object.keys(cut.waterValuePerMm3))
      yield* unknownId(['cuts', i, 'waterValuePerMm3', id], id, 'plant', reservoirsOf(system));
  }
}

/** What is wrong with a measured volume. A reservoir in flood does stand a little above its top. */
export function volumeFault({ id, maxMm3 }: Reservoir, mm3: number): string | undefined {
  if (mm3 >= 0 && mm3 <= (1 + OPENING_MARGIN) * maxMm3) return undefined;
  return `${rounded(mm3, 6)} Mm³ lies outside the 0 to ${maxMm3} Mm³ that "${id}" holds`;
}

function* marketFaults({ markets, areas }: System, i: number): Generator<Fault> {
  const { area, gateClosureMinutes, closedMw, stepMinutes } = markets[i];
  yield* unknownId(['markets', i, 'area'], area, 'area', areas);
  for (const [key, value] of Object.entries({ gateClosureMinutes, closedMw }))
    if (value && !stepMinutes)
      yield { path: ['markets', i, key], message: 'is for trade in blocks; add stepMinutes' };
}

/** Cables and lines are checked with the grid. */
const UNIT_FAULTS: PerKind<(system: System, i: number) => Iterable<Fault>> = {
  thermal: (system, i) => thermalFaults(['thermal', i], system.thermal[i], system),
  hydro: machineFaults,
  cables: () => [],
  renewables: (system, i) => farmFaults(['renewables', i], system.renewables[i], system),
  batteries: (system, i) => batteryFaults(['batteries', i], system.batteries[i], system),
  pumps: (system, i) => pumpFaults(['pumps', i], system.pumps[i], system),
  markets: marketFaults,
  lines: () => [],
};

/** Everything wrong with a system that its schema cannot see. */
export function* systemFaults(system: System): Generator<Fault> {
  yield* duplicateIds(system);
  yield* gridFaults(system);
  for (const list of UNIT_LISTS) for (const i of system[list].keys()) yield* UNIT_FAULTS[list](system, i);
  yield* waterFaults(system);
  for (const [i, product] of system.reserves.entries())
    yield* productFaults(['reserves', i], product, system);
  yield* cutFaults(system.cuts, system);
}
