import type { Curve } from '../../curves/spline.js';
import { evaluate } from '../../solver/expression.js';
import { HOUR } from '../../time.js';
import { lengths } from '../grid.js';
import { curveOf } from '../model/context.js';
import { curveAt, volumeCurve } from '../model/solution.js';
import type { Solved } from './session.js';

/** What an LP says of every coefficient. Prices are in money per unit of that coefficient. */
export interface Prices {
  /** Per plant: the cost of discharge, which is the water's value above the plant less that below it. */
  readonly discharge: readonly Curve[];
  /** Per area: the value of supply. */
  readonly power: readonly Curve[];
  /** Per plant. */
  readonly mw: readonly Curve[];
  readonly dischargeM3s: readonly Curve[];
  /** Bypass and spill. */
  readonly gatesM3s: readonly Curve[];
  readonly volumeMm3: readonly Curve[];
  /** Per area. */
  readonly shortfallMw: readonly Curve[];
}

export function pricesOf({ model, values, duals }: Solved): Prices {
  const { problem } = model;
  const size = problem.grid.degree + 1;
  const hours = lengths(problem.grid, HOUR);
  const dual = (row: number | undefined): number => (row === undefined ? 0 : duals[row]);
  const plants = problem.system.hydro;
  return {
    discharge: plants.map((plant, m) => {
      const below = model.reservoirs[plants.findIndex(({ id }) => id === plant.dischargeTo)];
      return curveOf(problem, (h, k) => {
        const i = h * size + k;
        return ((dual(below?.rows[i]) - dual(model.reservoirs[m].rows[i])) * hours[h]) / size;
      });
    }),
    power: model.balances.map(({ rows }) => rows.map((piece) => piece.map(dual))),
    mw: model.plants.map(({ mw }) => curveAt(mw, values)),
    dischargeM3s: model.plants.map(({ discharge }) => curveAt(discharge, values)),
    gatesM3s: model.flows.map(({ bypassM3s, spillM3s }) =>
      curveOf(problem, (h, k) => evaluate(bypassM3s[h][k], values) + evaluate(spillM3s[h][k], values)),
    ),
    volumeMm3: plants.map((_, m) => volumeCurve(model, m, values)),
    shortfallMw: model.balances.map(({ shortfall }) => curveAt(shortfall, values)),
  };
}

/** Moves the prices of water a `share` of the way to `newer`, and takes over its outputs. */
export function blend(older: Prices, newer: Prices, share: number): Prices {
  const discharge = older.discharge.map((curve, m) =>
    curve.map((piece, h) => piece.map((price, k) => price + share * (newer.discharge[m][h][k] - price))),
  );
  return { ...newer, discharge, power: older.power };
}
