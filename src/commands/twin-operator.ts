import {
  catchError,
  concatWith,
  defer,
  EMPTY,
  finalize,
  from,
  ignoreElements,
  merge,
  mergeMap,
  type OperatorFunction,
  throwError,
} from 'rxjs';
import { z } from 'zod';
import { causalForecaster } from '../forecast/forecaster.js';
import type { Plan } from '../plan/plan.js';
import type { Imbalance } from '../results/imbalance.js';
import type { Quality, Replanning } from '../results/results.js';
import { RunTotals } from '../results/run-totals.js';
import type { RollingSummary } from '../results/summary.js';
import { latenessOf, type Scenario } from '../scenario/scenario.js';
import { SolverPool } from '../scheduler/solver-pool.js';
import { gatherFrames } from '../streams/program/gather-frames.js';
import type { TwinInput } from '../streams/program/inputs.js';
import { InputError } from '../support/errors.js';
import { SILENT } from '../support/log.js';
import { gapOf, logFallback, runTwin, twinOf } from '../twin/pipeline.js';
import type { RunOptions } from './common/options.js';

export interface TwinOptions extends Pick<RunOptions, 'backend' | 'gap' | 'timeLimit' | 'log' | 'onTrace'> {
  /** Minutes that a frame waits for a missing sample: the scenario's, or 10. `Infinity` waits to the source's end. */
  readonly lateness?: number;
  /** Is told of each input that is not valid, which is then passed over. Without it, such an input ends the run. */
  readonly onInvalid?: (error: InputError, input: TwinInput) => void;
}

/** The figures of `replay`'s summary that can be given at any step. */
export type TwinTotals = Omit<
  RollingSummary,
  'scenario' | 'run' | 'backend' | 'seconds' | 'violations' | 'gaps'
>;

/** Five minutes of the twin. */
export interface TwinResult {
  /** When they begin, in milliseconds since the epoch. */
  readonly time: number;
  /** One for each area and schedule: the rows of `imbalance.csv`. */
  readonly imbalances: readonly Imbalance[];
  /** The main schedule's plan in force. There is none until the first load has come. */
  readonly plan?: Plan;
  /** What was executed: one interval of `dispatch.json`. */
  readonly dispatch?: Plan;
  /** The same for each other schedule, by name. */
  readonly dispatches: Readonly<Record<string, Plan>>;
  /** Absent if no new plan was due. */
  readonly replanning?: Replanning;
  /** One for each series. */
  readonly quality: readonly Quality[];
  /** From `start` up to the end of these five minutes. */
  readonly totals: TwinTotals;
}

function checkOptions({ backend, gap, timeLimit, lateness }: TwinOptions): void {
  const rules = [
    ['backend', backend, z.enum(['auto', 'addon', 'wasm']), 'auto, addon or wasm'],
    ['gap', gap, z.number().min(0).lt(1), 'a fraction from 0 up to 1'],
    ['timeLimit', timeLimit, z.number().positive(), 'a number of seconds above zero'],
    ['lateness', lateness, z.number().min(0).or(z.literal(Infinity)), 'zero or more minutes'],
  ] as const;
  for (const [key, value, schema, wanted] of rules) {
    if (value !== undefined && !schema.safeParse(value).success)
      throw new InputError(`${key}: must be ${wanted}, but is ${String(value)}`);
  }
}

/**
 * The rolling twin as an RxJS operator: samples in, and a result out for every five minutes from the scenario's
 * `start`. It ends at the scenario's `end`, or with the source. Each subscription is a run with solver processes of
 * its own, which ends with it.
 */
export function twin(scenario: Scenario, options: TwinOptions = {}): OperatorFunction<TwinInput, TwinResult> {
  if (typeof scenario?.system !== 'object') throw new InputError('twin takes what loadScenario returns');
  if (scenario.forecast === 'perfect')
    throw new InputError(
      `${scenario.file}: forecast: the operator cannot read the future, so it refuses perfect; use learned`,
    );
  checkOptions(options);
  const { log = SILENT, onInvalid } = options;
  const lateness = latenessOf(scenario, options.lateness);

  return (source) =>
    defer(() => {
      const scheduler = new SolverPool(options.backend);
      const totals = new RunTotals(scenario, gapOf(options));
      const failures: unknown[] = [];
      const results = source.pipe(
        gatherFrames(scenario, { lateness, log, onInvalid }),
        // An error would overtake the frames that still wait for the solver.
        catchError((error) => {
          failures.push(error);
          return EMPTY;
        }),
        runTwin(twinOf(scenario, scheduler, causalForecaster(scenario), options)),
        mergeMap(([state, step]): TwinResult[] => {
          if (!step) return [];
          totals.add(step);
          // This lets go of the oldest shortfalls, as a run of months must.
          totals.snapshot();
          logFallback(step, log);
          const { time, imbalances, replanning, quality, operation, rivals = [] } = step;
          const [plan, dispatch] = [state.schedules[0].standing?.plan, operation?.piece];
          // A copy, since the twin goes on from these.
          return [
            structuredClone({
              time,
              imbalances,
              plan,
              dispatch,
              dispatches: Object.fromEntries(
                rivals.flatMap(({ schedule, operation }) => (operation ? [[schedule, operation.piece]] : [])),
              ),
              replanning,
              quality,
              totals: totals.summary(),
            }),
          ];
        }),
        concatWith(defer(() => (failures.length > 0 ? throwError(() => failures[0]) : EMPTY))),
      );
      // The source is subscribed to while the solver loads, so that a hot one loses nothing.
      return merge(from(scheduler.start()).pipe(ignoreElements()), results).pipe(
        finalize(() => scheduler.close()),
      );
    });
}
