import { constant, minus } from '../../solver/expression.js';
import { type Context, chargeIntegral, curveOf, type ModelCurve } from './context.js';

/** The output of one wind or solar farm: what is available, less what may be curtailed at its price. */
export function renewableOutput(context: Context, index: number): ModelCurve {
  const available = context.availableMw[index];
  if (context.system.renewables[index].mustTake) return available.map((piece) => piece.map(constant));
  context.builder.part('farm', index);
  const mw = curveOf(context, (h, k) => context.builder.variable(0, available[h][k]));
  const curtailed = curveOf(context, (h, k) => minus(constant(available[h][k]), mw[h][k]));
  chargeIntegral(context, context.system.renewables[index].curtailmentCostPerMwh, curtailed);
  return mw;
}
