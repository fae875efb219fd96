import { flowPrices, plannedRamps, rangeOf, turnsAtKnots } from '../../scenario/system.js';
import { minus, plus, ZERO } from '../../solver/expression.js';
import { shortfallPerMwh } from '../problem/penalties.js';
import { tripKnots } from '../problem/problem.js';
import type { Context, ModelCurve, TwoWay } from './context.js';
import { chargeIntervals, curveOf, lastingMiss, valuesOf } from './context.js';
import { smoothCurve } from './continuity.js';
import { twoWay } from './directions.js';
import { slopesOf } from './ramps.js';

export interface CableModel {
  /** At the end that sends. */
  readonly mw: ModelCurve;
  /** Of a cable with losses. */
  readonly parts?: Pick<TwoWay, 'forward' | 'back'>;
}

/** Charges a cable's flow at each direction's price. If the flow turns inside an interval, this overstates the cost. */
function flowCost(context: Context, index: number, { mw, parts }: CableModel): void {
  const { builder, system } = context;
  const [ahead, reverse] = (['costPerMwh', 'reverseCostPerMwh'] as const).map((key) =>
    valuesOf(context, 'cables', index, key),
  );
  if (!ahead && !reverse) return;
  const prices = mw.map((_, h) => flowPrices(ahead?.[h], reverse?.[h]));
  const both = prices.map(([forward, back]) => forward + back);
  builder.part('cable cost', index);
  const back =
    parts?.back ??
    curveOf(context, (h, k) => {
      if (both[h] === 0 || system.cables[index].maxReverseMw === 0) return ZERO;
      const part = builder.variable(0, Infinity);
      builder.within(0, plus(part, 1, mw[h][k]), Infinity);
      return part;
    });
  chargeIntervals(
    context,
    prices.map(([forward]) => forward),
    mw,
  );
  chargeIntervals(context, both, back);
}

/** The flow of one cable, within its flow and ramp limits. At a window's edge it keeps its value and slope. */
export function cableFlow(context: Context, index: number): CableModel {
  const cable = context.system.cables[index];
  const opening = context.opening.cables[index];
  const range = rangeOf(context.system, 'cables', index);
  const breaks = tripKnots(context, 'cables', index);
  context.builder.part('cable', index);
  const mw = smoothCurve(context, ...range, opening, breaks);
  context.builder.part('cable ramp', index);
  for (const slope of slopesOf(context, mw, opening, breaks)) {
    context.builder.at(slope.intervals[0]);
    context.builder.within(-cable.rampDownMwPerMin, slope.mwPerMin, cable.rampUpMwPerMin);
  }
  const { up, down } = plannedRamps(cable);
  // This limit is on the schedule, so it does not matter where the cable stands.
  const planned = cable.maxChangeMwPerHour ? slopesOf(context, mw, { value: opening.value }, breaks) : [];
  for (const slope of planned) {
    context.builder.at(slope.intervals[0]);
    context.builder.within(-down, slope.mwPerMin, up);
  }
  const oneWay = cable.lossFraction ? { forward: mw, back: curveOf(context, () => ZERO) } : undefined;
  const model = { mw, parts: turnsAtKnots(cable) ? twoWay(context, mw, range) : oneWay };
  flowCost(context, index, model);
  return model;
}

/** Holds curves of a cable to a capacity that varies. One that is learned too late is met as soon as the ramps allow. */
export function varyingCapacity(context: Context, index: number, curves: readonly ModelCurve[]): void {
  const { builder, system, exactBalance } = context;
  const { varying } = system.cables[index];
  if (!varying?.maxMw && !varying?.maxReverseMw) return;
  const forward = valuesOf(context, 'cables', index, 'maxMw') as number[];
  const back = valuesOf(context, 'cables', index, 'maxReverseMw') ?? forward;
  builder.part('capacity', index);
  curveOf(context, (h, k) => {
    const miss = exactBalance ? ZERO : lastingMiss(context, h, 100 * shortfallPerMwh(system));
    context.overruns.push(miss);
    for (const curve of curves) {
      builder.within(-Infinity, minus(curve[h][k], miss), forward[h]);
      builder.within(-back[h], plus(curve[h][k], 1, miss), Infinity);
    }
  });
}
