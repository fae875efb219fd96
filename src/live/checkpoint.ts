import type { Results } from '../results/results.js';
import type { SavedTotals } from '../results/run-totals.js';
import type { Scenario } from '../scenario/scenario.js';
import type { ScheduleRule } from '../scenario/schedules.js';
import type { DeadLetter, InboxState } from '../streams/nats/inbox.js';
import type { Position } from '../streams/nats/reader.js';
import type { TwinState } from '../twin/state.js';

/** Raise it when the meaning of anything stored changes, and migrate the old one as `version-1.ts` does. */
export const CHECKPOINT_VERSION = 2;

/** The process that runs the twin. It answers on `inbox` for as long as it does. */
export interface Owner {
  readonly inbox: string;
  readonly host: string;
  readonly pid: number;
}

/** What a checkpoint makes true for the outside. It is carried out after the write, and again after a crash. */
export interface Effects {
  readonly results?: Results;
  readonly deadLetters: readonly DeadLetter[];
}

/** The scenario for which the state was made. */
export interface Setup
  extends Pick<Scenario, 'system' | 'horizon' | 'timezone' | 'start' | 'hydroContinuity'> {
  /** The keys of `scenario.series`. */
  readonly series: readonly string[];
  /** Those of the scenario, and then the rivals that it has had and now leaves out. */
  readonly schedules: readonly Pick<ScheduleRule, 'name' | 'shape' | 'stepMinutes' | 'rampMinutes'>[];
  /** All other keys, to tell what a restart changes. An earlier release did not keep them. */
  readonly otherKeys?: object;
}

/** All that a run needs to go on. The state is that after every message up to `position`. */
export interface RunState {
  readonly setup: Setup;
  /** Later than the scenario's, if the run began at the present. */
  readonly start: number;
  readonly position: Position;
  readonly inbox: InboxState;
  readonly twin: TwinState;
  readonly totals: SavedTotals;
  /** It reached its end, and everything was delivered. */
  readonly finished: boolean;
}

export interface Checkpoint extends RunState {
  readonly version: number;
  readonly owner: Owner;
  /** The numbers of the first results that are kept, and of the next to come. */
  readonly results: { readonly first: number; readonly end: number };
  readonly effects: Effects;
}
