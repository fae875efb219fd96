// How far a call may take each unit and cable from its schedule in one sample, and at what price.

import type { Curve } from '../../curves/spline.js';
import { flowRange, valueIn } from '../../plan/known.js';
import { MM3_PER_M3S_MS, type Plan, RESERVES, TOLERANCE, unitPlan } from '../../plan/plan.js';
import type { Operation } from '../../results/results.js';
import { capOver } from '../../scenario/outages.js';
import { machinesOf, ownerOf } from '../../scenario/plants.js';
import { operatingZones, outputRamps, reachOf } from '../../scenario/pq-curve.js';
import { covers, type Holder } from '../../scenario/reserve-products.js';
import {
  type Cable,
  groupOf,
  rangeOf,
  reserveMm3PerMw,
  reservoirOf,
  type System,
  type UnitList,
} from '../../scenario/system.js';
import { clamp, mean, total } from '../../support/numbers.js';
import { HOUR, MINUTE, SAMPLE } from '../../support/time.js';
import type { LineState } from '../grid/line-state.js';

/** One sample as it ran without a call, and the one before it. */
export interface Moment extends Pick<Operation, 'piece' | 'farms'> {
  readonly system: System;
  readonly before?: Plan;
  /** With the flows of the schedule and of the netting. */
  readonly lines?: LineState;
  /** By area. */
  readonly referencePerMwh: ReadonlyMap<string, number>;
}

/** The least and the most call. It excludes zero where a ramp is too slow to take the last one back. */
export type Room = readonly [number, number];

const ANY: Room = [-Infinity, Infinity];

export function meanOf(curve: Curve | undefined): number {
  return curve ? mean(curve[0]) : 0;
}

/** `wanted`, as far as it lies within `firm`, or else the nearest point of that. */
function within([least, most]: Room, wanted: Room): Room {
  return [clamp(wanted[0], least, most), clamp(wanted[1], least, most)];
}

/** Schedule and call together keep to the ramps. The schedule's own change is always allowed, though it be a step's jump. */
function rampRoom({ piece, before }: Moment, list: UnitList, id: string, down: number, up: number): Room {
  const last = before && unitPlan(before, list, id);
  const change = last ? meanOf(unitPlan(piece, list, id).mw) - meanOf(last.mw) : 0;
  const [called, minutes] = [meanOf(last?.calledMw), SAMPLE / MINUTE];
  return [called + Math.min(0, -down * minutes - change), called + Math.max(0, up * minutes - change)];
}

/** The outputs between which it can move, and its ramps down and up. Nothing unless it runs freely. */
function freedomOf(
  { system, piece, farms }: Moment,
  { list, index }: Holder,
  mw: number,
): { range: Room; ramps?: [number, number] } | undefined {
  const hours = SAMPLE / HOUR;
  if (list === 'renewables') return { range: [0, farms?.[index].availableMw ?? 0] };
  if (list === 'batteries') {
    const unit = system.batteries[index];
    const [least, most] = rangeOf(system, list, index);
    const stored = unitPlan(piece, list, unit.id).energyMwh[1];
    const [spare, room] = [stored - unit.minMwh, unit.maxMwh - stored].map((mwh) => Math.max(0, mwh) / hours);
    return {
      range: [
        Math.max(least, mw - room * unit.dischargeEfficiency),
        Math.min(most, mw + spare * unit.dischargeEfficiency),
      ],
    };
  }
  const curves = unitPlan(piece, list, system[list][index].id);
  if (curves.commitment?.[0].some((u) => u < 1 - TOLERANCE)) return undefined;
  if (list === 'thermal') {
    const { minMw, maxMw, rampDownMwPerMin, rampUpMwPerMin } = system.thermal[index];
    return { range: [minMw, maxMw], ramps: [rampDownMwPerMin, rampUpMwPerMin] };
  }
  const [plant, m] = [system.hydro[index], ownerOf(system, index)];
  const zones = operatingZones(plant);
  const zone = zones.findIndex(({ minMw, maxMw }) => mw >= minMw - TOLERANCE && mw <= maxMw + TOLERANCE);
  if (zone < 0) return undefined;
  const [{ minMw, maxMw }, { up, down }] = [reachOf(zones, zone), outputRamps(plant, zones[zone].mwPerM3s)];
  const backedMw =
    piece.hydro[system.hydro[m].id].volumeMm3[1] /
    reserveMm3PerMw(system, reservoirOf(system, plant)) /
    machinesOf(system, m).length;
  return {
    range: [minMw, Math.min(maxMw, mw + Math.max(backedMw, meanOf(curves.reserveUpMw)))],
    ramps: [down, up],
  };
}

/** A farm is called from what it really gives. */
export function outputNow({ system, piece, farms }: Moment, { list, index }: Holder): number {
  return list === 'renewables'
    ? (farms?.[index].mw ?? 0)
    : meanOf(unitPlan(piece, list, system[list][index].id).mw);
}

/** Its limits come first, then its ramps, and then the reserve that it holds. */
export function unitRoom(moment: Moment, holder: Holder): Room {
  const { system, piece } = moment;
  const [unit, mw] = [system[holder.list][holder.index], outputNow(moment, holder)];
  const free = freedomOf(moment, holder, mw);
  if (!free) return [0, 0];
  const cap = capOver(piece.outages ?? [], holder.list, unit, piece.knots[0], piece.knots[1]);
  const limits: Room = [
    Math.min(0, Math.max(-cap, free.range[0]) - mw),
    Math.max(0, Math.min(cap, free.range[1]) - mw),
  ];
  const [up, down] = RESERVES.map((key) => meanOf(unitPlan(piece, holder.list, unit.id)[key]));
  const ramps = free.ramps ? rampRoom(moment, holder.list, unit.id, ...free.ramps) : ANY;
  return within(within(limits, ramps), [-down, up]);
}

/** The cables of a group divide equally what their schedules leave of its ramp. */
function groupRoom({ system, piece, before }: Moment, cable: Cable): Room {
  const group = groupOf(system, cable);
  if (!group) return ANY;
  const changes = group.cables.map((id) =>
    Math.abs(meanOf(piece.cables[id].mw) - meanOf((before ?? piece).cables[id].mw)),
  );
  const spare = Math.max(0, (group.rampMwPerMin * SAMPLE) / MINUTE - total(changes)) / changes.length;
  const called = meanOf(before?.cables[cable.id].calledMw);
  return [called - spare, called + spare];
}

/** Between areas that share a product, all its spare capacity may be used. Elsewhere, only the reserve that it lends. */
export function cableRoom(moment: Moment, cable: Cable): Room {
  const { system, piece } = moment;
  const curves = piece.cables[cable.id];
  const [mw, [least, most]] = [
    meanOf(curves.mw),
    flowRange(piece, 'cables', cable, piece.knots[0], piece.knots[1]),
  ];
  const limits: Room = [Math.min(0, least - mw), Math.max(0, most - mw)];
  const [up, down, size] = [
    meanOf(curves.reserveUpMw),
    -meanOf(curves.reserveDownMw),
    cable.maxReserveMw ?? Infinity,
  ];
  const shared = system.reserves.some((product) => covers(product, cable.from) && covers(product, cable.to));
  const lent: Room = [Math.min(0, up) + Math.min(0, down), Math.max(0, up) + Math.max(0, down)];
  const ramps = rampRoom(moment, 'cables', cable.id, cable.rampDownMwPerMin, cable.rampUpMwPerMin);
  return within(within(within(limits, ramps), groupRoom(moment, cable)), shared ? [-size, size] : lent);
}

/** The price of a MWh, and for how many MW it holds. */
export interface Margin {
  readonly perMwh: number;
  readonly forMw: number;
}

/** What a unit's next MW costs from the output `mw` upwards, or with `sign` −1 what it saves downwards. */
export function marginOf(
  { system, piece, referencePerMwh }: Moment,
  { list, index, area }: Holder,
  mw: number,
  sign: number,
): Margin {
  const beyond = mw + sign * TOLERANCE;
  const until = (edges: readonly number[]): number =>
    Math.min(...edges.map((edge) => sign * (edge - mw)).filter((way) => way > TOLERANCE));
  if (list === 'renewables') {
    const farm = system.renewables[index];
    const costPerMwh = valueIn(piece, 'renewables', farm, 'costPerMwh', 0) ?? 0;
    return { perMwh: costPerMwh - farm.curtailmentCostPerMwh, forMw: Infinity };
  }
  if (list === 'batteries') {
    const {
      costPerMwh,
      chargeCostPerMwh = 0,
      chargeEfficiency,
      dischargeEfficiency,
    } = system.batteries[index];
    const worth = referencePerMwh.get(area) ?? 0;
    return {
      perMwh:
        beyond > 0 ? worth / dischargeEfficiency + costPerMwh : worth * chargeEfficiency - chargeCostPerMwh,
      forMw: until([0]),
    };
  }
  if (list === 'thermal') {
    const unit = system.thermal[index];
    const { costSteps = [] } = unit;
    const step = costSteps.findLast(({ aboveMw }) => aboveMw < beyond) ?? unit;
    const fuel = (valueIn(piece, 'thermal', unit, 'costPerMwh', 0) as number) - unit.costPerMwh;
    return { perMwh: step.costPerMwh + fuel, forMw: until(costSteps.map(({ aboveMw }) => aboveMw)) };
  }
  const [zones, { id, dischargeTo }] = [
    operatingZones(system.hydro[index]),
    reservoirOf(system, system.hydro[index]),
  ];
  const [above, below] = [id, dischargeTo].map((own) =>
    own === undefined ? 0 : meanOf(piece.hydro[own].waterValuePerMm3),
  );
  const { mwPerM3s } = zones.findLast(({ minMw }) => minMw < beyond) ?? zones[0];
  return {
    perMwh: ((above - below) * HOUR * MM3_PER_M3S_MS) / mwPerM3s,
    forMw: until(zones.map(({ minMw }) => minMw)),
  };
}
