import type { Context, ModelCurve } from './context.js';
import { smoothCurve } from './continuity.js';
import { slopesOf } from './ramps.js';

/** The flow of one cable, within its flow and ramp limits. At a window's edge it keeps its value and slope. */
export function cableFlow(context: Context, index: number): ModelCurve {
  const { maxMw, rampUpMwPerMin, rampDownMwPerMin } = context.system.cables[index];
  const opening = context.opening.cables[index];
  const flow = smoothCurve(context, -maxMw, maxMw, opening);
  for (const slope of slopesOf(context, flow, opening.value)) {
    context.builder.within(-rampDownMwPerMin, slope.mwPerMin, rampUpMwPerMin);
  }
  return flow;
}
