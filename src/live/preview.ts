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

  /** It may be asked again as news comes. */
  async plans(state: TwinState, frame: Frame): Promise<Plan[]> {
    const given: (readonly [Request, Result])[] = [];
    const schedule = async (request: Request): Promise<Result> => {
      const result = await this.schedule(request);
      given.push([request, result]);
      return result;
    };
    try {
      return await comingPlans({ ...this.twin, scheduler: { schedule } }, state, frame);
    } catch (error) {
      // The step itself reports that there is no plan.
      if (error instanceof NoPlanError) return [];
      throw error;
    } finally {
      this.answers = given;
    }
  }

  async schedule(request: Request): Promise<Result> {
    const known = this.answers.findIndex(([asked]) => isDeepStrictEqual(asked, request));
    return known < 0 ? this.twin.scheduler.schedule(request) : this.answers.splice(known, 1)[0][1];
  }
}
