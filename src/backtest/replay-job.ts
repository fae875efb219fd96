import { from } from 'rxjs';
import { causalForecaster, perfectForecaster } from '../forecast/forecaster.js';
import { HISTORY } from '../forecast/history.js';
import { joinPlans } from '../plan/splice.js';
import type { SolverProcess } from '../scheduler/solver-process.js';
import type { Imbalance } from '../simulator/imbalance.js';
import { alignFrames } from '../streams/align-frames.js';
import { SECOND } from '../time.js';
import { runTwin } from '../twin/pipeline.js';
import { finishDispatch, rollingSummary, twinOf } from '../twin/rolling.js';
import type { Executed } from '../twin/state.js';
import { Tally } from '../twin/tally.js';
import type { Finished, Job } from './job.js';

/** The twin of `replay`, fed from a job and with its results kept in memory. */
export async function replayJob(
  { scenario, options, events, future }: Job,
  solver: SolverProcess,
): Promise<Finished> {
  const began = performance.now();
  const { name, start, end, series, forecast } = scenario;
  const known = future.map((samples) => new Map(samples));
  const forecaster = forecast === 'perfect' ? perfectForecaster(scenario, known) : causalForecaster(scenario);
  const backend = await solver.start();
  const tally = new Tally(scenario);
  const [executed, imbalances]: [Executed[], Imbalance[]] = [[], []];
  await from(events)
    .pipe(
      alignFrames({ seriesCount: series.length, from: start - HISTORY, start, to: end, lateness: 0 }),
      runTwin(twinOf(scenario, solver, forecaster, options)),
    )
    .forEach(([, results]) => {
      if (!results) return;
      tally.add(results);
      imbalances.push(...results.imbalances);
      if (results.operation) executed.push(results.operation);
    });
  if (executed.length === 0) throw new Error('no sample of load was usable, so nothing was planned');
  const violations = await finishDispatch(scenario, executed);
  const head = { scenario: name, run: 'backtest', backend, seconds: (performance.now() - began) / SECOND };
  return {
    summary: rollingSummary(head, tally, violations),
    imbalances,
    dispatch: joinPlans(executed.map(({ piece }) => piece)),
  };
}
