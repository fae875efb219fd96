// Reserve is power that can be had within a time, on top of what the plan is doing at that instant.

import { RESERVES } from '../../plan/plan.js';
import { suppliersOf } from '../../plan/supply.js';
import { generatorsOf, machinesOf } from '../../scenario/plants.js';
import type { PerKind } from '../../scenario/system.js';
import { hasAreaReserves, reservoirsOf, type UnitList } from '../../scenario/system.js';
import { combine, constant, minus, sum, type Term, ZERO } from '../../solver/expression.js';
import { reservePerMwh } from '../problem/penalties.js';
import type { Problem } from '../problem/problem.js';
import { type Context, curveOf, lastingMiss, type ModelCurve, valuesOf } from './context.js';
import { type Claim, type ProductModel, products } from './products.js';
import { standingShares } from './standing.js';
import {
  batteryReserve,
  cableReserve,
  farmReserve,
  type Held,
  hydroReserve,
  type Reserve,
  reserveOf,
  thermalReserve,
  withShares,
} from './unit-reserve.js';
import type { Units } from './units.js';

export interface Reserves {
  readonly areas: readonly Reserve[];
  /** These and the areas' include the shares of the products. */
  readonly units: Partial<Record<UnitList, readonly (Reserve | undefined)[]>>;
  readonly products: readonly ProductModel[];
  readonly holdings: Partial<Record<UnitList, readonly (Held | undefined)[]>>;
}

/** What the water of the module at position `m` has to back. */
export function upwardReserve(
  problem: Problem,
  held: Pick<Reserves, 'units'> | undefined,
  m: number,
): ModelCurve | undefined {
  const curves = machinesOf(problem.system, m)
    .flatMap((g) => held?.units.hydro?.[g] ?? [])
    .map(({ reserveUpMw }) => reserveUpMw);
  return curves.length > 1
    ? curves[0].map((piece, h) => piece.map((_, k) => sum(curves.map((own) => own[h][k]))))
    : curves[0];
}

/** Each area holds what it requires, from its own units and across its cables, or pays for what it lacks. */
export function reserves(context: Context, models: Units): Reserves {
  const { builder, system } = context;
  const named = products(context, models, standingShares(context, models));
  const shares = named.flatMap((product) => product.shares);
  function heldBy<List extends UnitList>(
    list: List,
    reserve: (
      context: Context,
      index: number,
      model: Units[List][number],
      shares: readonly Claim[],
    ) => Held | undefined,
  ): (Held | undefined)[] {
    return models[list].map((model, i) => {
      builder.part(`reserve of ${list}`, i);
      const own = shares.filter(({ holder }) => holder.list === list && holder.index === i);
      if (own.length === 0 && !hasAreaReserves(system)) return undefined;
      const [off, running] = [own.filter(({ isOff }) => isOff), own.filter(({ isOff }) => !isOff)];
      const held = reserve(context, i, model, running);
      return held && { ...held, all: withShares(held.all, off).all };
    });
  }
  const holdings: PerKind<(Held | undefined)[]> = {
    thermal: heldBy('thermal', thermalReserve),
    hydro: heldBy('hydro', hydroReserve),
    batteries: heldBy('batteries', batteryReserve),
    cables: heldBy('cables', cableReserve),
    renewables: heldBy('renewables', farmReserve),
    pumps: [],
    markets: [],
    lines: [],
  };
  const units: Reserves['units'] = Object.fromEntries(
    Object.entries(holdings).map(([list, own]) => [list, own.map((held) => held?.all)]),
  );
  for (const [m, { totalMaxMw }] of reservoirsOf(system).entries()) {
    const up = totalMaxMw === undefined ? undefined : upwardReserve(context, { units }, m);
    const outputs = generatorsOf(system, m).map((g) => models.hydro[g].mw);
    if (up)
      curveOf(context, (h, k) =>
        builder.within(-Infinity, sum([up, ...outputs].map((mw) => mw[h][k])), totalMaxMw as number),
      );
  }
  const price = reservePerMwh(system);
  const areas = system.areas.map((area, a) => {
    builder.part('reserve', a);
    const suppliers = suppliersOf(system, area.id);
    const requirements = new Map(RESERVES.map((key) => [key, valuesOf(context, 'areas', a, key)]));
    const own = reserveOf((key) =>
      curveOf(context, (h, k) => {
        const required = requirements.get(key)?.[h] ?? 0;
        const held = minus(
          constant(required),
          required > 0 ? lastingMiss(context, h, price, required) : ZERO,
        );
        const parts = suppliers.map(
          ({ list, index, sign }): Term => [sign, holdings[list]?.[index]?.own[key][h][k] ?? ZERO],
        );
        builder.equal(combine(parts), held);
        return held;
      }),
    );
    return withShares(
      own,
      shares.filter(({ holder }) => holder.area === area.id),
    ).all;
  });
  return { areas, units, products: named, holdings };
}
