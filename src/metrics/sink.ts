import type { Results } from '../results/results.js';

export interface Sink {
  /** Resolves once the results are stored. Calls do not overlap. */
  write(results: readonly Results[]): Promise<void>;
}

/** A sink that a later process can go on writing to. */
export interface ResumableSink extends Sink {
  /** Tells it from another sink of its kind. It holds no secret. */
  readonly target: string;
  /** Plain data that says how far it has come. */
  readonly mark?: unknown;
  /** Why it takes no writes just now. */
  readonly trouble?: string;
  /** Why its latest write left points out, and how many it has left out in all. */
  readonly loss?: string;
  readonly dropped?: number;
  /** Goes on from an earlier mark. Returns false if what that stood for is gone. */
  resume(mark: unknown): Promise<boolean>;
}
