// Covers one sample's imbalance from the reserve that a schedule holds.
import { holdingsOf } from '../../plan/holdings.js';
import { RESERVES, TOLERANCE } from '../../plan/plan.js';
import { unitKey } from '../../scenario/outages.js';
import { covers, type Holder, possibleHolders } from '../../scenario/reserve-products.js';
import type { ReserveProduct } from '../../scenario/system.js';
import { clamp } from '../../support/numbers.js';
import { Network } from './network.js';
import { type Margin, type Moment, marginOf, meanOf, outputNow, type Room, unitRoom } from './room.js';

export interface Calls {
  /** By the key of each unit or cable that leaves its schedule. */
  readonly calledMw: ReadonlyMap<string, number>;
  /** By the id of a product: the size of what was called of it. */
  readonly productsMw: ReadonlyMap<string, number>;
  /** By area: what that brings it, and the part of that which comes from its own units and cables. */
  readonly coveredMw: ReadonlyMap<string, number>;
  readonly broughtMw: ReadonlyMap<string, number>;
}

interface Responder {
  readonly holder: Holder;
  readonly mw: number;
  readonly room: Room;
  calledMw: number;
}

/** One unit's reserve of one kind, for one area. Those for other areas draw on the same `left`. */
interface Offer {
  readonly unit: Responder;
  readonly area: string;
  readonly left: Stock;
}

interface Stock {
  readonly product?: ReserveProduct;
  readonly heldMw: number;
  mw: number;
}

/** Areas that share a product act as one, so that one's surplus covers another's lack. */
function netOut(network: Network, products: readonly ReserveProduct[]): void {
  const areas = [...network.lackMw.keys()];
  for (const from of areas.filter((area) => network.lackIn(area) < -TOLERANCE)) {
    for (const to of areas.filter((area) => products.some((own) => covers(own, from) && covers(own, area)))) {
      while (network.lackIn(from) < -TOLERANCE && network.lackIn(to) > TOLERANCE) {
        const route = network.route(from, to);
        if (!route) break;
        network.send(
          route,
          Math.min(route.mostMw, -network.lackIn(from), network.lackIn(to) / route.arriving),
        );
      }
    }
  }
}

/** Of equal offers the first is taken, so a unit's own area comes first, and what only that can use. */
function offersOf({ system, piece }: Moment, units: readonly Responder[], sign: number): Offer[] {
  const key = RESERVES[Number(sign < 0)];
  const offers = units.flatMap((unit) => {
    const { list, index } = unit.holder;
    let unaskedMw = Math.max(0, sign * unit.calledMw);
    return holdingsOf(system, piece, list, system[list][index].id, key).flatMap(({ product, mw }) => {
      // What a unit gives unasked, since it is starting or its ramp is slow, is the first of its reserve.
      const givenMw = clamp(meanOf(mw), 0, unaskedMw);
      unaskedMw -= givenMw;
      const left = { product, heldMw: meanOf(mw), mw: meanOf(mw) - givenMw };
      const areas = system.areas.filter(
        ({ id }) => left.heldMw > TOLERANCE && (!product || covers(product, id)),
      );
      return areas.map(({ id }) => ({
        unit,
        area: id,
        left,
        rank: id === unit.holder.area ? areas.length : Infinity,
      }));
    });
  });
  return offers.sort((a, b) => a.rank - b.rank || 0);
}

/** Takes the best offer for as far as its price holds. Returns whether there was one. */
function takeBest(moment: Moment, network: Network, offers: readonly Offer[], sign: number): boolean {
  let best: { readonly merit: number; take(): void } | undefined;
  const margins = new Map<Responder, Margin>();
  for (const { unit, area, left } of offers) {
    const [lack, home] = [sign * network.lackIn(area), unit.holder.area];
    const spare = Math.min(left.mw, sign * (unit.room[Number(sign > 0)] - unit.calledMw));
    if (Math.min(lack, spare) <= TOLERANCE) continue;
    const margin = margins.get(unit) ?? marginOf(moment, unit.holder, unit.mw + unit.calledMw, sign);
    margins.set(unit, margin);
    const { perMwh, forMw } = margin;
    // The search for a route is the slow part.
    if (best && network.isLossless && sign * perMwh >= best.merit) continue;
    const route = sign > 0 ? network.route(home, area) : network.route(area, home);
    if (!route) continue;
    // Per MW of the unit: what is sent, and what that covers.
    const [sent, covered] = sign > 0 ? [1, route.arriving] : [1 / route.arriving, 1 / route.arriving];
    const merit = (sign * perMwh) / covered;
    if (best && merit >= best.merit) continue;
    const mw = Math.min(spare, forMw, route.mostMw / sent, lack / covered);
    const take = (): void => {
      unit.calledMw += sign * mw;
      left.mw -= mw;
      network.supply(home, sign * mw);
      network.send(route, sent * mw);
    };
    best = { merit, take };
  }
  best?.take();
  return best !== undefined;
}

/**
 * Upwards the cheapest reserve is called first, and downwards that which saves most. `started` has the room of each unit that a
 * call has started, by its key.
 */
export function callReserve(
  moment: Moment,
  imbalanceMw: ReadonlyMap<string, number>,
  started?: ReadonlyMap<string, Room>,
): Calls {
  const network = new Network(moment, imbalanceMw);
  const units = possibleHolders(moment.system).map((holder): Responder => {
    const room = started?.get(holder.key) ?? unitRoom(moment, holder);
    return { holder, mw: outputNow(moment, holder), room, calledMw: clamp(0, ...room) };
  });
  for (const { holder, calledMw } of units) network.supply(holder.area, calledMw);
  netOut(network, moment.system.reserves);
  const productsMw = new Map<string, number>();
  for (const sign of [1, -1]) {
    const offers = offersOf(moment, units, sign);
    while (takeBest(moment, network, offers, sign));
    for (const { product, heldMw, mw } of new Set(offers.map(({ left }) => left)))
      if (product && mw < heldMw) productsMw.set(product.id, (productsMw.get(product.id) ?? 0) + heldMw - mw);
  }
  const called = [
    ...units.map(({ holder, calledMw }) => [holder.key, calledMw] as const),
    ...network.cables.map(({ tie, calledMw }) => [unitKey('cables', tie.id), calledMw] as const),
  ];
  const { lackMw, overLinesMw } = network;
  const covered = [...lackMw].map(([area, mw]) => [area, (imbalanceMw.get(area) ?? 0) - mw] as const);
  return {
    calledMw: new Map(called.filter(([, mw]) => mw !== 0)),
    productsMw,
    coveredMw: new Map(covered),
    broughtMw: new Map(covered.map(([area, mw]) => [area, mw - (overLinesMw.get(area) ?? 0)])),
  };
}
