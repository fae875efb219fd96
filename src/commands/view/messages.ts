// What the twin and the process that writes its view say to each other.
import type { Plan } from '../../plan/plan.js';
import type { Results } from '../../results/results.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { BackendName } from '../../solver/backend.js';
import { DAY, SAMPLE } from '../../support/time.js';

export const FRAMES_SHOWN = DAY / SAMPLE;

/** What a page needs beside the frames. */
export interface Now {
  readonly scenario: Scenario;
  readonly backend: BackendName;
  /** That of the search. */
  readonly gap: number;
  readonly run: string;
  /** The start of the first frame that is not done. */
  readonly next: number;
  /** Those that have replaced the system's own. */
  readonly cuts?: Readonly<Scenario['system']['cuts']>;
  /** The main schedule's, in force. A run that has ended has none. */
  readonly plan?: Plan;
}

/** `now` asks for a page. */
export type Request = { readonly frame: Results } | { readonly now: Now };
export type Answer = { readonly page: string } | { readonly error: string };
