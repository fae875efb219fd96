import type { Results } from '../results/results.js';

/** The most frames in one write. */
export const FRAMES_PER_WRITE = 24;

export interface Sink {
  /** Resolves once the results are stored. Calls do not overlap. After an `OutputError`, the same call may be made again. */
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
  /** Goes on from an earlier mark. Returns false if what it held then is no longer there. */
  resume(mark: unknown): Promise<boolean>;
  /** Removes what it holds from this time on. */
  forget(from: number): Promise<void>;
}
