import { inputsOf, withinFarms } from '../inputs/by-target.js';
import { byId } from '../plan/plan.js';
import { countIdle, idleWarnings } from '../results/idle-plants.js';
import {
  ImbalanceEnergy,
  type RealisedLoad,
  SCHEDULES,
  type ScheduleName,
  STEP_MINUTES,
} from '../results/imbalance.js';
import { ShortfallLog } from '../results/shortfall.js';
import { eventSummary, type ModelSummary, type SolveSummary, shortfallSummary } from '../results/summary.js';
import { runWarnings } from '../results/system-warnings.js';
import {
  eventWarnings,
  filledWarning,
  liveWarning,
  shortfallWarnings,
  spikeWarning,
} from '../results/warnings.js';
import { horizonEnd, type Scenario, seriesKey } from '../scenario/scenario.js';
import { cubicGrid, stepGrid } from '../scheduler/problem/grid.js';
import { thermalNodes } from '../scheduler/problem/timeline.js';
import { withTrips } from '../scheduler/problem/trips.js';
import { openingProblem } from '../scheduler/problem/window.js';
import { SolverProcess } from '../scheduler/solver-process.js';
import type { BackendName } from '../solver/backend.js';
import { readAllSeries, type Series, samplesOf } from '../streams/files/series.js';
import { NoPlanError } from '../support/errors.js';
import { rounded, total } from '../support/numbers.js';
import { SECOND, timesBetween } from '../support/time.js';
import { dataWarnings, longGaps, spikesIn } from './common/data-warnings.js';
import type { RunOptions } from './common/options.js';
import { openOutputs } from './common/outputs.js';
import { exportMps } from './single-plan/export-mps.js';
import { planBreaches, scoreLive, scorePlan } from './single-plan/score-plan.js';
import { solveAll, type Timed } from './single-plan/solve-all.js';

export interface SolveOptions extends RunOptions {
  /** Also writes the continuous-time model to this file, before it is solved. */
  readonly exportMps?: string;
}

function modelSummary(
  { system }: Scenario,
  { objective, bound, size, seconds, timedOut, slackMwh, commitment, problem }: Timed,
): ModelSummary {
  const gap = objective === bound ? 0 : (objective - bound) / Math.abs(objective);
  return {
    objective,
    bound: Number.isFinite(bound) ? bound : null,
    gap: Number.isFinite(gap) ? gap : null,
    ...size,
    seconds,
    timedOut,
    shortfallMwh: slackMwh,
    commitment: byId(system.thermal, (unit, j) => {
      const nodes = thermalNodes(unit, problem.grid, problem.opening.thermal[j]);
      return problem.grid.nodes.map((time) => commitment.thermal[j][nodes.indexOf(time)]).join('');
    }),
  };
}

function modelWarnings(schedule: ScheduleName, result: Timed | string): string[] {
  if (typeof result === 'string')
    return [`The ${schedule} model has no plan, so its imbalance is that of the mean load: ${result}.`];
  const warnings = result.timedOut
    ? [`The time limit stopped the ${schedule} model before its gap was proven, so another run may differ.`]
    : [];
  const short = schedule !== 'continuous' && rounded(result.slackMwh) > 0;
  return short
    ? [...warnings, `The ${schedule} model misses its load by ${rounded(result.slackMwh)} MWh.`]
    : warnings;
}

function liveWarnings(read: readonly Series[], times: readonly number[]): string[] {
  return read
    .filter(({ spec }) => spec.kind === 'live')
    .flatMap(({ spec, values }) =>
      liveWarning(seriesKey(spec), times.filter((time) => !values.has(time)).length),
    );
}

async function solveWith(
  solver: SolverProcess,
  starting: Promise<BackendName>,
  scenario: Scenario,
  options: SolveOptions,
): Promise<SolveSummary> {
  const began = performance.now();
  const { start, anchor } = scenario;
  const end = horizonEnd(scenario);
  const times = timesBetween(start, end);
  const read = readAllSeries(scenario, start, end).filter((series) => series !== undefined);
  // Live schedules come last, and have no part in a plan.
  const all = read.filter(({ spec }) => spec.kind !== 'live');
  const samples = withinFarms(
    scenario,
    inputsOf(
      scenario,
      (series) => samplesOf(scenario, all[series], start, end),
      (constant) => times.map(() => constant),
    ),
  );
  const span = { from: start, to: end };
  const spikes = all.map((series) => spikesIn(scenario, series, span));
  const outputs = await openOutputs('solve', scenario, options);
  const opened = SCHEDULES.map((schedule) => {
    const grid =
      schedule === 'continuous'
        ? cubicGrid(scenario.horizon, anchor, start, end)
        : stepGrid(STEP_MINUTES[schedule], anchor, start, end);
    return withTrips(openingProblem(scenario, grid, samples));
  });
  const problems = opened.map(([problem]) => problem);

  if (options.exportMps !== undefined) await exportMps(problems[0], options.exportMps);
  const backend = await starting;
  // The report's code loads while the solver works.
  const reporting = outputs.folder && import('../report/write.js');
  const results = await solveAll(solver, scenario, problems, options);
  const [continuous] = results;
  if (typeof continuous === 'string') throw new NoPlanError(continuous);
  const models: SolveSummary['models'] = {};
  for (const [i, schedule] of SCHEDULES.entries()) {
    const result = results[i];
    if (typeof result === 'string') continue;
    models[schedule] = modelSummary(scenario, result);
    await outputs.folder?.writePlan(i === 0 ? 'plan.json' : `${schedule}.json`, result.plan);
  }
  const { load: loads } = inputsOf<(RealisedLoad | undefined)[]>(
    scenario,
    (i) =>
      times.map((time) =>
        all[i].bridged.has(time)
          ? undefined
          : {
              value: all[i].values.get(time) as number,
              filled: all[i].filled.has(time),
              spike: spikes[i].has(time),
            },
      ),
    (value) => times.map(() => ({ value })),
  );
  const imbalances = SCHEDULES.flatMap((schedule, i) => {
    const result = results[i];
    const plans = { plan: typeof result === 'string' ? undefined : result.plan, held: continuous.plan };
    return scorePlan(scenario, schedule, typeof result === 'string' ? problems[i] : result.problem, plans, {
      loads,
      availableMw: samples.renewable,
    });
  })
    .concat(scoreLive(scenario, continuous.plan, read, loads))
    .sort((a, b) => a.time - b.time);
  await outputs.folder?.write([{ imbalances }]);
  await outputs.influx?.write([{ imbalances, solved: continuous.plan }]);

  const energy = new ImbalanceEnergy(scenario.system.areas);
  energy.add(imbalances);
  const shortfall = new ShortfallLog();
  shortfall.add(continuous.plan);
  const trips = [...opened[0][1], ...continuous.trips];
  const breaches = planBreaches(scenario, continuous.problem, continuous.plan);
  const filledSamples = all.flatMap((series) => times.filter((time) => series.filled.has(time))).length;
  const { objective, bound, gap } = modelSummary(scenario, continuous);
  const summary: SolveSummary = {
    scenario: scenario.name,
    run: outputs.run,
    objective,
    bound,
    gap,
    backend,
    seconds: (performance.now() - began) / SECOND,
    ...shortfallSummary(shortfall),
    ...energy.tables,
    ...eventSummary(breaches, trips),
    filledSamples,
    gaps: longGaps(all, span),
    models,
    warnings: [
      ...dataWarnings(scenario, all, span),
      ...runWarnings(scenario),
      ...idleWarnings(countIdle(scenario, continuous.plan)),
      ...shortfallWarnings(scenario, shortfall),
      ...eventWarnings(scenario, breaches, trips),
      ...SCHEDULES.flatMap((schedule, i) => modelWarnings(schedule, results[i])),
      ...filledWarning(filledSamples),
      ...liveWarnings(read, times),
      ...spikeWarning(total(spikes.map(({ size }) => size))),
    ],
  };
  if (!outputs.folder || !reporting) return summary;
  const { reportSolve } = await reporting;
  return reportSolve(outputs.folder, scenario, summary, { results, imbalances, series: all, spikes });
}

/** One plan from `start` over the horizon, knowing the load, beside the discrete-time models' plans. */
export async function solve(scenario: Scenario, options: SolveOptions = {}): Promise<SolveSummary> {
  const solver = new SolverProcess(options.backend);
  // The solver loads while the series are read. If it cannot, that is reported where it is first needed.
  const starting = solver.start();
  starting.catch(() => undefined);
  try {
    return await solveWith(solver, starting, scenario, options);
  } finally {
    solver.close();
  }
}
