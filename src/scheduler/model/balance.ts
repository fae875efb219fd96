import { type Supplier, suppliersOf } from '../../plan/supply.js';
import { combine, constant, minus, type Term, ZERO } from '../../solver/expression.js';
import { shortfallPerMwh } from '../problem.js';
import { type Context, chargeIntegral, curveOf, type ModelCurve } from './context.js';

export interface Balance {
  readonly shortfall: ModelCurve;
  /** The shortfall's positive part. */
  readonly lack: ModelCurve;
  /** Per interval and coefficient: the row whose dual prices power. */
  readonly rows: readonly (readonly (number | undefined)[])[];
}

/** Supply + shortfall = load in one area. Shortfall and surplus are priced, or absent in an exact balance. */
export function powerBalance(
  context: Context,
  index: number,
  outputs: Record<Supplier['list'], readonly ModelCurve[]>,
): Balance {
  const { builder, system } = context;
  const [lack, excess] = [0, 1].map(() => {
    const slack = curveOf(context, () => (context.exactBalance ? ZERO : builder.variable(0, Infinity)));
    chargeIntegral(context, shortfallPerMwh(system), slack);
    return slack;
  });
  const shortfall = curveOf(context, (h, k) => minus(lack[h][k], excess[h][k]));
  const suppliers = suppliersOf(system, system.areas[index].id);
  const rows = curveOf(context, (h, k) => {
    const supply = suppliers.map(({ list, index, sign }): Term => [sign, outputs[list][index][h][k]]);
    return builder.equal(combine([...supply, [1, shortfall[h][k]]]), constant(context.loadMw[index][h][k]));
  });
  return { shortfall, lack, rows };
}
