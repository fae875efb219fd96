import { lossOf, suppliersOf } from '../../plan/supply.js';
import { minus, plus, weighted, ZERO } from '../../solver/expression.js';
import { shortfallPerMwh } from '../problem/penalties.js';
import type { CableModel } from './cables.js';
import { type Context, chargeIntegral, curveOf, type ModelCurve } from './context.js';
import { loadShift, type Shift } from './leeway.js';
import { isImplied, jumpingCurve } from './smooth-knots.js';
import { chosenMiss } from './tracking.js';
import type { Units } from './units.js';

export interface Balance {
  readonly shortfall: ModelCurve;
  /** At least as much as the load that is not supplied. */
  readonly lack: ModelCurve;
  /** The columns of shortfall and surplus. */
  readonly slack: readonly ModelCurve[];
  /** Under economic tracking these take their place: what is left short, and what is over. */
  readonly chosen: readonly ModelCurve[];
  readonly shift?: Shift;
  /** Per interval and coefficient: the row whose dual prices power. */
  readonly rows: readonly (readonly (number | undefined)[])[];
}

/** Supply + shortfall = load in one area. Shortfall and surplus are priced, or absent in an exact balance. */
export function powerBalance(context: Context, index: number, units: Units): Balance {
  const { builder, system } = context;
  builder.part('balance', index);
  const chosen = context.tracking && chosenMiss(context, index, context.tracking[index]);
  const [lack, excess] = [0, 1].map(() => {
    const slack = jumpingCurve(context, units.smooth, () =>
      context.exactBalance || chosen ? ZERO : builder.variable(0, Infinity),
    );
    chargeIntegral(context, shortfallPerMwh(system), slack);
    const insisted = curveOf(context, (h, k) => (context.leeway?.[index][h] ? slack[h][k] : ZERO));
    if (context.insists) chargeIntegral(context, 100 * shortfallPerMwh(system), insisted);
    return slack;
  });
  const shortfall = chosen?.shortfall ?? curveOf(context, (h, k) => minus(lack[h][k], excess[h][k]));
  const shift = loadShift(context, index);
  const sources = suppliersOf(system, system.areas[index].id).flatMap((supplier) => {
    const { mw, parts }: CableModel = units[supplier.list][supplier.index];
    const arriving = parts?.[supplier.sign > 0 ? 'forward' : 'back'];
    return [
      { weight: supplier.sign, curve: mw },
      ...(arriving ? [{ weight: -lossOf(system, supplier), curve: arriving }] : []),
    ];
  });
  sources.push({ weight: 1, curve: shortfall }, ...(shift ? [{ weight: -1, curve: shift.mw }] : []));
  const weights = sources.map(({ weight }) => weight);
  const pieces = shortfall.map((_, h) => sources.map(({ curve }) => curve[h]));
  builder.part('load', index);
  const rows = curveOf(context, (h, k) => {
    if (isImplied(units.smooth, h, k)) return undefined;
    const load = context.loadMw[index][h][k];
    return builder.within(load, weighted(0, weights, pieces[h], k), load, true);
  });
  const unsupplied = shift ? curveOf(context, (h, k) => plus(lack[h][k], 1, shift.size[h][k])) : lack;
  return {
    shortfall,
    lack: chosen?.parts[0] ?? unsupplied,
    slack: [lack, excess],
    chosen: chosen?.parts ?? [],
    shift,
    rows,
  };
}
