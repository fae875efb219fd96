// What the searches of a rolling run may have left in a schedule's cost, by the bounds that they proved.
import { HOUR, SAMPLE } from '../support/time.js';
import type { Replanning } from './results.js';

/** It is part of the checkpoint's format. */
export interface SearchMargin {
  /** How far the latest revision ended above its bound, per hour of its plan. */
  readonly perHour: number;
  /** The sum of that over the samples that were executed. */
  readonly executed: number;
  /** The most that one revision ended above its bound. */
  readonly worst: number;
}

export const NO_MARGIN: SearchMargin = { perHour: 0, executed: 0, worst: 0 };

/** The margin after one more frame, in which the schedule may have been planned anew. */
export function marginAfter(
  margin: SearchMargin,
  replanning: Replanning | undefined,
  ran: boolean,
): SearchMargin {
  const { excess } = replanning ?? {};
  const perHour = excess ? excess.cost / excess.hours : margin.perHour;
  return {
    perHour,
    executed: margin.executed + (ran ? (perHour * SAMPLE) / HOUR : 0),
    worst: Math.max(margin.worst, excess?.cost ?? 0),
  };
}

/** Over many horizons, each plan counts for the part of it that was executed. In a short run, all of one plan's excess may fall inside it. */
export function marginCost({ executed, worst }: SearchMargin): number {
  return Math.max(executed, worst);
}
