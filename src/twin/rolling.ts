// What `replay` and `shadow` share at their beginning and their end.
import type { Forecaster } from '../forecast/forecaster.js';
import { type Log, SILENT } from '../log.js';
import type { OutputFolder } from '../metrics/files.js';
import { joinPlans } from '../plan/splice.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Scheduler } from '../scheduler/solver-process.js';
import { validatePlan } from '../simulator/validator/validate.js';
import { isoTime, MINUTE, SAMPLE } from '../time.js';
import { conditionsOf, describeViolation } from './conditions.js';
import type { RunOptions } from './options.js';
import type { Executed } from './state.js';
import type { StepResults, Twin } from './step.js';
import { counted } from './summary.js';
import type { RollingSummary, Tally } from './tally.js';

/** Well inside the five minutes between two plans. */
const STEP_SECONDS = 120;

const LATENESS_MINUTES = 10;

/** How long a frame waits for a missing sample. `minutes` overrules the scenario. */
export function latenessOf({ stream }: Scenario, minutes?: number): number {
  return (minutes ?? stream?.latenessMinutes ?? LATENESS_MINUTES) * MINUTE;
}

export function twinOf(
  scenario: Scenario,
  scheduler: Scheduler,
  forecaster: Forecaster,
  { gap, timeLimit }: RunOptions,
): Twin {
  return { scenario, scheduler, forecaster, gap, seconds: timeLimit ?? STEP_SECONDS };
}

export function logFallback({ replanning }: StepResults, log: Log = SILENT): void {
  if (replanning?.fallback)
    log.warn({ at: isoTime(replanning.time), reason: replanning.fallback }, 'kept the previous plan');
}

/** Says that all before `done` is done. */
export function reportProgress({ onProgress }: RunOptions, start: number, done: number, to: number): void {
  onProgress?.((Math.min(done, to) - start) / SAMPLE, to < Infinity ? (to - start) / SAMPLE : undefined);
}

/** Writes the stitched dispatch, and returns what the validator finds in it. */
export async function finishDispatch(
  scenario: Scenario,
  executed: readonly Executed[],
  folder?: OutputFolder,
  openedAt?: number,
): Promise<string[]> {
  if (executed.length === 0) return [];
  const dispatch = joinPlans(executed.map(({ piece }) => piece));
  await folder?.writePlan('dispatch.json', dispatch);
  const inflow = scenario.system.hydro.map((_, m) => executed.map(({ inflowM3s }) => inflowM3s[m]));
  return validatePlan(conditionsOf(scenario, inflow, openedAt ?? dispatch.knots[0]), dispatch).map(
    describeViolation,
  );
}

/** `violations` is absent if the dispatch was not kept. */
export function rollingSummary(
  head: Pick<RollingSummary, 'scenario' | 'run' | 'backend' | 'seconds'>,
  tally: Tally,
  violations?: readonly string[],
): RollingSummary {
  const { warnings, ...totals } = tally.summary();
  const broken = violations
    ? counted(violations.length, `The dispatch breaks ${violations.length} limits, first ${violations[0]}.`)
    : [];
  return { ...head, ...totals, violations: violations?.length, warnings: [...warnings, ...broken] };
}
