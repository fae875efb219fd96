import type { Forecaster } from '../forecast/forecaster.js';
import type { Frame } from '../inputs/events.js';
import type { StepResults } from '../results/results.js';
import { forecast } from './forecast.js';
import { observe } from './observe.js';
import { operate } from './operate.js';
import { plan } from './plan.js';
import type { Planner } from './replan.js';
import { score } from './score.js';
import type { TwinState } from './state.js';

export interface Twin extends Planner {
  readonly forecaster: Forecaster;
}

/** The state after a frame, and its results unless it was history. */
export type Move = [TwinState, StepResults?];

/** The twin's one move. It plans on what it knew before the frame, runs the plan through the frame, and scores it. */
export async function step(twin: Twin, last: TwinState, frame: Frame): Promise<Move> {
  const [observed, seen] = observe(twin.scenario, last, frame);
  const { time, report } = seen;
  if (seen.idle)
    return time < twin.scenario.start ? [observed] : [observed, { time, imbalances: [], ...report }];
  const ahead = forecast(twin.forecaster, seen);
  const [planned, { replanning, lookAhead }] = await plan(twin, observed, seen, ahead);
  const [operated, operation] = operate(planned, seen, ahead);
  const imbalances = score(operated, seen, ahead, operation);
  return [operated, { time, imbalances, replanning, operation, lookAhead, ...report }];
}
