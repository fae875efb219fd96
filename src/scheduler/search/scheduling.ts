import type { Backend } from '../../solver/backend.js';
import { SECOND } from '../../support/time.js';
import type { Problem } from '../problem/problem.js';
import { type Found, type Listeners, Search, type TraceEntry } from './loop.js';
import type { Carried, Move, MoveName } from './move.js';
import { defaultGap, provingPolicy, rollingPolicy } from './policy.js';
import { Session, type Solver } from './session.js';
import { WarmStarts } from './warm-starts.js';

export interface ScheduleRequest {
  readonly problem: Problem;
  /**
   * `prove` goes on until the gap is proven. `roll` does a bounded amount of work. `price` solves the relaxation, of whose
   * plan only the prices mean anything.
   */
  readonly goal: 'prove' | 'roll' | 'price';
  /** Without one, the curves of a large network come of a quicker search that proves no bound. */
  readonly gap?: number;
  /** The safety net. */
  readonly seconds: number;
  readonly carried?: Carried;
  /** Any but 0 varies the choices that the search makes among equals. */
  readonly seed?: number;
}

/** The searches of one request, which share its time, its warm starts and its trace. */
export class Scheduling {
  readonly solver: Solver;
  readonly trace: TraceEntry[] = [];
  /** The latest search that revised the commitment. */
  revision?: Found;
  private readonly began = performance.now();
  private readonly gap: number;

  constructor(
    backend: Backend,
    readonly request: ScheduleRequest,
    private readonly moves: Readonly<Record<MoveName, Move>>,
  ) {
    const { problem, goal, gap, seconds, carried, seed = 0 } = request;
    const [warm, deadline] = [new WarmStarts(carried?.bases), this.began + seconds * SECOND];
    this.solver = { backend, warm, deadline, seed, mayHoldSmooth: gap === undefined, timedOut: false };
    this.gap = gap ?? defaultGap(problem, goal === 'prove');
  }

  /** The time that it has taken so far. */
  get seconds(): number {
    return (performance.now() - this.began) / SECOND;
  }

  session(problem: Problem): Session {
    return new Session(problem, this.solver);
  }

  async search(
    problem: Problem,
    carried?: Carried,
    onImproved?: Listeners['onImproved'],
  ): Promise<Found | undefined> {
    const policy = (this.request.goal === 'prove' ? provingPolicy : rollingPolicy)(problem, this.gap);
    const listeners = { onImproved, onTried: (entry: TraceEntry) => this.trace.push(entry) };
    const found = await new Search(this.session(problem), policy, this.moves, carried, listeners).run();
    if (found?.revised) this.revision = found;
    return found;
  }
}
