import { rangeOf, turnsAtKnots } from '../../scenario/system.js';
import { minus, plus, ZERO } from '../../solver/expression.js';
import { shortfallPerMwh } from '../problem/penalties.js';
import { tripKnots } from '../problem/problem.js';
import type { Context, ModelCurve, TwoWay } from './context.js';
import { curveOf, lastingMiss, valuesOf } from './context.js';
import { smoothCurve } from './continuity.js';
import { twoWay } from './directions.js';
import { slopesOf } from './ramps.js';

export interface CableModel {
  /** At the end that sends. */
  readonly mw: ModelCurve;
  /** Of a cable with losses. */
  readonly parts?: TwoWay;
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
  for (const slope of slopesOf(context, mw, opening.value, breaks)) {
    context.builder.at(slope.intervals[0]);
    context.builder.within(-cable.rampDownMwPerMin, slope.mwPerMin, cable.rampUpMwPerMin);
  }
  return { mw, parts: turnsAtKnots(cable) ? twoWay(context, mw, range) : undefined };
}

/** Holds curves of a cable to a capacity that varies. One that is learned too late is met as soon as the ramps allow. */
export function varyingCapacity(context: Context, index: number, curves: readonly ModelCurve[]): void {
  const { builder, system, exactBalance } = context;
  if (!system.cables[index].varying) return;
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
