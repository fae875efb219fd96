import { constant, minus } from '../../solver/expression.js';
import {
  type Context,
  chargeIntegral,
  chargeIntervals,
  curveOf,
  type ModelCurve,
  valuesOf,
} from './context.js';
import { jumpingCurve, type SmoothKnots } from './smooth-knots.js';

/** The output of one wind or solar farm: what is available, less what may be curtailed at its price. */
export function renewableOutput(context: Context, index: number, smooth: SmoothKnots): ModelCurve {
  const available = context.availableMw[index];
  const { mustTake, curtailmentCostPerMwh } = context.system.renewables[index];
  context.builder.part('farm', index);
  const mw = jumpingCurve(context, smooth, (h, k) =>
    mustTake ? constant(available[h][k]) : context.builder.variable(0, available[h][k]),
  );
  chargeIntervals(context, valuesOf(context, 'renewables', index, 'costPerMwh') ?? [], mw);
  if (curtailmentCostPerMwh > 0) {
    const curtailed = curveOf(context, (h, k) => minus(constant(available[h][k]), mw[h][k]));
    chargeIntegral(context, curtailmentCostPerMwh, curtailed);
  }
  return mw;
}
