import { inputsOf, withinFarms, withVarying } from '../inputs/by-target.js';
import { fileFor } from '../metrics/files.js';
import { byId } from '../plan/plan.js';
import { routesOf } from '../plan/routes.js';
import { addCarriers, type CarrierSums, carrierSummary } from '../results/carriers.js';
import { type Findings, findingsSummary } from '../results/findings.js';
import { findingsWarnings } from '../results/findings-warnings.js';
import { frozenWarnings } from '../results/frozen-stretches.js';
import { GridTotals } from '../results/grid-totals.js';
import { countIdle, idleWarnings } from '../results/idle-plants.js';
import { ImbalanceEnergy, type RealisedLoad } from '../results/imbalance.js';
import { addProducts, type ProductSums, productSummary } from '../results/product-totals.js';
import { ReserveNeed } from '../results/reserve-need.js';
import { ShortfallLog } from '../results/shortfall.js';
import { type ModelSummary, type SolveSummary, shortfallSummary, tripSummary } from '../results/summary.js';
import { runWarnings } from '../results/system-warnings.js';
import {
  counted,
  filledWarning,
  liveWarning,
  referenceWarnings,
  shortfallWarnings,
  spikeWarning,
  tripWarnings,
} from '../results/warnings.js';
import { onGenerators } from '../scenario/outages.js';
import { positionIn } from '../scenario/positions.js';
import { horizonEnd, type Scenario, seriesKey } from '../scenario/scenario.js';
import { BUILT_IN, ruledBy, schedulesOf } from '../scenario/schedules.js';
import { thermalNodes } from '../scheduler/problem/timeline.js';
import { SolverPool } from '../scheduler/solver-pool.js';
import { settled } from '../simulator/settlement.js';
import type { BackendName } from '../solver/backend.js';
import { knownInFiles } from '../streams/files/announcements.js';
import { neededToSolve } from '../streams/files/needed.js';
import { readAllSeries, type Series, samplesOf } from '../streams/files/series.js';
import { NoPlanError } from '../support/errors.js';
import { rounded, total } from '../support/numbers.js';
import { SAMPLE, SECOND, timesBetween } from '../support/time.js';
import { tableFile, USUAL_MINUTES } from '../table/table-text.js';
import { withForecastBeyond } from './common/beyond-data.js';
import { dataWarnings, longGaps, spikesIn } from './common/data-warnings.js';
import { folded } from './common/fold-warnings.js';
import { frozenIn } from './common/frozen-in-file.js';
import type { RunOptions } from './common/options.js';
import { openOutputs } from './common/outputs.js';
import { comparePlans } from './single-plan/compare-plans.js';
import { exportMps } from './single-plan/export-mps.js';
import { pricesOver } from './single-plan/prices.js';
import { plansByPrices, problemFor } from './single-plan/problems.js';
import { gridResults, scoreLive, scorePlan } from './single-plan/score-plan.js';
import { SOLVE_SECONDS, solveAll, type Timed } from './single-plan/solve-all.js';

export interface SolveOptions extends RunOptions {
  /** Also writes the continuous-time model to this file. It is the problem that the summary's bound is of. */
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

function modelWarnings(schedule: string, result: Timed | string, main: boolean): string[] {
  if (typeof result === 'string')
    return [`The ${schedule} model has no plan, so its imbalance is that of the mean load: ${result}.`];
  const warnings = result.timedOut
    ? [`The time limit stopped the ${schedule} model before its gap was proven, so another run may differ.`]
    : counted(
        Number(result.bound === -Infinity),
        `No bound was proven for the ${schedule} model. On a large network, --gap proves one, which takes many times as long.`,
      );
  const short = !main && rounded(result.slackMwh) > 0;
  return short
    ? [...warnings, `The ${schedule} model misses its load by ${rounded(result.slackMwh)} MWh.`]
    : warnings;
}

function planFile(schedule: string, main: boolean): string {
  if (main) return 'plan.json';
  return BUILT_IN.has(schedule) ? `${schedule}.json` : fileFor('plan', schedule);
}

function liveWarnings(read: readonly Series[], times: readonly number[]): string[] {
  return read
    .filter(({ spec }) => spec.kind === 'live')
    .flatMap(({ spec, values }) =>
      liveWarning(seriesKey(spec), times.filter((time) => !values.has(time)).length),
    );
}

async function solveWith(
  solver: SolverPool,
  starting: Promise<BackendName>,
  scenario: Scenario,
  options: SolveOptions,
): Promise<SolveSummary> {
  const began = performance.now();
  const { start } = scenario;
  const end = horizonEnd(scenario);
  const times = timesBetween(start, end);
  const named = readAllSeries(scenario, start, end, neededToSolve(scenario), (series) =>
    withForecastBeyond(scenario, series, end),
  );
  const read = named.filter((series) => series !== undefined);
  // Live schedules come after the load, inflow and farms, and have no part in a plan.
  const all = read.filter(({ spec }) => spec.kind !== 'live');
  const span = { from: start, to: end };
  const measured = withinFarms(
    scenario,
    inputsOf(
      scenario,
      (series) => samplesOf(scenario, all[series], start, end),
      (constant) => times.map(() => constant),
    ),
  );
  const samples = withVarying(measured, knownInFiles(scenario, named, span));
  const spikes = all.map((series) => spikesIn(scenario, series, span));
  const outputs = await openOutputs('solve', scenario, options);
  const backend = await starting;
  const pricing = pricesOver(scenario, named, samples, solver, options.timeLimit ?? SOLVE_SECONDS);
  // A failure is reported where the prices are first needed.
  pricing.catch(() => undefined);
  const ruled = schedulesOf(scenario).map((rule) => ruledBy(scenario, rule));
  const names = ruled.map(({ rule }) => rule.name);
  const planningPrices = ruled.some(plansByPrices) ? await pricing : [];
  const opened = ruled.map((own) => problemFor(own, samples, planningPrices));
  const problems = opened.map(([problem]) => problem);

  // The search settles which problem is solved. Until then, and if it finds no plan, the file holds the one that was asked.
  if (options.exportMps !== undefined) await exportMps(problems[0], false, options.exportMps);
  // The report's code loads while the solver works.
  const reporting = outputs.folder && import('../report/write.js');
  const results = await solveAll(solver, scenario, problems, options, async (i, result) => {
    // The solver closes with the last plan.
    await pricing;
    if (typeof result === 'string') {
      if (i === 0) throw new NoPlanError(result);
      return;
    }
    options.onTrace?.({ schedule: names[i], time: start, moves: result.trace });
    await outputs.attempt(outputs.folder?.writePlan(planFile(names[i], i === 0), result.plan));
  });
  const [main, prices] = [results[0] as Timed, await pricing];
  if (options.exportMps !== undefined) await exportMps(main.problem, main.exactBalance, options.exportMps);
  const settings = { minutes: USUAL_MINUTES, timezone: scenario.timezone, routes: routesOf(scenario.system) };
  await outputs.attempt(outputs.folder?.writeText('plan.csv', tableFile(main.plan, settings)));
  const models: SolveSummary['models'] = {};
  const solved = new Map<string, Timed>();
  for (const [i, schedule] of names.entries()) {
    const result = results[i];
    if (typeof result === 'string') continue;
    solved.set(schedule, result);
    models[schedule] = modelSummary(scenario, result);
  }
  options.onPlans?.(new Map([...solved].map(([schedule, { plan }]) => [schedule, plan])));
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
              smoothed: all[i].spec.smooth,
              parts: all[i].parts.get(time),
            },
      ),
    (value) => times.map(() => ({ value })),
  );
  const realised = { loads, availableMw: samples.renewable, prices };
  const scored = [
    ...results.map((result, i) => {
      const { problem, plan } =
        typeof result === 'string' ? { problem: problems[i], plan: undefined } : result;
      return scorePlan(ruled[i], problem, { plan, held: main.plan }, realised);
    }),
    scoreLive(scenario, main.plan, read, realised),
  ];
  const rows = times.flatMap((_, i) => scored.flatMap((own) => own[i].rows));
  const grid = gridResults(scenario, scored, realised);
  const [imbalances] = settled(
    scenario,
    rows,
    ({ area, time }) => prices[positionIn(scenario.system.areas, area)][(time - start) / SAMPLE],
  );
  await outputs.attempt(outputs.folder?.write([{ imbalances, ...grid }]));
  await outputs.attempt(
    outputs.influx?.write([
      { imbalances, ...grid, prices: prices.flat(), mainSchedule: names[0], solved: main.plan },
    ]),
  );

  const energy = new ImbalanceEnergy(scenario.system.areas, names);
  energy.add(imbalances);
  const needs = new ReserveNeed(names);
  needs.add(imbalances);
  const gridTotals = new GridTotals(scenario, names);
  gridTotals.add(grid);
  const [products, carriers]: [ProductSums[], CarrierSums] = [[], {}];
  for (const [schedule, { plan }] of solved) {
    addProducts(products, schedule, plan);
    addCarriers(carriers, scenario.system, schedule, { piece: plan });
  }
  const shortfall = new ShortfallLog();
  shortfall.add(main.plan);
  const trips = [...opened[0][1], ...main.trips];
  const filledSamples = all.flatMap((series) => times.filter((time) => series.filled.has(time))).length;
  const { objective, bound, gap } = modelSummary(scenario, main);
  const [comparison, findings] = comparePlans(scenario, solved, imbalances, prices, energy.tables);
  const summary: SolveSummary = {
    scenario: scenario.name,
    run: outputs.run,
    objective,
    bound,
    gap,
    backend,
    seconds: (performance.now() - began) / SECOND,
    ...comparison,
    ...shortfallSummary(shortfall),
    ...energy.tables,
    ...needs.needed,
    ...gridTotals.summary(energy.tables),
    ...productSummary(products, names),
    ...carrierSummary(carriers, names),
    ...tripSummary(trips),
    ...findingsSummary(findings.get(names[0]) as Findings),
    filledSamples,
    gaps: longGaps(all, span),
    models,
    warnings: [
      ...folded(dataWarnings({ scenario, series: all }, span, false)),
      ...frozenWarnings(scenario, frozenIn(scenario, all, span)),
      ...runWarnings(scenario),
      ...counted(
        Number(scenario.callReserve ?? false),
        'One plan calls no reserve, so all its imbalance is bought; replay does call it.',
      ),
      ...idleWarnings(countIdle(scenario, main.plan)),
      ...shortfallWarnings(scenario, shortfall),
      ...tripWarnings(scenario, trips),
      ...findingsWarnings(scenario, findings),
      ...referenceWarnings(comparison),
      ...gridTotals.warnings,
      ...names.flatMap((schedule, i) => modelWarnings(schedule, results[i], i === 0)),
      ...filledWarning(filledSamples),
      ...liveWarnings(read, times),
      ...spikeWarning(total(spikes.map(({ size }) => size))),
    ],
  };
  if (!outputs.folder || !reporting) return outputs.conclude(summary);
  const { reportSolve } = await reporting;
  return outputs.conclude(
    await reportSolve(outputs.folder, scenario, summary, {
      solved,
      imbalances,
      ...grid,
      series: all,
      spikes,
    }),
  );
}

/** One plan from `start` over the horizon, knowing the load, for each schedule. */
export async function solve(scenario: Scenario, options: SolveOptions = {}): Promise<SolveSummary> {
  const solver = new SolverPool(options.backend);
  // The solver loads while the series are read. If it cannot, that is reported where it is first needed.
  const starting = solver.start(schedulesOf(scenario).length);
  starting.catch(() => undefined);
  try {
    const outages = scenario.outages && onGenerators(scenario.system, scenario.outages);
    return await solveWith(solver, starting, { ...scenario, outages }, options);
  } finally {
    solver.close();
  }
}
