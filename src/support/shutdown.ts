import { SECOND } from './time.js';

/** Together well within the ten seconds that Docker allows between SIGTERM and SIGKILL. */
const STEP_GRACE = 4 * SECOND;
const FLUSH_GRACE = 8 * SECOND;

/** The three stages in which a live run stops, at a signal or a failure. What a stage cuts off is not lost. */
export class Shutdown {
  private readonly stages = [new AbortController(), new AbortController(), new AbortController()];
  private timers: NodeJS.Timeout[] = [];
  /** No more frames are begun. */
  readonly begun: AbortSignal = this.stages[0].signal;
  /** The step under way is given up. */
  readonly stepCut: AbortSignal = this.stages[1].signal;
  /** So is whatever still waits for a server. */
  readonly allCut: AbortSignal = this.stages[2].signal;
  /** The first error, unless it came of being cut off. */
  failure?: { readonly error: unknown };

  constructor(private readonly signal?: AbortSignal) {
    signal?.addEventListener('abort', this.begin);
    if (signal?.aborted) this.begin();
  }

  readonly fail = (error: unknown): undefined => {
    if (!this.allCut.aborted) this.failure ??= { error };
    this.begin();
  };

  dispose(): void {
    this.signal?.removeEventListener('abort', this.begin);
    for (const timer of this.timers) clearTimeout(timer);
    for (const stage of this.stages) stage.abort();
  }

  private readonly begin = (): void => {
    if (this.begun.aborted) return;
    this.stages[0].abort();
    this.timers = [STEP_GRACE, FLUSH_GRACE].map((grace, i) =>
      setTimeout(() => this.stages[i + 1].abort(), grace),
    );
  };
}
