import type { Curve } from '../../../curves/spline.js';
import { RESERVES, type ReserveKey } from '../../../plan/plan.js';
import { evaluate } from '../../../solver/expression.js';
import { total } from '../../../support/numbers.js';
import { curveOf } from '../../model/context.js';
import { dischargePrices, dualOf } from '../../model/marginal.js';
import { closingVolumes, curveAt } from '../../model/solution.js';
import type { Solved } from '../solved.js';

/** What an LP says of every coefficient. Prices are in money per unit of that coefficient. */
export interface Prices {
  /** Per plant: the cost of discharge, which is the water's value above the plant less that below it. */
  readonly discharge: readonly Curve[];
  /** Per area: the value of supply. */
  readonly power: readonly Curve[];
  /** Per plant. */
  readonly mw: readonly Curve[];
  readonly dischargeM3s: readonly Curve[];
  /** Per reservoir: bypass and spill. */
  readonly gatesM3s: readonly Curve[];
  /** At the end of each interval. */
  readonly volumeMm3: readonly (readonly number[])[];
  /** Per area, if reserve is held: what its hydro plants hold, up and down. */
  readonly reserveMw?: readonly (readonly Curve[])[];
  /** Per area, unless it was chosen. */
  readonly shortfallMw: readonly Curve[];
}

export function pricesOf({ model, values, duals }: Solved): Prices {
  const { problem } = model;
  const plants = problem.system.hydro;
  function heldIn(area: string, key: ReserveKey): Curve {
    const held = plants.flatMap(
      (plant, m) => (plant.area === area && model.reserves?.units.hydro?.[m]) || [],
    );
    return curveOf(problem, (h, k) => total(held.map((reserve) => evaluate(reserve[key][h][k], values))));
  }
  return {
    discharge: plants.map((_, m) => dischargePrices(model, m, duals)),
    power: model.balances.map(({ rows }) => rows.map((piece) => piece.map((row) => dualOf(duals, row)))),
    mw: model.hydro.map(({ mw }) => curveAt(mw, values)),
    dischargeM3s: model.hydro.map(({ discharge }) => curveAt(discharge, values)),
    gatesM3s: model.flows.map(({ bypassM3s, spillM3s }) =>
      curveOf(problem, (h, k) => evaluate(bypassM3s[h][k], values) + evaluate(spillM3s[h][k], values)),
    ),
    volumeMm3: model.reservoirs.map((_, m) => closingVolumes(model, m, values)),
    reserveMw: model.reserves && problem.system.areas.map(({ id }) => RESERVES.map((key) => heldIn(id, key))),
    shortfallMw: model.balances.map(({ shortfall }) =>
      problem.tracking ? curveOf(problem, () => 0) : curveAt(shortfall, values),
    ),
  };
}

/** Moves the prices of water a `share` of the way to `newer`, and takes over its outputs. */
export function blend(older: Prices, newer: Prices, share: number): Prices {
  const discharge = older.discharge.map((curve, m) =>
    curve.map((piece, h) => piece.map((price, k) => price + share * (newer.discharge[m][h][k] - price))),
  );
  return { ...newer, discharge, power: older.power };
}
