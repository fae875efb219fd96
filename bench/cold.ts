// `solve` of Nea-Nidelva, with its comparison and report.
import type { SolveSummary } from '../src/index.js';
import { ALL_DAYS, dayScenario, GAP, WHOLE_FOLDERS } from './cases.js';
import { inUnits, peak, percent } from './cells.js';
import { builds, type Settings, solve } from './hydrotwin.js';
import { type Measured, median } from './measure.js';
import { asError, type Bench, type Part, type Row } from './part.js';

const SEASONS = [
  '2018-07-10',
  '2018-07-15',
  '2018-11-03',
  '2019-01-01',
  '2019-01-15',
  '2019-03-09',
  '2019-04-20',
];
const HEAD = ['Days proven', 'Median', 'Worst', 'Median gap', 'Worst gap', 'Memory'];
/** In L: where a search is stopped, and where a command is killed. */
const [LIMIT, PATIENCE] = [30, 120];

/** One row for all the days, and one more for each day that failed. */
async function* overDays(
  bench: Bench,
  labels: Row,
  scenarios: ReadonlyMap<string, string>,
  gap: number,
  { backend, flags = [] }: Settings = {},
): AsyncGenerator<Row> {
  const runs: Measured<SolveSummary>[] = [];
  for (const [day, scenario] of scenarios) {
    try {
      runs.push(
        await solve(scenario, { backend, flags: ['--gap', gap, ...flags], patience: PATIENCE * bench.unit }),
      );
    } catch (thrown) {
      yield [...labels, day, asError(thrown)];
    }
  }
  if (runs.length === 0) return;
  const seconds = runs.map((run) => run.seconds);
  const gaps = runs.map(({ result }) => result.gap ?? Infinity);
  yield [
    ...labels,
    `${gaps.filter((reached) => reached <= gap).length} of ${scenarios.size}`,
    inUnits(bench, median(seconds)),
    inUnits(bench, Math.max(...seconds)),
    percent(median(gaps)),
    percent(Math.max(...gaps)),
    peak(runs.flatMap((run) => run.megabytes)),
  ];
}

/** Seven days over the seasons, each reading the operators' whole folders. */
export const cold: Part = async function* (bench) {
  yield ['Gap', ...HEAD];
  const scenarios = new Map(SEASONS.map((day) => [day, dayScenario(day, WHOLE_FOLDERS)]));
  yield* overDays(bench, [percent(GAP, 2)], scenarios, GAP);
};

/** Every day of three stretches, at the usual gap and a narrow one. */
export const days: Part = async function* (bench) {
  yield ['Back end', 'Gap', ...HEAD];
  const scenarios = new Map(ALL_DAYS.map((day) => [day, dayScenario(day)]));
  const flags = ['--time-limit', LIMIT * bench.unit];
  for (const backend of builds(bench))
    for (const gap of [GAP, 0.0005])
      yield* overDays(bench, [backend, percent(gap, 2)], scenarios, gap, { backend, flags });
};
