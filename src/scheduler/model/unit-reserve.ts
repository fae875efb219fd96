// The reserve that each kind of unit can hold.

import { derivative, elevate } from '../../curves/bernstein.js';
import { RESERVES, type ReserveKey } from '../../plan/plan.js';
import { operatingZones, outputRamps, reachOf } from '../../scenario/pq-curve.js';
import {
  floorMwh,
  hasAreaReserves,
  hasStorage,
  lastingMinutes,
  rangeOf,
  reserveMinutes,
} from '../../scenario/system.js';
import {
  combine,
  constant,
  type Expression,
  plus,
  sum,
  type Term,
  times,
  ZERO,
} from '../../solver/expression.js';
import { MINUTE } from '../../support/time.js';
import { tripKnots } from '../problem/problem.js';
import type { BatteryModel } from './batteries.js';
import { type Context, curveOf, type ModelCurve, mapped } from './context.js';
import type { Production } from './production.js';
import { type Claim, changesBeside, competingSlopes, withinRamp, withinThermalRamp } from './products.js';
import { slopesOf } from './ramps.js';
import { rampsOf, type ThermalModel } from './thermal.js';
import { steadyIn, underWay } from './thermal-commitment.js';
import type { Units } from './units.js';

export type Reserve = Readonly<Record<ReserveKey, ModelCurve>>;

/** Per interval and coefficient: the row that keeps a unit's output within its limit when its reserve is called. */
export type RoomRows = (number | undefined)[][];
type Room = Readonly<Record<ReserveKey, RoomRows>>;

/** What a unit holds for the areas' own requirements, and with its shares of the products. */
export interface Held {
  readonly own: Reserve;
  readonly all: Reserve;
  readonly room?: Room;
}

export function reserveOf(make: (key: ReserveKey) => ModelCurve): Reserve {
  return { reserveUpMw: make('reserveUpMw'), reserveDownMw: make('reserveDownMw') };
}

/** Columns within limits, for each direction that some area asks for. */
function columns(context: Context, limits: (key: ReserveKey) => [number, number]): Reserve {
  return reserveOf((key) => {
    const wanted = context.system.areas.some((area) => area[key]);
    return curveOf(context, () => (wanted ? context.builder.variable(...limits(key)) : ZERO));
  });
}

export function withShares(own: Reserve, shares: readonly Claim[]): Held {
  const all = reserveOf((key) => {
    const parts = [own[key], ...shares.filter((share) => share.key === key).map(({ mw }) => mw)];
    return parts.length === 1
      ? own[key]
      : own[key].map((piece, h) => piece.map((_, k) => sum(parts.map((mw) => mw[h][k]))));
  });
  return { own, all };
}

/** For each direction in which a unit has shares of products: those, and what it holds for the areas. */
function claimsOf({ system }: Context, own: Reserve, shares: readonly Claim[]): Claim[][] {
  return RESERVES.flatMap((key) => {
    const named = shares.filter((share) => share.key === key);
    return named.length > 0 ? [[{ key, minutes: reserveMinutes(system), mw: own[key] }, ...named]] : [];
  });
}

/** Where a curve would be with its reserve called: up, down and, since a cable serves two areas, both. */
export function whenCalled(
  base: ModelCurve,
  { reserveUpMw: up, reserveDownMw: down }: Reserve,
  both = false,
): ModelCurve[] {
  const shifted = (from: ModelCurve, sign: number, by: ModelCurve): ModelCurve =>
    from.map((piece, h) => piece.map((mw, k) => plus(mw, sign, by[h][k])));
  const raised = shifted(base, 1, up);
  return [raised, shifted(base, -1, down), ...(both ? [shifted(raised, -1, down)] : [])];
}

function emptyRoom({ grid }: Context): Room {
  const rows = (): RoomRows => grid.knots.slice(1).map(() => []);
  return { reserveUpMw: rows(), reserveDownMw: rows() };
}

/** Keeps an output within two constant limits when its reserve is called. */
function roomWithin(
  context: Context,
  mw: ModelCurve,
  reserve: Reserve,
  limits: (h: number, k: number) => readonly [number, number],
): Room {
  const [reserveUpMw, reserveDownMw] = whenCalled(mw, reserve).map((called) =>
    curveOf(context, (h, k) => {
      const [least, most] = limits(h, k);
      return context.builder.within(least, called[h][k], most);
    }),
  );
  return { reserveUpMw, reserveDownMw };
}

/** How far a curve's own slope takes it within the reserve's time. A step has none. */
function drift({ system, grid }: Context, mw: ModelCurve): ModelCurve {
  return mw.map((piece, h) => {
    const length = (grid.knots[h + 1] - grid.knots[h]) / MINUTE / reserveMinutes(system);
    return grid.degree === 0 ? [ZERO] : mapped(piece, (basis) => elevate(derivative(basis, length)));
  });
}

/** In steps, a thermal unit's reserve for the areas shares its ramp with the changes at both edges. */
function besideChanges(context: Context, index: number, model: ThermalModel, own: Reserve): void {
  const { builder, system } = context;
  const minutes = reserveMinutes(system);
  for (const key of RESERVES) {
    const competing = competingSlopes(context, index, model, key);
    curveOf(context, (h) => {
      const [mw] = own[key][h];
      for (const { slope, limit } of mw === ZERO ? [] : competing(h, minutes))
        builder.atMost(plus(mw, minutes, slope), times(minutes, limit));
    });
  }
}

/** Only a unit that is neither starting nor stopping holds any, within its limits and what its ramps have left. */
export function thermalReserve(
  context: Context,
  index: number,
  model: ThermalModel,
  shares: readonly Claim[],
): Held {
  const { builder, system } = context;
  const unit = system.thermal[index];
  const minutes = reserveMinutes(system);
  const own = columns(context, () => [0, unit.maxMw - unit.minMw]);
  const held = withShares(own, shares);
  const [high, low] = whenCalled(model.mw, held.all);
  const moves = hasAreaReserves(system) && whenCalled(drift(context, model.mw), own);
  const room = emptyRoom(context);
  curveOf(context, (h, k) => {
    room.reserveUpMw[h][k] = builder.atMost(high[h][k], model.ceiling[h][k]);
    room.reserveDownMw[h][k] = builder.atMost(times(unit.minMw, model.envelope[h][k]), low[h][k]);
    if (!moves) return;
    const [falling, rising] = rampsOf(unit, model.active[h], underWay(model.events[h]));
    const most = (ramp: number): Expression =>
      times(Math.min(minutes * ramp, unit.maxMw - unit.minMw), steadyIn(model, h));
    builder.atMost(own.reserveUpMw[h][k], most(unit.rampUpMwPerMin));
    builder.atMost(own.reserveDownMw[h][k], most(unit.rampDownMwPerMin));
    builder.atMost(moves[0][h][k], times(minutes, rising));
    builder.atMost(times(-1, moves[1][h][k]), times(minutes, falling));
  });
  if (moves && context.grid.degree === 0) besideChanges(context, index, model, own);
  for (const claims of claimsOf(context, own, shares)) withinThermalRamp(context, index, model, claims);
  return { ...held, room };
}

/** A running plant with a reservoir, as far as it can move without a forbidden segment or a broken ramp limit. */
export function hydroReserve(
  context: Context,
  index: number,
  { cells }: Production,
  shares: readonly Claim[],
): Held | undefined {
  const { builder, system } = context;
  const plant = system.hydro[index];
  const zones = operatingZones(plant);
  if (zones.length === 0 || !hasStorage(system, plant)) return undefined;
  const { up, down } = outputRamps(plant, Math.min(...zones.map(({ mwPerM3s }) => mwPerM3s)));
  const ramp = (key: ReserveKey): number => (key === 'reserveUpMw' ? up : down);
  const held = withShares(
    columns(context, (key) => [0, reserveMinutes(system) * ramp(key)]),
    shares,
  );
  for (const claims of claimsOf(context, held.own, shares)) withinRamp(context, claims, ramp(claims[0].key));
  const [high, low] = whenCalled(
    cells.map(({ mw }) => mw),
    held.all,
  );
  const room = emptyRoom(context);
  for (const [h, { inside, on = ZERO, topsMw }] of cells.entries()) {
    const edge = (side: 'minMw' | 'maxMw'): Expression | undefined =>
      inside && combine(inside.map(([n, share]): Term => [reachOf(zones, n)[side], share]));
    const floor = edge('minMw') ?? times(zones[0].minMw, on);
    const ceiling = edge('maxMw') ?? constant(zones[zones.length - 1].maxMw);
    room.reserveUpMw[h] = high[h].map((top, k) =>
      builder.atMost(top, topsMw ? times(topsMw[k], on) : ceiling),
    );
    room.reserveDownMw[h] = low[h].map((bottom) => builder.atMost(floor, bottom));
  }
  return { ...held, room };
}

/** Within its power, and with the energy or the room to keep the reserve up for the reserve's time. */
export function batteryReserve(
  context: Context,
  index: number,
  { mw, energyMwh }: BatteryModel,
  shares: readonly Claim[],
): Held {
  const { builder, system } = context;
  const unit = system.batteries[index];
  const [least, most] = rangeOf(system, 'batteries', index);
  const { own, all } = withShares(
    columns(context, () => [0, most - least]),
    shares,
  );
  const room = roomWithin(context, mw, all, () => [least, most]);
  const hours = lastingMinutes(system) / 60;
  const weights = {
    reserveUpMw: -hours / unit.dischargeEfficiency,
    reserveDownMw: hours * unit.chargeEfficiency,
  };
  for (const key of RESERVES) {
    for (const [h, piece] of all[key].entries()) {
      for (const [k, held] of mapped(piece, elevate).entries())
        builder.within(
          floorMwh(unit, context.opening.batteriesMwh[index]),
          plus(energyMwh[h][k], weights[key], held),
          unit.maxMwh,
        );
    }
  }
  return { own, all, room };
}

/** A farm can give what it is curtailed by, and take back what it gives. It holds named products alone. */
export function farmReserve(
  context: Context,
  index: number,
  { mw }: Units['renewables'][number],
  shares: readonly Claim[],
): Held | undefined {
  if (shares.length === 0) return undefined;
  const held = withShares(
    reserveOf(() => curveOf(context, () => ZERO)),
    shares,
  );
  return {
    ...held,
    room: roomWithin(context, mw, held.all, (h, k) => [0, context.availableMw[index][h][k]]),
  };
}

/** How far the changes at a step's edges take a cable within the reserve's time: one curve for each edge that can bind. */
function stepMoves(context: Context, index: number, mw: ModelCurve): ModelCurve[] {
  const { system, opening } = context;
  const { rampUpMwPerMin, rampDownMwPerMin } = system.cables[index];
  const [least, most] = rangeOf(system, 'cables', index);
  const minutes = reserveMinutes(system);
  const slopes = slopesOf(
    context,
    mw,
    { value: opening.cables[index].value },
    tripKnots(context, 'cables', index),
  );
  const mobility = {
    mwPerMin: Math.min(rampUpMwPerMin, rampDownMwPerMin),
    reserveMw: most - least,
    changeMw: most - least,
  };
  const changes = mw.map((_, h) => changesBeside(context, slopes, h, minutes, mobility));
  return [0, 1].map((n) => changes.map((own) => (own[n] ? [times(minutes, own[n].mwPerMin)] : [])));
}

/** What `from` lends to `to`, or borrows if negative. The flow leaves capacity and ramp free for it. */
export function cableReserve(context: Context, index: number, { mw }: Units['cables'][number]): Held {
  const { builder, system } = context;
  const { maxReserveMw = Infinity, rampUpMwPerMin, rampDownMwPerMin } = system.cables[index];
  const [least, most] = rangeOf(system, 'cables', index);
  const size = Math.min(maxReserveMw, most - least);
  const reserve = columns(context, () => [-size, size]);
  const minutes = reserveMinutes(system);
  for (const called of whenCalled(mw, reserve, true).flat(2)) builder.within(least, called, most);
  const moves = context.grid.degree === 0 ? stepMoves(context, index, mw) : [drift(context, mw)];
  for (const base of [...moves, curveOf(context, () => ZERO)]) {
    for (const moved of whenCalled(base, reserve, true).flat(2))
      builder.within(-minutes * rampDownMwPerMin, moved, minutes * rampUpMwPerMin);
  }
  return withShares(reserve, []);
}
