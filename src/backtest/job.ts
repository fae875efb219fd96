// What goes to the process that replays a day, and what comes back. Both travel as text, on one machine or many.

import type { DataEvent } from '../inputs/events.js';
import type { Plan } from '../plan/plan.js';
import type { StepResults } from '../results/results.js';
import type { RollingSummary } from '../results/summary.js';
import type { Scenario } from '../scenario/scenario.js';
import { parseExact, stringifyExact } from '../support/exact-json.js';
import type { TwinSettings } from '../twin/pipeline.js';

/** All that one day's result depends on, but for the program. No file is read or written for it. */
export interface Job {
  readonly scenario: Scenario & { readonly end: number };
  readonly options: TwinSettings;
  /** The day and its history. */
  readonly events: readonly DataEvent[];
  /** Per series, the samples that a perfect forecast sees, by their start. */
  readonly future: readonly (readonly (readonly [number, number])[])[];
}

export interface Finished {
  readonly summary: RollingSummary;
  /** The day's files and its report are made from these. */
  readonly frames: readonly StepResults[];
  /** Each with its schedule's name. */
  readonly dispatches: readonly (readonly [string, Plan])[];
}

export type Outcome = Finished | { readonly error: string };

/** A job that is to be done. */
export interface Task {
  /** The digest of the job and of the program. */
  readonly key: string;
  /** Made when it is needed, since a year of jobs is large. */
  text(): string;
}

/** Does the tasks, here or elsewhere, and hands over each outcome. After its signal, it may leave some undone. */
export type Runner = (
  tasks: readonly Task[],
  settle: (task: Task, outcome: Outcome) => Promise<void>,
) => Promise<void>;

export function failureText(error: string): string {
  return stringifyExact({ error });
}

export function parseOutcome(text: string): Outcome {
  return parseExact(text) as Outcome;
}
