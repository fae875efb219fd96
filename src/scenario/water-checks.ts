// What can be wrong with reservoirs, and with the waterways, pumps and tunnels between them.
import { rounded } from '../support/numbers.js';
import { sortCascade } from './cascade.js';
import type { KeyPath } from './faults.js';
import { above, type Fault } from './faults.js';
import type { Reservoir } from './hydro-schema.js';
import { turbineM3s } from './plants.js';
import type { System, Tunnel } from './system.js';
import { isRunOfRiver, reservoirNamed, reservoirsOf, WATERWAYS } from './system.js';
import { unknownId } from './unknown-id.js';

/** Soft limits that no plan could keep, and keys that would do nothing. */
function* riverFaults(path: KeyPath, plant: Reservoir, dischargeM3s: number): Generator<Fault> {
  const reach = [
    ['minMm3', plant.maxMm3, 'the reservoir holds'],
    ['minMm3', plant.ceilingMm3 ?? Infinity, 'its ceilingMm3'],
    ['minDischargeM3s', Math.min(dischargeM3s, plant.maxDischargeM3s ?? Infinity), 'may be discharged'],
    ['minBypassM3s', plant.maxBypassM3s, 'the bypass can pass'],
  ] as const;
  for (const [key, most, what] of reach) {
    if ((plant[key] ?? 0) > most + 1e-9)
      yield {
        path: [...path, key],
        message: `${plant[key]} is more than ${what} (${rounded(most)}); lower it`,
      };
  }
  for (const { name, to } of WATERWAYS) {
    if (plant[`${name}TravelMinutes`] && plant[to] === undefined)
      yield {
        path: [...path, `${name}TravelMinutes`],
        message: `is set on a waterway that leaves the system; add ${to}`,
      };
  }
}

export function* pumpFaults(path: KeyPath, pump: System['pumps'][number], system: System): Generator<Fault> {
  yield* unknownId([...path, 'area'], pump.area, 'area', system.areas);
  for (const end of ['from', 'to'] as const) {
    yield* unknownId([...path, end], pump[end], 'plant', reservoirsOf(system));
    if (reservoirsOf(system).some((plant) => plant.id === pump[end] && isRunOfRiver(plant)))
      yield {
        path: [...path, end],
        message: `"${pump[end]}" has no storage to pump ${end}; raise its maxMm3`,
      };
  }
  yield* above(path, { ...pump, minMw: pump.minMw ?? 0 }, 'minMw', 'maxMw');
  if (pump.startupCost && !pump.minMw)
    yield {
      path: [...path, 'startupCost'],
      message: 'would never be paid, since the pump can run at 0 MW; add minMw',
    };
  if (pump.from === pump.to)
    yield { path: [...path, 'to'], message: `"${pump.id}" ends where it begins; name another reservoir` };
}

function* reservoirFaults(system: System, m: number): Generator<Fault> {
  const [path, plant] = [['hydro', m], reservoirsOf(system)[m]];
  yield* above(path, plant, 'initialMm3', 'maxMm3');
  if (plant.initialMm3 < 0) yield { path: [...path, 'initialMm3'], message: 'must not be negative' };
  for (const { to } of WATERWAYS) yield* unknownId([...path, to], plant[to], 'plant', reservoirsOf(system));
  if (plant.maxReleaseM3s !== undefined && system.hydro[m].segments.length > 0)
    yield {
      path: [...path, 'maxReleaseM3s'],
      message: 'is for a reservoir with no turbine; remove it or the segments, or use maxBypassM3s',
    };
  for (const key of ['levelRampUpMPerHour', 'levelRampDownMPerHour'] as const)
    if (plant[key] !== undefined && !plant.levels)
      yield { path: [...path, key], message: 'needs the levels of the reservoir; add levels' };
  for (const key of ['rampUpMwPerMin', 'rampDownMwPerMin'] as const)
    if (plant[key] !== undefined && turbineM3s(system, m) === 0)
      yield { path: [...path, key], message: 'is for a plant with a turbine; remove it' };
  const dischargeM3s = plant.maxReleaseM3s ?? turbineM3s(system, m);
  yield* riverFaults(path, plant, dischargeM3s);
  const outletM3s = dischargeM3s + plant.maxBypassM3s;
  if (plant.creekInflowM3s > outletM3s) {
    const message = `${plant.creekInflowM3s} is more than turbine and bypass can pass (${rounded(outletM3s)}); lower it or raise maxBypassM3s`;
    yield { path: [...path, 'creekInflowM3s'], message };
  }
}

function* tunnelFaults(path: KeyPath, tunnel: Tunnel, system: System): Generator<Fault> {
  for (const end of ['from', 'to'] as const) {
    yield* unknownId([...path, end], tunnel[end], 'plant', reservoirsOf(system));
    const reservoir = reservoirNamed(system, tunnel[end]);
    if (reservoir && (isRunOfRiver(reservoir) || !reservoir.levels))
      yield {
        path: [...path, end],
        message: `"${reservoir.id}" needs storage and levels to drive the flow; add its maxMm3 and levels`,
      };
  }
  if (tunnel.from === tunnel.to)
    yield { path: [...path, 'to'], message: `"${tunnel.id}" ends where it begins; name another reservoir` };
}

export function* waterFaults(system: System): Generator<Fault> {
  for (const m of reservoirsOf(system).keys()) yield* reservoirFaults(system, m);
  for (const [i, tunnel] of (system.tunnels ?? []).entries())
    yield* tunnelFaults(['tunnels', i], tunnel, system);
  const cascade = sortCascade(reservoirsOf(system));
  if (cascade.status === 'cycle') {
    yield {
      path: ['hydro', system.hydro.findIndex((plant) => plant.id === cascade.ids.at(-2)), cascade.closedBy],
      message: `closes a waterway cycle (${cascade.ids.join(' → ')}); lead it downstream, or remove it to leave the system`,
    };
  }
}
