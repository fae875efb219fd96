import { isDeepStrictEqual } from 'node:util';
import type { Frame } from '../inputs/events.js';
import type { Plan } from '../plan/plan.js';
import { NoPlanError } from '../support/errors.js';
import type { TwinState } from '../twin/state.js';
import { comingPlans, type Twin } from '../twin/step.js';

type Scheduler = Twin['scheduler'];
type Request = Parameters<Scheduler['schedule']>[0];
type Result = Awaited<ReturnType<Scheduler['schedule']>>;

/**
 * Makes a frame's plans before its samples have come, and changes no state. The frame's own step gets the same answers
 * without solving again, unless news has come in between that changes the question.
 */
export class Preview implements Scheduler {
  private answers: (readonly [Request, Result])[] = [];

  constructor(private readonly twin: Twin) {}

  async plans(state: TwinState, frame: Frame): Promise<Plan[]> {
    const { twin } = this;
    this.answers = [];
    const schedule = async (request: Request): Promise<Result> => {
      const result = await twin.scheduler.schedule(request);
      if (result.status === 'planned' || !result.lost) this.answers.push([request, result]);
      return result;
    };
    // The step itself reports that there is no plan.
    return comingPlans({ ...twin, scheduler: { schedule } }, state, frame).catch((error) =>
      error instanceof NoPlanError ? [] : Promise.reject(error),
    );
  }

  async schedule(request: Request): Promise<Result> {
    return (
      this.answers.find(([asked]) => isDeepStrictEqual(asked, request))?.[1] ??
      this.twin.scheduler.schedule(request)
    );
  }
}
