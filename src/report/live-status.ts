// What a live run tells the pages that watch it. The page's script reads these types too, so this file imports nothing.

/** Sent every few seconds. */
export interface LiveStatus {
  readonly state: 'ok' | 'degraded' | 'failing';
  /** Why the state is not `ok`. */
  readonly reasons: readonly string[];
  /** What is wrong in the power system, whatever the twin's own health. */
  readonly alarms: readonly string[];
  /** All before this time has been computed, in milliseconds since the epoch. */
  readonly time: number;
  readonly ageSeconds: number;
}

/** Sent once, as the process ends. A run that is `stopped` was interrupted before its end. */
export interface Ending {
  readonly state: 'finished' | 'stopped' | 'failed';
  readonly reasons: readonly string[];
  /** The page with the final figures, if it could be written. */
  readonly page?: string;
}
