// The report of `solve` and of `replay`. Both load this file only when they have a folder to write to.

import type { OutputFolder } from '../metrics/files.js';
import type { Plan } from '../plan/plan.js';
import type { GridResults } from '../results/grid.js';
import type { Imbalance } from '../results/imbalance.js';
import type { StepResults } from '../results/results.js';
import type { RollingSummary, SolveSummary, Summary } from '../results/summary.js';
import { horizonEnd, type Scenario, seriesKey } from '../scenario/scenario.js';
import { finalFutureCost, operatingCost } from '../simulator/cost.js';
import type { Series } from '../streams/files/series.js';
import { messageOf } from '../support/errors.js';
import { total } from '../support/numbers.js';
import { SAMPLE, timesBetween } from '../support/time.js';
import { firstFutureCost, futureCostBefore } from './opening-cost.js';
import { gridOver } from './page/samples.js';
import { reportPage } from './report.js';
import type { Costs, Flaw, Run } from './sections/run.js';

/** What `solve` has beside its summary. */
export interface SolveResults extends GridResults {
  /** By schedule, the main one first, if it has a plan. */
  readonly solved: ReadonlyMap<string, { readonly plan: Plan }>;
  readonly imbalances: readonly Imbalance[];
  readonly series: readonly Series[];
  /** Per series. */
  readonly spikes: readonly ReadonlySet<number>[];
}

function isFlawed({ missing, filled, spike }: Omit<Flaw, 'time'>): boolean {
  return missing || filled || spike;
}

/** The summary with the report's path. A report that cannot be written costs the run only a warning. */
async function withReport<Own extends Summary>(folder: OutputFolder, summary: Own, run: Run): Promise<Own> {
  try {
    return { ...summary, report: await folder.writeText('report.html', reportPage(run)) };
  } catch (error) {
    return { ...summary, warnings: [...summary.warnings, `The report was not written: ${messageOf(error)}`] };
  }
}

export function reportSolve(
  folder: OutputFolder,
  scenario: Scenario,
  summary: SolveSummary,
  { solved, imbalances, flows, frequency, series, spikes }: SolveResults,
): Promise<SolveSummary> {
  const { system, start } = scenario;
  const end = horizonEnd(scenario);
  const plans = new Map([...solved].map(([schedule, { plan }]) => [schedule, plan]));
  const costs = new Map(
    [...plans].map(([schedule, plan]) => [
      schedule,
      { operating: operatingCost(system, plan), future: finalFutureCost(system, plan) },
    ]),
  );
  const flaws = series.flatMap(({ spec, bridged, filled }, i) =>
    timesBetween(start, end)
      .map((time) => ({
        series: seriesKey(spec),
        time,
        missing: bridged.has(time),
        filled: filled.has(time),
        spike: spikes[i].has(time),
      }))
      .filter(isFlawed),
  );
  const grid = gridOver(start, end);
  const [first] = plans.values();
  return withReport(folder, summary, {
    scenario,
    summary,
    grid,
    plans,
    costs,
    openingFutureCost: first ? firstFutureCost(system, first) : 0,
    imbalances,
    flows,
    frequency,
    flaws,
    operations: [],
    replannings: [],
  });
}

/** By schedule. Where a rival did not run, it is counted as the main schedule, as in the summary. */
function rollingCosts({ schedules }: RollingSummary, frames: readonly StepResults[]): Map<string, Costs> {
  if (!frames.some(({ operation }) => operation)) return new Map();
  return new Map(
    Object.entries(schedules).map(([name, { cost }]) => {
      const operations = frames.flatMap(
        ({ rivals, operation }) =>
          rivals?.find(({ schedule }) => schedule === name)?.operation ?? operation ?? [],
      );
      const operating = total(operations.map((operation) => operation.cost));
      return [name, { operating, future: cost - operating }];
    }),
  );
}

/** The frames begin at the scenario's start. */
export function rollingRun(
  scenario: Scenario,
  summary: RollingSummary,
  frames: readonly StepResults[],
  plans: Run['plans'],
): Run {
  const operations = frames.flatMap(({ operation }) => operation ?? []);
  return {
    scenario,
    summary,
    grid: gridOver(scenario.start, scenario.start + frames.length * SAMPLE),
    plans,
    costs: rollingCosts(summary, frames),
    openingFutureCost: futureCostBefore(scenario.system, operations[0]),
    imbalances: frames.flatMap(({ imbalances }) => imbalances),
    flows: frames.flatMap(({ flows = [] }) => flows),
    frequency: frames.flatMap(({ frequency = [] }) => frequency),
    flaws: frames.flatMap(({ time, quality }) => quality.filter(isFlawed).map((flaw) => ({ ...flaw, time }))),
    operations,
    replannings: frames.flatMap(({ replanning }) => replanning ?? []),
  };
}

/** Of as many frames as the replay got through. */
export function reportReplay(
  folder: OutputFolder,
  scenario: Scenario,
  summary: RollingSummary,
  frames: readonly StepResults[],
  plans: Run['plans'],
  failure?: string,
): Promise<RollingSummary> {
  return withReport(folder, summary, { ...rollingRun(scenario, summary, frames, plans), failure });
}
